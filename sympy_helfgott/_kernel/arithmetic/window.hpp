// What all stages share: the window being sieved, its memory, and batches of hits.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <stdexcept>

#if defined(__linux__)
#include <sys/mman.h>
#endif

#include "arithmetic/integers.hpp"
#include "arithmetic/simd.hpp"

namespace helfgott {

// The arguments for exactness rest on these conditions, so they hold in every build.
inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

// The integers a + offset for 0 <= offset < width.
struct Window {
  u128 a;
  u64 width;

  Window(u128 start, u64 size) : a(start), width(size) {
    require(size >= 1 && size <= u64{1} << 40, "a window holds from 1 to 2^40 integers");
    require(start >= 1 && start <= kLimit - size, "a window lies between 1 and 2^120");
  }
  u128 end() const { return a + width; }
  void check(u64 lo, u64 hi) const { require(lo <= hi && hi <= width, "a span leaves its window"); }
};

// How far from n the next multiple of m is.
inline u64 to_multiple(u128 n, u64 m) {
  // Below 2^52 a quotient of doubles cannot round up to the next integer, and is much quicker.
  const u64 rest = n >> 64         ? u64(n % m)
                   : (n | m) >> 52 ? u64(n) % m
                                   : u64(n) - m * i64(double(i64(n)) / double(i64(m)));
  return rest ? m - rest : 0;
}

// Calls visit(power, first offset, step) for each power of p, from the square on, that divides a
// number in [start, start + count). The step is the power, capped at the count.
template <class Visit>
void for_each_power(u64 p, u128 start, u64 count, Visit visit) {
  for (u128 power = p; !__builtin_mul_overflow(power, p, &power) && power < start + count;) {
    const u128 first =
        power >> 64 ? power - 1 - (start - 1) % power : to_multiple(start, u64(power));
    if (first >= count) return;  // then no higher power does
    visit(power, u64(first), u64(std::min<u128>(power, count)));
  }
}

// divisors[i] divides a + offsets[i], which lies in the window. Both arrays have room for kMost.
struct Hits {
  static constexpr size_t kMost = 1024;
  const u64* offsets;
  const u64* divisors;
  size_t count;
};
using Sink = std::function<void(const Hits&)>;
// For offsets below 2^31, in an array of the same room.
using NarrowSink = std::function<void(const u32* offsets, size_t count)>;

// Hits land all over a wide array. Fetching this many ahead hides the cache misses.
constexpr size_t kLookAhead = 32;

// Uninitialised memory. Wide arrays ask for huge pages, which spare most address translations.
template <class T>
std::unique_ptr<T[]> allocate(size_t count) {
  std::unique_ptr<T[]> memory(new T[count]);
#if defined(MADV_HUGEPAGE)
  constexpr size_t kHuge = size_t{1} << 21;
  const size_t bytes = count * sizeof(T), skip = -reinterpret_cast<size_t>(memory.get()) % kHuge;
  if (bytes >= skip + kHuge)
    madvise(reinterpret_cast<char*>(memory.get()) + skip, (bytes - skip) / kHuge * kHuge,
            MADV_HUGEPAGE);
#endif
  return memory;
}

// Clears bits of an array that other threads clear too. Bits are numbered 8 * byte + bit. Most are
// clear already, so it reads first, and locks only the rest. Calls won(i) if this very call
// cleared bits[i].
template <class Won>
void clear_bits(u8* bytes, const u64* bits, size_t count, Won won) {
  u64 open[Hits::kMost];
  size_t opened = 0;
  for (size_t i = 0; i < count; i += kLanes) {
    if (i + kLookAhead + kLanes <= count)
      for (int lane = 0; lane < kLanes; ++lane)
        __builtin_prefetch(bytes + bits[i + kLookAhead + lane] / 8, 0, 2);
    const Words index = i + lane_numbers(), used = Words(index < count),
                bit = load(bits + i) & used;
    const Words set = gather(bytes, bit >> 3) >> (bit & 7) & used & 1;
    opened += compress(open + opened, index, below(Words{}, set));
  }
  for (size_t j = 0; j < opened; ++j) {
    const u64 bit = bits[open[j]];
    const u8 mask = u8(1 << bit % 8);
    if (__atomic_fetch_and(bytes + bit / 8, u8(~mask), __ATOMIC_RELAXED) & mask) won(open[j]);
  }
}

}  // namespace helfgott
