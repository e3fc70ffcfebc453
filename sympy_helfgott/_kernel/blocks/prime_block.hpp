// NewSegSiev on one window. Python calls the stages in the order of this file. Calls within one
// stage may run at the same time on disjoint spans.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "arithmetic/window.hpp"
#include "classical/stages.hpp"
#include "classical/wheel.hpp"

namespace helfgott {

class Buckets;

class PrimeBlock {
 public:
  explicit PrimeBlock(const Window& window);

  // Starts the span [lo, hi) of offsets, and sieves it by the primes up to the bound.
  void sieve_small(u64 lo, u64 hi, u32 bound);
  // Sieves the window by the primes in [lo, hi).
  void sieve_large(u64 lo, u64 hi);
  // The same, more quickly, if no other call runs meanwhile.
  void sieve_large_alone(u64 lo, u64 hi);
  // All of its bytes, for a wide window to sieve them through Buckets instead.
  WheelSpan whole() { return {bytes_.get(), size_, window.a / 30}; }
  // Sieves the window by the divisors in [lo, hi), through its buckets if they are given. `alone`
  // says that no other call runs meanwhile, and is quicker for a window that the cache holds.
  void sieve_lattice(u64 lo, u64 hi, Buckets* buckets, bool alone);
  // Tests the survivors in the span [lo, hi) of offsets.
  void test(u64 lo, u64 hi, bool proof);

  // Each of these reads the span [lo, hi) of offsets.
  u64 count(u64 lo, u64 hi) const;
  std::vector<u64> offsets(u64 lo, u64 hi) const;
  // The first and the last prime, and between them both ends of every gap of at least min_gap.
  std::vector<u64> gap_ends(u64 lo, u64 hi, u64 min_gap) const;
  // The primes that have a prime in the span at each of these distances.
  std::vector<u64> tuplets(u64 lo, u64 hi, const std::vector<u64>& distances) const;
  std::string lines(u64 lo, u64 hi) const;

  // The bytes of the wheel, which begin skew() integers below the window.
  u8* wheel() { return bytes_.get(); }
  u64 skew() const { return skew_; }

  const Window window;

 private:
  template <class Visit>
  void for_each_offset(u64 lo, u64 hi, Visit visit) const;
  // The bytes that belong to a span. Spans that tile the window get bytes that tile the array.
  std::pair<size_t, size_t> bytes_of(u64 lo, u64 hi) const;

  const u64 skew_;  // a mod 30
  const size_t size_;
  const std::unique_ptr<u8[]> bytes_;
};

}  // namespace helfgott
