// The bounds of the search for a divisor, which rise as it goes on, and the tables that they need.
#pragma once

#include <vector>

#include "arithmetic/integers.hpp"

namespace helfgott {

struct Level {
  int factor_bits;      // the size of prime that this level suits
  u32 curves;           // how many to try before the next level
  u32 bound;            // stage 1 finds a point whose order divides lcm(1, ..., bound)
  u32 stride, strides;  // stage 2 allows one more prime, up to stride * strides
  u32 smooth_bound;     // of Pollard's p - 1, which opens the level; 0 if it does not
};

struct LevelTables {
  struct Pair {
    u16 giant, baby;  // indices
  };
  std::vector<u64> multiplier;  // lcm(1, ..., bound), the lowest word first
  std::vector<u16> babies;      // the j < stride / 2 that are coprime to the stride
  std::vector<Pair> pairs;      // i - 1 and j with a prime i * stride +- j; a multiple of 4 of them
  std::vector<u32> smooth;      // the prime of each prime power up to smooth_bound, in their order
};

// The level after so many curves. The least prime of a number has at most half its bits, so the
// levels stop rising there.
const Level& level_for(int bits, u32 curves);

// The size of the primes that so many curves have probably found.
int bits_searched(u32 curves);

// Made at the first use, by any thread, and kept.
const LevelTables& tables_of(const Level& level);

}  // namespace helfgott
