// Strikes the hits of the Diophantine stage from a block of primes.
#pragma once

#include "arithmetic/narrow_lanes.hpp"
#include "arithmetic/window.hpp"
#include "classical/buckets.hpp"
#include "lattice/screen.hpp"

namespace helfgott {

// The array is that of classical/wheel.hpp, from the multiple of 30 at or below the window. Other
// threads may strike it too. Hits must be coprime to 6. Most have a small prime factor, and each
// would miss the cache, so those are left to the classical stage, which must reach kLastScreened.
class Striker {
 public:
  static constexpr u32 kLastScreened = 47;

  // With trays, the strikes are filed on them and the array is not touched. `alone` says that no
  // other thread strikes it, and that the cache holds it.
  Striker(const Window& window, const WheelSpan& span, Trays* trays, bool alone)
      : bytes_(span.bytes),
        size_(span.count),
        trays_(trays),
        alone_(alone && !trays),
        phase_(u64(window.a % (u64{5 * 11 * 23 * 29} * (7 * 13 * 17 * 19)))),
        shift_((4 * double(window.a % 30) - 7) / 15),
        first_(window.a),
        second_(window.a),
        third_(window.a) {}

  void strike(const Hits& hits) {
    const u64 *const offsets = hits.offsets, phase = phase_;
    const double shift = shift_;
    size_t count = waiting_;
    for (size_t i = 0, end = hits.count; i < end; i += kLanes) {
      const Reals offset = to_reals(load(offsets + i)), n = offset + double(phase);
      const Words small = multiples<5, 11, 23, 29>(n) | multiples<7, 13, 17, 19>(n);
      const unsigned open = below(small & 0x8000'8000'8000'8000, Words{} + 1);
      count += compress(bits_ + count, to_words(bit_at(offset, shift)),
                        end - i < kLanes ? open & first_lanes(end - i) : open);
    }
    clear_all_but(kAhead, count);
  }

  // The first screen leaves a third of the hits, so the others have less to do.
  void strike(const u32* offsets, size_t count) {
    u32 kept[Hits::kMost];
    count =
        keep_passing(kept, offsets, count, [first = first_](Halves x) { return first.passes(x); });
    count = keep_passing(kept, kept, count,
                         [&](Halves x) { return second_.passes(x) & third_.passes(x); });
    const double shift = shift_;
    if (alone_) {
      for (size_t i = 0; i < count; i += kLanes)
        store_halves(kept + i, bit_at(load_reals(kept + i), shift));
      return clear_owned(bytes_, size_, kept, count);
    }
    for (size_t i = 0; i < count; i += kLanes)
      store(bits_ + waiting_ + i, to_words(bit_at(load_reals(kept + i), shift)));
    clear_all_but(kAhead, waiting_ + count);
  }

  void finish() { clear_all_but(0, waiting_); }

 private:
  static constexpr size_t kAhead = 64;

  // A position coprime to 30 has the bit floor(4 position / 15). The -7 in the shift makes the
  // nearest integer the floor, with 1/30 to spare for rounding.
  static Reals bit_at(Reals offset, double shift) { return offset * (4.0 / 15) + shift; }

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

  // The last bits wait for the next batch, so that each is fetched well before it is read. Nearly
  // all are clear already, so this reads first, and locks only the rest.
  void clear_all_but(size_t left, size_t count) {
    if (trays_) return trays_->add(0, bits_, count);
    const size_t ready = count > left ? count - left : 0;
    u8* const bytes = bytes_;
    u64 open[kAhead + Hits::kMost];
    size_t opened = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < ready; ++i) {
      __builtin_prefetch(bytes + bits_[i + left] / 8, 0, 2);
      const u64 bit = open[opened] = bits_[i];
      opened += __atomic_load_n(bytes + bit / 8, __ATOMIC_RELAXED) >> bit % 8 & 1;
    }
    for (size_t i = 0; i < opened; ++i)
      __atomic_fetch_and(bytes + open[i] / 8, u8(~(1 << open[i] % 8)), __ATOMIC_RELAXED);
    waiting_ = count - ready;
    std::memmove(bits_, bits_ + ready, waiting_ * sizeof(u64));
  }

  u8* const bytes_;
  const size_t size_;
  Trays* const trays_;
  const bool alone_;
  const u64 phase_;  // a, modulo the eight primes
  const double shift_;
  const OffsetScreen<5, 7, 11, 13> first_;
  const OffsetScreen<17, 19, 23, 29> second_;
  const OffsetScreen<31, 37, 41, 43, 47> third_;
  size_t waiting_ = 0;
  u64 bits_[kAhead + Hits::kMost + kLanes];
};

}  // namespace helfgott
