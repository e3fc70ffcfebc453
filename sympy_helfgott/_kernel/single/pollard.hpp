// Pollard's two methods. Each returns a divisor of n, which is 1 or n on failure.
#pragma once

#include <algorithm>
#include <vector>

#include "single/modulus.hpp"

namespace helfgott {

// Brent's form of rho on x^2 + c.
inline u64 rho(u64 n, u64 c) {
  constexpr u64 kStepsPerGcd = 64;
  const OneWord ring(n);
  const auto next = [&](u64 x) { return ring.add(ring.square(x), c); };
  u64 x = ring.one;
  for (u64 length = kStepsPerGcd;; length *= 2) {
    const u64 anchor = x;
    for (u64 done = 0; done < length; done += kStepsPerGcd) {
      u64 replay = x, product = ring.one;
      for (u64 i = 0; i < kStepsPerGcd; ++i) {
        x = next(x);
        product = ring.multiply(product, ring.subtract(x, anchor));
      }
      u64 divisor = gcd_with_odd(product, n);
      if (divisor == 1) continue;
      if (divisor != n) return divisor;
      // Every prime showed within these steps, though seldom at the same one.
      do {
        replay = next(replay);
        divisor = gcd_with_odd(ring.subtract(replay, anchor), n);
      } while (divisor == 1);
      return divisor;
    }
  }
}

// From the lowest bit up, so that only the squares wait for each other.
template <class Ring>
[[gnu::noinline]] void raise(const Ring& ring, typename Ring::Word& x, u64 exponent) {
  typename Ring::Word square = x;
  for (--exponent; exponent; exponent >>= 1) {
    if (exponent & 1) x = ring.multiply(x, square);
    square = ring.square(square);
  }
}

// Raises the base to each prime in turn, and stops at the first divisor of x - 1.
template <class Modulus>
typename Modulus::Number p_minus_1(const Modulus& ring, u64 base, const std::vector<u32>& primes) {
  using Word = typename Modulus::Word;
  using Number = typename Modulus::Number;
  const auto divisor_at = [&](const Word& x) {
    return ring.divisor(ring.multiply(ring.subtract(x, ring.one), ring.one));
  };
  Word x = ring.multiply(ring.each([&](int) { return base; }), ring.r_squared());
  for (size_t done = 0, primes_per_gcd = 256; done < primes.size();) {
    const size_t end = std::min(primes.size(), done + primes_per_gcd);
    Word next = x;
    for (size_t i = done; i < end;) {
      u64 exponent = primes[i++];
      while (i < end && bit_length(u128(exponent) * primes[i]) <= 64) exponent *= primes[i++];
      raise(ring, next, exponent);
    }
    const Number divisor = divisor_at(next);
    if (divisor == 1) {
      x = next, done = end;
    } else if (divisor == ring.number && primes_per_gcd > 1) {
      primes_per_gcd = 1;  // every prime came at once: retrace the steps singly
    } else {
      return divisor;
    }
  }
  return 1;
}

}  // namespace helfgott
