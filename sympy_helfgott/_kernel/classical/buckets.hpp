// A bucket sieve for spans beyond the caches, where each strike would wait for main memory. Strikes
// are filed under the segment that they fall in, and a full bucket is emptied into its segment
// while that is in cache. The buckets hold strikes and not primes, so their size is a fixed share
// of the span, however many primes there are.
#pragma once

#include <mutex>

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
  size_t count() const { return count_; }
  // Empties the buckets with these numbers. All must be emptied before the span is read.
  void empty(size_t lo, size_t hi);

 private:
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

}  // namespace helfgott
