// Walks runs of consecutive lattice points, and reports those whose product is in the window.
#pragma once

#include <type_traits>
#include <utility>

#include "arithmetic/narrow_lanes.hpp"
#include "arithmetic/window.hpp"

namespace helfgott {

// One run in each lane; it is empty unless its length, read as signed, is positive. From point to
// point the offset mk - a grows by `change`, that falls by `bend`, and m falls by `stride`.
template <class Lanes, bool kDivisors>
struct Runs {
  Lanes length, offset, change, bend;
};
template <>
struct Runs<Words, true> : Runs<Words, false> {
  Words m, stride;
};

// A loop over the length of each run would mispredict its end nearly every time. So all runs of a
// batch take a fixed number of steps, and those that are left go round again.
//
// In lanes of n bits, the width and the distance of any offset from the window must both be at
// most 2^(n-1). Then a point is a hit just if its lane is neither negative nor past the width.
template <class Lanes, bool kDivisors>
class RunWalker {
  using Lane = std::conditional_t<std::is_same_v<Lanes, Words>, u64, u32>;
  using Receiver = std::conditional_t<sizeof(Lane) == 8, Sink, NarrowSink>;
  static constexpr size_t kAcross = sizeof(Lanes) / sizeof(Lane);

 public:
  static constexpr size_t kMost = 64;

  RunWalker(u64 width, const Receiver& sink) : width_(Lane(width)), sink_(sink) {}

  // Takes on runs(0), ..., runs(count - 1), at most kMost of them.
  template <class Source>
  __attribute__((noinline)) void add(size_t count, Source runs) {
    waiting_ = take_steps<sizeof(Lane) == 4 ? 2 : 1>(count, runs, waiting_);
    shorten(kMost / 4);
  }

  // Returns the number of steps that all lanes took.
  u64 finish() {
    shorten(0);
    flush();
    return steps_;
  }

 private:
  __attribute__((noinline)) void shorten(size_t most) {
    while (waiting_ > most)
      waiting_ = take_steps<4>(waiting_, [&](size_t i) { return queue_[i]; }, 0);
  }

  template <int kSteps, class Source>
  size_t take_steps(size_t count, Source source, size_t kept) {
    const Lanes width = Lanes{} + width_;
    size_t hits = hits_;
    for (size_t i = 0; i < count; ++i) {
      if (__builtin_expect(hits > Hits::kMost - kSteps * kAcross, 0))
        hits_ = std::exchange(hits, 0), flush();
      Runs<Lanes, kDivisors> runs = source(i);
#pragma GCC unroll 8
      for (Lane step = 0; step < kSteps; ++step) {
        const unsigned hit = negative((runs.offset - width) & ~runs.offset & (step - runs.length));
        if constexpr (kDivisors) compress(divisors_ + hits, runs.m, hit), runs.m -= runs.stride;
        hits += compress(offsets_ + hits, runs.offset, hit);
        runs.offset += runs.change, runs.change -= runs.bend;
      }
      const bool unfinished = negative(kSteps - runs.length);
      runs.length -= kSteps;
      queue_[kept] = runs;
      kept += unfinished;
    }
    hits_ = hits, steps_ += count * kSteps * kAcross;
    return kept;
  }

  __attribute__((noinline)) void flush() {
    const size_t count = std::exchange(hits_, 0);
    if (count == 0) return;
    if constexpr (sizeof(Lane) == 8)
      sink_({offsets_, kDivisors ? divisors_ : nullptr, count});
    else
      sink_(offsets_, count);
  }

  const Lane width_;
  const Receiver& sink_;
  size_t waiting_ = 0, hits_ = 0;
  u64 steps_ = 0;
  Runs<Lanes, kDivisors> queue_[kMost + kMost / 4];
  Lane offsets_[Hits::kMost], divisors_[kDivisors ? Hits::kMost : 1];
};

}  // namespace helfgott
