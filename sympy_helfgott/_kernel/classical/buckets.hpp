// A bucket sieve for spans beyond the caches, where each strike would wait for main memory. Strikes
// are filed under the segment that they fall in, and a full bucket is emptied into its segment
// while that is in cache. The buckets hold strikes and not primes, so their size is a fixed share
// of the span, however many primes there are.
#pragma once

#include <mutex>
#include <vector>

#include "classical/stages.hpp"

namespace helfgott {

// If `shared`, calls may run at the same time. Whoever empties a bucket holds its lock, and so owns
// its segment.
class Buckets {
 public:
  static constexpr size_t kShare = 4;  // the span is so many times the size of its buckets

  Buckets(const WheelSpan& span, bool shared);

  // Files the strikes of the primes in [lo, hi).
  void fill(u64 lo, u64 hi);
  bool serve(const u8* bytes) const { return span_.bytes == bytes; }
  size_t count() const { return count_; }
  // Empties the buckets with these numbers. All must be emptied before the span is read.
  void empty(size_t lo, size_t hi);

 private:
  friend class Trays;

  struct Bucket {
    std::mutex lock;
    size_t filled = 0;
  };

  void pour(size_t bucket, const u32* tray);
  void strike(size_t bucket);

  const WheelSpan span_;
  const bool shared_;
  const int shift_;  // a segment has 2^shift bytes
  const size_t count_, capacity_;
  const std::unique_ptr<Bucket[]> buckets_;
  const std::unique_ptr<u32[]> memory_;
  u32* const bits_;
};

// One thread gathers its strikes on a tray for each bucket, which stays in cache and needs no lock.
class Trays {
 public:
  explicit Trays(Buckets& buckets);

  // Files bits, numbered from the byte `origin` of the span, which begins a segment.
  template <class Bit>
  void add(size_t origin, const Bit* bits, size_t count) {
    u32 *const ends = ends_.data() + (origin >> buckets_.shift_), *const slots = slots_.get();
    const int shift = buckets_.shift_ + 3;
    const u32 within = (u32{1} << shift) - 1;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i) {
      const Bit bit = bits[i];
      u32& end = ends[bit >> shift];
      const u32 at = end++;
      slots[at] = u32(bit) & within;
      if (__builtin_expect((at + 1) % kSize == 0, 0))
        buckets_.pour(at / kSize, slots + (end -= kSize));
    }
  }

  // Pours what is left into the buckets. Nothing may be added afterwards.
  void finish();

  static constexpr u32 kSize = 128;

 private:
  Buckets& buckets_;
  const std::unique_ptr<u32[]> slots_;
  std::vector<u32> ends_;
};

}  // namespace helfgott
