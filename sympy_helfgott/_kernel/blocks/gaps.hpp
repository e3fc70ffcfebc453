// The gaps between the primes of a sieved window.
#pragma once

#include <vector>

#include "blocks/prime_block.hpp"

namespace helfgott {

// Counts the gaps of consecutive spans, which may belong to consecutive windows.
class GapCounter {
 public:
  struct Length {
    u64 count = 0;
    u128 first = 0;  // the prime before the first such gap
  };

  void add(PrimeBlock& block, u64 lo, u64 hi);

  u128 first_prime = 0, last_prime = 0;  // 0 until there is one
  std::vector<Length> lengths;           // by gap
};

// In place of PrimeBlock::test, where only the gaps of at least min_gap matter. It leaves only
// primes in the span [lo, hi) of offsets: its first, its last, both ends of each such gap, and
// enough others that no more such gaps appear.
void test_for_gaps(PrimeBlock& block, u64 lo, u64 hi, u64 min_gap, bool proof);

}  // namespace helfgott
