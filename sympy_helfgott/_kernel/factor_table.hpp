// The factorizations of a few thousand consecutive numbers, and the functions read off them.
#pragma once

#include <vector>

#include "integers.hpp"

namespace helfgott {

// Number i has the factors starts[i] to starts[i + 1], ascending. Only its last prime can pass
// 2^64, so `primes` holds low words, and `high` the upper word of each last prime.
struct FactorTable {
  std::vector<u32> starts;
  std::vector<u64> primes;
  std::vector<u8> exponents;
  std::vector<u64> high;

  size_t size() const { return high.size(); }

  template <class Visit>
  void for_each_factor(size_t i, Visit visit) const {
    for (u32 at = starts[i], end = starts[i + 1]; at < end; ++at)
      visit(u128(at + 1 < end ? 0 : high[i]) << 64 | primes[at], exponents[at]);
  }

  u8 primenu(size_t i) const { return u8(starts[i + 1] - starts[i]); }

  u8 primeomega(size_t i) const {
    u8 count = 0;
    for_each_factor(i, [&](u128, u8 exponent) { count += exponent; });
    return count;
  }

  i8 liouville(size_t i) const { return primeomega(i) % 2 ? -1 : 1; }

  i8 mobius(size_t i) const { return primeomega(i) == primenu(i) ? liouville(i) : 0; }

  // Below 2^120, d(n) <= 2^(1.538 ln n / ln ln n) < 2^29 (Nicolas and Robin).
  u32 divisor_count(size_t i) const {
    u32 count = 1;
    for_each_factor(i, [&](u128, u8 exponent) { count *= exponent + 1; });
    return count;
  }

  u128 totient(size_t i) const {
    u128 product = 1;
    for_each_factor(i, [&](u128 p, u8 exponent) {
      for (product *= p - 1; exponent > 1; --exponent) product *= p;
    });
    return product;
  }

  // At most n (1 + ln n) < 2^127.
  u128 divisor_sum(size_t i) const {
    u128 product = 1;
    for_each_factor(i, [&](u128 p, u8 exponent) {
      u128 sum = p + 1;
      for (; exponent > 1; --exponent) sum = sum * p + 1;
      product *= sum;
    });
    return product;
  }
};

}  // namespace helfgott
