// Primes whose cycle is about as long as a cache. They sweep the span an octave of sizes at a time,
// in steps no longer than the shortest cycle, so the bytes in use are as few as they can be.
// Whether a prime has a cycle due in a step is unpredictable. So vectors pick out those that have,
// and then these strike without a branch.
#include "classical/cycles.hpp"

namespace helfgott {
namespace {

// Strikes one cycle of each prime whose cycle ends at or before `end`.
template <u32 residue>
void strike_due(u8* bytes, size_t end, std::vector<u64>& strikers) {
  constexpr size_t kBatch = 256;
  u64 due[kBatch + kLanes];
  u64* const states = strikers.data();
  const size_t size = strikers.size();
  for (size_t begin = 0; begin < size; begin += kBatch) {
    size_t count = 0;
    for (size_t i = begin; i < std::min(size, begin + kBatch); i += kLanes) {
      const Words state = load(states + i), turns = state >> 32;
      const Words p = 30 * turns + residue;
      const SignedWords ends = SignedWords((state & 0xffff'ffff) + p) <= i64(end);
      count += compress(due + count, state, negative(Words(ends)));
      store(states + i, state + (p & Words(ends)));
    }
    for (size_t i = 0; i < count; ++i) {
      u8* const cycle = bytes + u32(due[i]);
      const size_t turns = due[i] >> 32;
#pragma GCC unroll 8
      for (const u32 k : kSpokes) cycle[turns * k + residue * k / 30] &= mask_without(residue * k);
    }
  }
}

void sweep(const WheelSpan& span, const u32* begin, const u32* end) {
  Strikers lists = start_cycles(span, begin, end, 1);
  for (auto& list : lists)  // whole vectors, filled up with primes that are never due
    while (list.size() % kLanes) list.push_back(striker(0, span.count));
  for (size_t done = 0; done < span.count;) {
    const size_t from = done;
    done = std::min<size_t>(span.count, done + *begin);
    for (size_t at = from; at < done; at += 64) __builtin_prefetch(span.bytes + at, 0, 2);
    for_each_residue(lists, [&](auto residue, std::vector<u64>& strikers) {
      strike_due<residue()>(span.bytes, done, strikers);
    });
  }
  finish_cycles(span, lists);
}

}  // namespace

void strike_medium_primes(const WheelSpan& span, const u32* begin, const u32* end) {
  while (begin != end) {
    const u32* const next = std::upper_bound(begin, end, 2 * *begin);
    sweep(span, begin, next);
    begin = next;
  }
}

}  // namespace helfgott
