// The number of primes up to x, by the method of Deléglise and Rivat with Gourdon's treatment of
// the easy leaves. Python calls the stages in the order of this file, each on spans that tile its
// range. Calls within one stage may run at the same time.
#pragma once

#include <atomic>
#include <vector>

#include "counting/ledger.hpp"
#include "counting/prime_table.hpp"
#include "counting/quotients.hpp"

namespace helfgott {

class PrimeCount {
 public:
  // It needs 13 <= y <= 2^28 and y^2 <= x < (y + 1)^3.
  PrimeCount(u64 x, u64 y);

  // Over [1, y + 1): notes the sign and least prime of each number, and sums the ordinary leaves.
  void tabulate(u64 lo, u64 hi);
  // Over [1, end()): the leaves that need a partly sieved span.
  void hard_leaves(u64 lo, u64 hi);
  // Over [0, end()), with no cut in [1, 7): the terms that need only the primes of the span.
  void easy_leaves(u64 lo, u64 hi);
  u64 end() const { return hard_.end(); }

  u64 result() const;

 private:
  // The easy leaves of one prime p. The four numbers are indices of primes q: those in
  // [first, last) count once, and those in [first_twice, last_twice) once more.
  struct Easy {
    u64 x_over_p;
    u32 first, last, first_twice, last_twice;
  };

  void list_easy_leaves();
  u32 primes_up_to(u64 n) const { return table_.up_to(std::clamp<u64>(n, 5, y_)); }

  const u64 x_, y_;
  const PrimeCounts table_;
  std::vector<Divisor> primes_;
  // For each number coprime to 30: 0 if it has a square factor or a prime up to 11. Otherwise its
  // least prime, or 2^16 - 1 if that is above sqrt(y), with the low bit cleared where mu is -1.
  std::unique_ptr<u16[]> factors_;
  std::vector<Easy> easy_;
  u64 closed_forms_ = 0;
  std::atomic<u64> large_primes_{0};  // those in (y, sqrt(x)] met so far
  Ledger ordinary_, hard_, counted_;
};

// All stages in one call, for an x that takes a moment. It ignores y if x < 2^16.
u64 count_primes_up_to(u64 x, u64 y);

}  // namespace helfgott
