// The primes that a chunk of factorizations is sieved by, with all that is known of them
// beforehand.
#pragma once

#include <algorithm>
#include <vector>

#include "arithmetic/simd.hpp"
#include "classical/patterns.hpp"

namespace helfgott {

using Four = u64 __attribute__((vector_size(32)));

// The sixteen primes up to 53 take no strikes. Patterns give each number a mask of those that
// divide it, and either byte of the mask is looked up.
struct TinyPrimes {
  static constexpr u32 kPrimes[16] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53};

  struct Subsets {
    Four primes[2][256] = {};  // the first four, and the rest
    u128 inverse[256];         // of the product of the odd ones
    u8 count[256] = {};
  } bytes[2];
  Patterns<u16> masks;

  TinyPrimes() {
    for (u32 byte = 0; byte < 2; ++byte)
      for (u32 subset = 0; subset < 256; ++subset) {
        u128 odd = 1;
        for (u32 bit = 0; bit < 8; ++bit) {
          if (!(subset >> bit & 1)) continue;
          const u32 p = kPrimes[8 * byte + bit];
          const u32 place = bytes[byte].count[subset]++;
          bytes[byte].primes[place / 4][subset][place % 4] = p;
          odd *= p > 2 ? p : 1;
        }
        bytes[byte].inverse[subset] = inverse_of_odd(odd);
      }
    for (const u32 period : {2 * 3 * 5 * 53, 7 * 11 * 13, 17 * 47, 19 * 43, 23 * 41, 29 * 37, 31}) {
      std::vector<u16> cells(period);
      for (u32 bit = 0; bit < 16; ++bit)
        for (u32 i = 0; period % kPrimes[bit] == 0 && i < period; i += kPrimes[bit])
          cells[i] |= u16(1 << bit);
      masks.add(cells);
    }
  }

  // The mask of those up to the bound.
  static u16 up_to(u64 bound) {
    return u16((1 << (std::upper_bound(kPrimes, kPrimes + 16, bound) - kPrimes)) - 1);
  }
};

// The primes from 59 to 2^14.
struct SmallPrimes {
  static constexpr u32 kBound = 1 << 14, kCount = 1900 - 16, kRoom = kCount + kLanes;

  u16 primes[kCount];
  u128 inverses[kCount];
  double reals[kRoom], reciprocals[kRoom];

  SmallPrimes() {
    std::vector<u8> composite(kBound);
    size_t count = 0;
    for (u32 p = 2; p < kBound; ++p) {
      if (composite[p]) continue;
      for (u32 multiple = p * p; multiple < kBound; multiple += p) composite[multiple] = 1;
      if (p <= TinyPrimes::kPrimes[15]) continue;
      primes[count] = u16(p), inverses[count] = inverse_of_odd<u128>(p);
      reals[count] = p, reciprocals[count++] = 1.0 / p;
    }
    std::fill(reals + count, reals + kRoom, 1),
        std::fill(reciprocals + count, reciprocals + kRoom, 1);
  }

  size_t up_to(u64 bound) const {
    return std::upper_bound(primes, primes + kCount, bound) - primes;
  }

  // Lists those of the first `used` primes that divide a number in [start, start + count), each as
  // its first offset times 2^16 plus its index. `found` has room for kRoom.
  //
  // The remainders come by long division with digits of 32 bits. Every value is an integer below
  // 2^47 in size, so only the quotient is rounded, and a remainder is less than p in size.
  size_t first_multiples(u128 start, u32 count, size_t used, u64* found) const {
    const int top = (bit_length(start) - 1) / 32;
    double digits[4];
    for (int i = 0; i <= top; ++i) digits[i] = u32(start >> 32 * i);
    size_t size = 0;
    for (size_t i = 0; i < used; i += kLanes) {
      Reals p, reciprocal, rest = {};
      std::memcpy(&p, reals + i, sizeof p), std::memcpy(&reciprocal, reciprocals + i, sizeof p);
      for (int digit = top; digit >= 0; --digit) {
        const Reals value = rest * 0x1p32 + digits[digit];
        rest = value - nearest(value * reciprocal) * p;
      }
      const Words first = to_words((rest > 0 ? p : Reals{}) - rest);
      const unsigned inside = below(first, Words{} + count) & first_lanes(used - i);
      size += compress(found + size, first << 16 | (i + lane_numbers()), inside);
    }
    return size;
  }
};

}  // namespace helfgott
