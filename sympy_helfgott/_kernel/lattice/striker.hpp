// Strikes the hits of the Diophantine stage from a block of primes.
#pragma once

#include "arithmetic/narrow_lanes.hpp"
#include "arithmetic/window.hpp"

namespace helfgott {

// The array is that of classical/wheel.hpp, from the multiple of 30 at or below the window. Other
// threads may strike it too. Hits must be coprime to 6, and the multiples of the primes from 7 to
// 29 are left to the classical stage: they are half of all hits, and each would miss the cache.
class Striker {
 public:
  Striker(const Window& window, u8* bytes)
      : bytes_(bytes),
        phase_(u64(window.a % (u64{5 * 11 * 23 * 29} * (7 * 13 * 17 * 19)))),
        shift_((4 * (double(window.a % 30) - double(phase_)) - 7) / 15) {}

  void strike(const Hits& hits) {
    const u64 *const offsets = hits.offsets, phase = phase_;
    const double shift = shift_;
    size_t count = waiting_;
    for (size_t i = 0, end = hits.count; i < end; i += kLanes) {
      const Reals n = to_reals(load(offsets + i) + phase);
      const Words small = multiples<5, 11, 23, 29>(n) | multiples<7, 13, 17, 19>(n);
      const unsigned open = below(small & 0x8000'8000'8000'8000, Words{} + 1);
      // A position coprime to 30 has the bit floor(4 position / 15). The -7 in the shift makes the
      // nearest integer the floor, with 1/30 to spare for rounding.
      const Words bit = to_words(n * (4.0 / 15) + shift);
      count += compress(bits_ + count, bit, end - i < kLanes ? open & first_lanes(end - i) : open);
    }
    // The last bits wait for the next batch, so that each is fetched well before it is read.
    const size_t ready = count > kAhead ? count - kAhead : 0;
    u8* const bytes = bytes_;
#pragma GCC unroll 4
    for (size_t i = 0; i < ready; ++i) {
      __builtin_prefetch(bytes + bits_[i + kAhead] / 8, 0, 2);
      clear(bytes, bits_[i]);
    }
    waiting_ = count - ready;
    std::memmove(bits_, bits_ + ready, waiting_ * sizeof(u64));
  }

  void finish() {
    while (waiting_) clear(bytes_, bits_[--waiting_]);
  }

 private:
  static constexpr size_t kAhead = 64;

  // Sets the top bit of a quarter of the lane for each of the primes that divides n < 2^41.
  //
  // With M their product, the sum below has 2^16 (n mod M) / M + e in its last 16 bits, where
  // 0.49 < e < 1.51. Times M / p, modulo 2^16, that is (2^16 (n mod p) + eM) / p. As eM < 62000,
  // it does not wrap, and it is below 2^16 / p just if p divides n.
  template <u32... kPrimes>
  static Words multiples(Reals n) {
    constexpr u32 kProduct = (kPrimes * ...), kEach[] = {kPrimes...};
    static_assert(sizeof...(kPrimes) == 4 && 0x1p13 < kProduct && kProduct < 41'000);
    Quarters cofactors, limits;
    for (int i = 0; i < 4 * kLanes; ++i)
      cofactors[i] = u16(kProduct / kEach[i % 4]), limits[i] = u16(0x10000 / kEach[i % 4]);
    const Reals sum = n * (1.0 / kProduct) + (0x1.8p36 + 0x1p-16);
    const Quarters scaled = repeat_low_quarter(Words(sum)) * cofactors;
    return Words((scaled - limits) & ~scaled);
  }

  // Nearly all bits are clear already, so this reads first, and locks only the rest.
  static void clear(u8* bytes, u64 bit) {
    if (__builtin_expect(__atomic_load_n(bytes + bit / 8, __ATOMIC_RELAXED) >> bit % 8 & 1, 0))
      __atomic_fetch_and(bytes + bit / 8, u8(~(1 << bit % 8)), __ATOMIC_RELAXED);
  }

  u8* const bytes_;
  const u64 phase_;  // a, modulo the eight primes
  const double shift_;
  size_t waiting_ = 0;
  u64 bits_[kAhead + Hits::kMost + kLanes];
};

}  // namespace helfgott
