// Primes with several cycles in a segment that fits the first level of cache. A cycle is struck
// once the segment that holds its end is reached. The time goes on the stores alone, so the
// smallest primes take seven cycles at once, and leave out the eight multiples of 7 in them.
#include "classical/cycles.hpp"

namespace helfgott {
namespace {

constexpr u32 kLastGrouped = 3000;

// Strikes cycle c of a group, and returns where the next begins.
template <u32 residue, u32 group, u32 c>
[[gnu::always_inline]] inline u8* strike_in_group(u8* cycle, size_t turns) {
#pragma GCC unroll 8
  for (const u32 k : kSpokes)
    if (group == 1 || (30 * c + k) % 7)
      cycle[turns * k + residue * k / 30] &= mask_without(residue * k);
  cycle += 30 * turns + residue;
  asm("" : "+r"(cycle));  // or the compiler keeps 48 offsets, and spills most of them
  if constexpr (c + 1 < group) return strike_in_group<residue, group, c + 1>(cycle, turns);
  return cycle;
}

template <u32 residue, u32 group>
[[gnu::noinline]] void strike_groups(u8* bytes, size_t end, std::vector<u64>& strikers) {
  for (u64& state : strikers) {
    const size_t turns = state >> 32, length = group * (30 * turns + residue);
    u8* cycle = bytes + u32(state);
    for (i64 left = i64(end) - u32(state); (left -= length) >= 0;)
      cycle = strike_in_group<residue, group, 0>(cycle, turns);
    state = turns << 32 | (cycle - bytes);
  }
}

template <u32 group>
void sweep(const WheelSpan& span, const u32* begin, const u32* end) {
  constexpr size_t kSegment = (group == 1 ? 26 : 18) << 10;  // a group reaches further back
  if (begin == end) return;
  Strikers lists = start_cycles(span, begin, end, group);
  for (size_t done = 0; done < span.count;) {
    done = std::min<size_t>(span.count, done + kSegment);
    for_each_residue(lists, [&](auto residue, std::vector<u64>& strikers) {
      strike_groups<residue(), group>(span.bytes, done, strikers);
    });
  }
  finish_cycles(span, lists);
}

}  // namespace

void strike_small_primes(const WheelSpan& span, const u32* begin, const u32* end) {
  // Groups that the ends of the span cut short are slow, so there must be many whole ones.
  const u32* const middle =
      std::upper_bound(begin, end, std::min<size_t>(kLastGrouped, span.count / 256));
  sweep<7>(span, begin, middle);
  sweep<1>(span, middle, end);
}

}  // namespace helfgott
