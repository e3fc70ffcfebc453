// The least prime factor of each small odd number, and room for one factorization.
#pragma once

#include <vector>

#include "blocks/factor_table.hpp"
#include "classical/wheel.hpp"

namespace helfgott {

// A factorization of its own, which stays whole if the table that it came from is replaced.
class Factorization {
 public:
  // Primes come in ascending order, and may repeat.
  void add(u128 p, u8 exponent = 1) {
    if (count_ && (u128(high_) << 64 | primes_[count_ - 1]) == p) {
      exponents_[count_ - 1] += exponent;
    } else {
      primes_[count_] = u64(p), high_ = u64(p >> 64), exponents_[count_++] = exponent;
    }
  }
  Factors view() const { return {primes_, exponents_, count_, high_}; }

 private:
  u64 primes_[26];  // the product of the first 26 primes is above 2^120
  u8 exponents_[26];
  u32 count_ = 0;
  u64 high_ = 0;
};

class LeastFactors {
 public:
  u64 end() const { return 2 * least_.size(); }

  void grow(u64 to);

  // For 1 <= n < end().
  void factor(u32 n, Factorization& found) const {
    if (const int twos = __builtin_ctz(n)) found.add(2, u8(twos)), n >>= twos;
    for (u32 p; (p = least_[n / 2]); n /= p) found.add(p);
    if (n > 1) found.add(n);
  }

 private:
  std::vector<u16> least_;  // at n / 2; 0 for 1 and the primes
};

}  // namespace helfgott
