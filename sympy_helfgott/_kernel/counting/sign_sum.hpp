// M(x) or L(x), the sum of the Möbius or Liouville function up to x, from a sieve of [1, u].
#pragma once

#include <vector>

#include "counting/ledger.hpp"
#include "counting/quotients.hpp"

namespace helfgott {

class SignSum {
 public:
  // It needs sqrt(x) <= u < x, u < 2^50 and x / (u + 1) < 2^28.
  SignSum(u64 x, u64 u, bool mobius);

  // Python calls this on spans that tile [1, x / (u + 1)], in order and one at a time.
  void tabulate(u64 lo, u64 hi);
  // And then this on spans that tile [1, u + 1). These calls may run at the same time.
  void add_span(u64 lo, u64 hi);

  i64 result() const;

 private:
  struct Row {
    u64 v;     // x / k
    u32 turn;  // quotients of v up to this are summed by their value, the others one by one
    i8 sign;   // mu(k)
  };

  const u64 x_, last_multiplier_;
  const bool mobius_;
  u64 tabulated_ = 0, closed_forms_ = 0;
  std::vector<Divisor> multipliers_;
  std::vector<Row> rows_;
  Ledger ledger_;
};

}  // namespace helfgott
