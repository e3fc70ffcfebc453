#include "classical/buckets.hpp"

#include <utility>
#include <vector>

#include "arithmetic/streaming.hpp"

namespace helfgott {
namespace {

constexpr int kLeastShift = 17;  // a segment fits the second level of cache,
constexpr int kCountShift = 10;  // unless there would be more than 2^10 of them
constexpr u32 kTray = Trays::kSize;
static_assert((1 << kLeastShift) / Buckets::kShare % (kTray * sizeof(u32)) == 0);

}  // namespace

Buckets::Buckets(const WheelSpan& span, bool shared)
    : span_(span),
      shared_(shared),
      shift_(std::max(kLeastShift, bit_length(span.count) - kCountShift)),
      count_((span.count >> shift_) + 1),
      capacity_((size_t{1} << shift_) / kShare / sizeof(u32)),
      buckets_(new Bucket[count_]),
      memory_(allocate<u32>(count_ * capacity_ + kCacheLine)),
      bits_(memory_.get() + -reinterpret_cast<size_t>(memory_.get()) % kCacheLine / sizeof(u32)) {
  require(size_t{1} << shift_ <= Strikes::kReach, "a span of the wheel is too long");
}

void Buckets::fill(u64 lo, u64 hi) {
  Trays trays(*this);
  find_large_strikes(span_, lo, hi, [&](const Strikes& strikes) {
    trays.add(strikes.origin, strikes.bits, strikes.count);
  });
  trays.finish();
}

void Buckets::empty(size_t lo, size_t hi) {
  require(lo <= hi && hi <= count_, "there is no such bucket");
  for (size_t bucket = lo; bucket < hi; ++bucket) {
    const std::lock_guard<std::mutex> guard(buckets_[bucket].lock);
    strike(bucket);
  }
}

void Buckets::pour(size_t bucket, const u32* tray) {
  // A lock waits until the tray has reached memory, which one thread can spare itself.
  std::unique_lock<std::mutex> guard(buckets_[bucket].lock, std::defer_lock);
  if (shared_) guard.lock();
  size_t& filled = buckets_[bucket].filled;
  stream_lines(bits_ + bucket * capacity_ + filled, tray, kTray * sizeof(u32));
  if (shared_) finish_streaming();
  if ((filled += kTray) == capacity_) strike(bucket);
}

void Buckets::strike(size_t bucket) {
  const size_t begin = bucket << shift_, size = std::min(size_t{1} << shift_, span_.count - begin);
  const size_t filled = std::exchange(buckets_[bucket].filled, 0);
  u8* const bytes = span_.bytes + begin;
  // Memory is much quicker to read in order. A burst of mere prefetches would be dropped.
  if (2 * filled > size / kCacheLine)
    for (size_t at = 0; at < size; at += kCacheLine) {
      [[maybe_unused]] const u8 fetched = *static_cast<volatile u8*>(bytes + at);
    }
  clear_owned(bytes, size, bits_ + bucket * capacity_, filled);
}

Trays::Trays(Buckets& buckets)
    : buckets_(buckets), slots_(new u32[buckets.count_ * kSize]), ends_(buckets.count_) {
  for (size_t bucket = 0; bucket < ends_.size(); ++bucket) ends_[bucket] = u32(bucket * kSize);
}

// Buckets take whole trays, and striking a bit twice does no harm.
void Trays::finish() {
  for (size_t bucket = 0; bucket < ends_.size(); ++bucket) {
    u32* const tray = &slots_[bucket * kSize];
    if (ends_[bucket] % kSize == 0) continue;
    std::fill(tray + ends_[bucket] % kSize, tray + kSize, u32{tray[0]});
    buckets_.pour(bucket, tray);
  }
  finish_streaming();
}

}  // namespace helfgott
