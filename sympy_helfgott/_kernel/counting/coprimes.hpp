// The integers with no prime factor up to 11. Both counting methods sum over these alone.
#pragma once

#include "counting/quotients.hpp"

namespace helfgott {

struct Coprimes {
  static constexpr u32 kPrimes[] = {2, 3, 5, 7, 11};
  static constexpr u32 kPeriod = 2310, kInPeriod = 480;

  u16 up_to[kPeriod] = {};
  Divisor residues[kInPeriod] = {};

  constexpr Coprimes() {
    for (u32 n = 1, found = 0; n < kPeriod; ++n) {
      if (has(n)) residues[found++] = Divisor(n);
      up_to[n] = u16(found);
    }
  }

  static constexpr bool has(u64 n) { return n % 2 && n % 3 && n % 5 && n % 7 && n % 11; }

  // How many lie in [1, n].
  u64 count(u64 n) const { return n / kPeriod * kInPeriod + up_to[n % kPeriod]; }
};
inline constexpr Coprimes kCoprimes;

}  // namespace helfgott
