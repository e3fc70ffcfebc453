// A prime p strikes the wheel in cycles of p bytes. Cycle c holds the eight multiples p (30 c + k),
// whose masks depend only on p mod 30. With that fixed when compiling, a whole cycle is eight
// instructions, and needs no wheel state.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "classical/stages.hpp"
#include "classical/wheel.hpp"

namespace helfgott {

// A prime is held as p / 30 in the high half of a word, and the start of its next cycle in the low
// half. There is a list for each residue.
using Strikers = std::array<std::vector<u64>, 8>;

inline u64 striker(u32 p, i64 start) { return u64{p / 30} << 32 | u64(start); }

// Calls visit(residue, list), with the residue as a constant.
template <class Visit, size_t... spoke>
void for_each_residue(Strikers& lists, Visit visit, std::index_sequence<spoke...>) {
  (visit(std::integral_constant<u32, kSpokes[spoke]>(), lists[spoke]), ...);
}

template <class Visit>
void for_each_residue(Strikers& lists, Visit visit) {
  for_each_residue(lists, visit, std::make_index_sequence<8>());
}

constexpr u8 mask_without(u32 n) { return u8(~(1 << kWheel.bit[n % 30])); }

// Where a cycle's multiples lie beyond (p / 30) k, and their masks, for each residue of p.
struct CycleTables {
  u8 carry[30][8] = {}, mask[30][8] = {};
  constexpr CycleTables() {
    for (const u32 residue : kSpokes)
      for (u32 i = 0; i < 8; ++i) {
        carry[residue][i] = u8(residue * kSpokes[i] / 30);
        mask[residue][i] = mask_without(residue * kSpokes[i]);
      }
  }
};
inline constexpr CycleTables kCycle;

// Strikes the part of a cycle that is in the span. A branch for each multiple would be
// unpredictable, so those outside go to a spare byte.
inline void strike_clipped(const WheelSpan& span, i64 start, u32 p) {
  const size_t turns = p / 30, residue = p % 30, count = span.count;
  u8 spare[8] = {};
  const size_t bytes = reinterpret_cast<size_t>(span.bytes), away = reinterpret_cast<size_t>(spare);
#pragma GCC unroll 8
  for (size_t i = 0; i < 8; ++i) {
    const size_t at = start + turns * kSpokes[i] + kCycle.carry[residue][i];
    const size_t inside = -size_t{at < count};
    *reinterpret_cast<u8*>(((bytes + at) & inside) | ((away + i) & ~inside)) &=
        kCycle.mask[residue][i];
  }
}

// Lists primes above 30, each at the first cycle that starts in the span and whose number is a
// multiple of `group`, and strikes what lies before that. A prime begins with the cycle of its
// square, which spares the prime itself.
inline Strikers start_cycles(const WheelSpan& span, const u32* begin, const u32* end, u32 group) {
  Strikers lists;
  for (auto& list : lists) list.reserve((end - begin) / 7 + 2 * kLanes);
  for (; begin != end; ++begin) {
    const u32 p = *begin;
    const u64 square_cycle = u64{p / 30} * p;
    if (square_cycle >= span.first + span.count) break;
    const bool begun = square_cycle < span.first;
    const i64 least = begun ? 1 - i64{p} : i64(square_cycle - span.first);
    const i64 start =
        begun ? to_multiple(span.first, group * p) : least + to_multiple(square_cycle, group * p);
    for (i64 early = start - p; early >= least; early -= p) strike_clipped(span, early, p);
    lists[kWheel.bit[p % 30]].push_back(striker(p, start));
  }
  return lists;
}

// Strikes what is left: the cycles that the end of the span cuts short.
inline void finish_cycles(const WheelSpan& span, const Strikers& lists) {
  for (size_t spoke = 0; spoke < 8; ++spoke)
    for (const u64 state : lists[spoke]) {
      const u32 p = 30 * u32(state >> 32) + kSpokes[spoke];
      for (size_t start = u32(state); start < span.count; start += p)
        strike_clipped(span, start, p);
    }
}

}  // namespace helfgott
