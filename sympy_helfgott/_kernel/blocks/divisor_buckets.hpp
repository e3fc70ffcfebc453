// The large divisors of a window, filed under the run of numbers that each divides. All buckets lie
// in one allocation, which can have huge pages. The rare one that fills up goes on in a vector.
#pragma once

#include <cmath>
#include <mutex>
#include <vector>

#include "arithmetic/window.hpp"

namespace helfgott {

class DivisorBuckets {
 public:
  static constexpr u64 kRun = 1 << 14;

  // There is room for `density` divisors a number, and four standard deviations more.
  DivisorBuckets(u64 width, double density)
      : room_(room_for(std::min(width, kRun), density)),
        sizes_((width + kRun - 1) / kRun),
        records_(allocate<Record>(sizes_.size() * room_)),
        overflows_(sizes_.size()) {}

  // Threads may call this at the same time.
  void add(const Hits& hits) {
    const std::lock_guard<std::mutex> lock(adding_);
    Record* const records = records_.get();
    u32* const sizes = sizes_.data();
    const size_t room = room_;
    for (size_t i = 0, count = hits.count; i < count; ++i) {
      const size_t run = hits.offsets[i] / kRun, size = sizes[run];
      Record* const record =
          size < room ? &records[run * room + sizes[run]++] : &overflows_[run].emplace_back();
      record->divisor = hits.divisors[i], record->place = u16(hits.offsets[i] % kRun);
      __builtin_prefetch(reinterpret_cast<char*>(reinterpret_cast<size_t>(record) + 64), 1);
    }
  }

  size_t size(size_t run) const { return sizes_[run] + overflows_[run].size(); }

  // Calls visit(divisor, place within the run) in the order of adding.
  template <class Visit>
  void for_each(size_t run, Visit visit) const {
    const Record* const parts[] = {records_.get() + run * room_, overflows_[run].data()};
    const size_t sizes[] = {sizes_[run], overflows_[run].size()};
#pragma GCC unroll 1
    for (int part = 0; part < 2; ++part)
      for (const Record *at = parts[part], *end = at + sizes[part]; at != end; ++at)
        visit(at->divisor, at->place);
  }

 private:
  struct __attribute__((packed)) Record {
    u64 divisor;
    u16 place;
  };

  static size_t room_for(u64 count, double density) {
    require(density >= 0 && density <= kLimitBits, "the density of divisors is impossible");
    const double expected = density * double(count);
    return size_t(expected + 4 * std::sqrt(expected));
  }

  const size_t room_;
  std::vector<u32> sizes_;
  const std::unique_ptr<Record[]> records_;
  std::vector<std::vector<Record>> overflows_;
  std::mutex adding_;
};

}  // namespace helfgott
