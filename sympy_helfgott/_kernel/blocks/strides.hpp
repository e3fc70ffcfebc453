// Arithmetic progressions of offsets, struck with no branch that depends on where they start. A
// stride of step p has either len / p or one more of its offsets in a stretch of length len. The
// first number falls slowly as p grows, so its loop is predicted. The last strike is always made,
// with a weight of 0 and at a harmless place if it is not due.
#pragma once

#include <vector>

#include "arithmetic/window.hpp"
#include "classical/wheel.hpp"

namespace helfgott {

constexpr size_t kManyMultiples = 16;  // a prime with fewer does not repay several streams

// The multiples of a prime, as kStreams progressions with one step. Each starts less than a step
// into the stretch that is struck next.
template <int kStreams>
struct PrimeStride {
  u32 next[kStreams];
  u32 step;
  u16 weight;
  u16 rounds;  // the length of a stretch over the step

  // Calls strike(offset, weight) up to `end`, from which the stretch is at least one step away.
  template <class Strike>
  void advance(size_t end, Strike strike) {
    const size_t by = step;
    const u32 by_weight = weight;
    size_t at[kStreams];
    for (int i = 0; i < kStreams; ++i) at[i] = next[i];
    for (size_t round = rounds; round > 0; --round)
      for (int i = 0; i < kStreams; ++i) strike(at[i], by_weight), at[i] += by;
    for (int i = 0; i < kStreams; ++i) {
      const size_t due = -size_t(at[i] < end);
      at[i] += by & due;
      strike(at[i] - by, by_weight & u32(due));
      next[i] = u32(at[i]);
    }
  }

  // The same for a last stretch, which may be shorter than a step.
  template <class Strike>
  void finish(size_t end, Strike strike) {
    if (rounds) return advance(end, strike);
    for (const u32 first : next)
      for (size_t at = first; at < end; at += step) strike(at, weight);
  }
};

// The multiples of an odd prime p where offset 0 stands for `start`. One stream
// has them all, and so have four. Three leave out the multiples of 4.
template <int kStreams>
PrimeStride<kStreams> stride_of(u32 p, u128 start, u16 weight) {
  PrimeStride<kStreams> stride;
  const u32 first = u32(to_multiple(start, p));
  const u32 zero = -(u32(start) + first) * p;  // p is its own inverse modulo 4
  for (u32 i = 0; i < kStreams; ++i)
    stride.next[i] = kStreams == 1 ? first : first + (zero + i + 1) % 4 * p;
  stride.step = kStreams == 1 ? p : 4 * p;
  stride.weight = weight;
  return stride;
}

// Strides that pass over segments of one size, chosen to fit a level of cache.
template <int kStreams>
class StrideTier {
 public:
  explicit StrideTier(size_t size) : segment(u32(size)) {}

  // The segment must hold from 1 to 2^16 - 1 steps.
  void add(PrimeStride<kStreams> stride) {
    stride.rounds = u16(segment / stride.step);
    strides_.push_back(stride);
  }

  // Strikes the segment that ends at `end`, if one does. Only the last may be short.
  template <class Strike>
  __attribute__((noinline)) void strike(size_t end, bool last, Strike strike) {
    if (end % segment == 0) {
      for (auto& stride : strides_) stride.advance(end, strike);
    } else if (last) {
      const u32 length = end % segment;
      for (auto& stride : strides_) stride.rounds = u16(length / stride.step);
      for (auto& stride : strides_) stride.finish(end, strike);
    }
  }

  const u32 segment;

 private:
  std::vector<PrimeStride<kStreams>> strides_;
};

// Strikes all of [0, count) with the strides of some primes. A step must be above count / 2^16. The
// divisions come first, so that no strike waits for one.
template <int kStreams, class Weight, class Strike>
__attribute__((noinline)) void strike_whole(const u64* primes, size_t size, u128 start,
                                            size_t count, Weight weight, Strike strike) {
  PrimeStride<kStreams> strides[Hits::kMost];
  for (size_t i = 0; i < size; ++i) {
    strides[i] = stride_of<kStreams>(u32(primes[i]), start, weight(primes[i]));
    strides[i].rounds = u16(u32(count) / strides[i].step);
  }
  for (size_t i = 0; i < size; ++i) strides[i].finish(count, strike);
}

// The same for the primes in [lo, hi).
template <int kStreams, class Weight, class Strike>
void strike_primes(u64 lo, u64 hi, u128 start, size_t count, Weight weight, Strike strike) {
  list_primes(lo, hi, [&](const u64* primes, size_t size) {
    if (kManyMultiples * primes[0] < count)
      strike_whole<kStreams>(primes, size, start, count, weight, strike);
    else
      strike_whole<1>(primes, size, start, count, weight, strike);
  });
}

}  // namespace helfgott
