// The search for a divisor of an odd composite that is no perfect power, in short steps.
#pragma once

#include "arithmetic/montgomery.hpp"
#include "arithmetic/wide.hpp"

namespace helfgott {

// What failed on a number would fail on its divisors too, so they go on with a copy of its search.
class Search {
 public:
  // A proper divisor of n, or 1. Later steps work harder. For 2^26 < n < kLimit.
  u128 step(u128 n);

  // The same for 2^64 < n < 2^kWideLimitBits.
  Wide step(const Wide& n);

  // The size of the primes that would probably have been found by now.
  int bits_searched() const;

 private:
  template <class Modulus>
  typename Modulus::Number run_curves(const Modulus& ring);
  template <class Modulus>
  typename Modulus::Number run_p_minus_1(const Modulus& ring);
  bool p_minus_1_is_due(int bits) const;

  u32 curve_ = 0;         // the number of the next curve
  u32 effort_ = 0;        // the curves that count towards the level
  u32 smooth_bound_ = 0;  // that of the last p - 1
};

// Fermat's method: a proper divisor of an odd composite n if two lie within 8 n^(1/4) of each
// other, and otherwise 1.
template <class Number>
Number close_divisor(const Number& n) {
  constexpr u64 kSquaresModulo64 = 0x0202021202030213;
  Number x = isqrt(n - 1) + 1, excess = x * x - n;
  for (int step = 0; step < 8; ++step, excess = excess + x + x + 1, x = x + 1) {
    if (!(kSquaresModulo64 >> u64(excess % 64) & 1)) continue;
    if (const Number y = isqrt(excess); y * y == excess) return x - y;
  }
  return 1;
}

// The same for n times the last of the ascending primes that trial division took from it, since one
// of the close pair may have held them. sympy finds such a pair if they are above about 1800.
template <class Number>
Number close_divisor(const Number& n, const Number* first, const Number* end) {
  Number whole = n;
  while (end != first && Number(1024) < *--end) {
    whole = whole * *end;
    const Number divisor = gcd_with_odd(close_divisor(whole), n);
    if (divisor != 1 && divisor != n) return divisor;
  }
  return 1;
}

}  // namespace helfgott
