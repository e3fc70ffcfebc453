#include "classical/wheel.hpp"

#include <algorithm>
#include <utility>

#include "classical/stages.hpp"

namespace helfgott {
namespace {

// For each byte: how many bits it has, and their residues, four to a word.
struct Expansions {
  u64 residues[2][256] = {};
  u8 count[256] = {};
  constexpr Expansions() {
    for (u32 byte = 0; byte < 256; ++byte)
      for (u32 bit = 0; bit < 8; ++bit)
        if (byte >> bit & 1) {
          residues[count[byte] / 4][byte] |= u64{kSpokes[bit]} << count[byte] % 4 * 16;
          ++count[byte];
        }
  }
};
constexpr Expansions kExpansions;

constexpr size_t kMostExpanded = (1 << 16) / 30;  // bytes whose offsets fit 16 bits

// Writes the offsets that the set bits stand for, from `origin` on, and returns their number. It
// writes four at a time, whether they are there or not, and few bytes hold more.
size_t expand(const u8* bytes, size_t size, u64 origin, u16* offsets) {
  constexpr u64 kEach = 0x0001'0001'0001'0001;
  size_t count = 0;
  u64 base = origin * kEach;
#pragma GCC unroll 4
  for (size_t at = 0; at < size; ++at, base += 30 * kEach) {
    const u8 byte = bytes[at];
    const size_t found = kExpansions.count[byte];
    const u64 first = base + kExpansions.residues[0][byte];
    std::memcpy(offsets + count, &first, sizeof first);
    if (__builtin_expect(found > 4, 0)) {
      const u64 second = base + kExpansions.residues[1][byte];
      std::memcpy(offsets + count + 4, &second, sizeof second);
    }
    count += found;
  }
  return count;
}

}  // namespace

void sieve_wheel(u8* bytes, size_t count, u128 first, u32 bound) {
  require(count < size_t{1} << 30 && bound < u32{1} << 30, "a span of the wheel is too long");
  const WheelSpan span = {bytes, count, first};
  stamp_tiny_primes(span);
  if (bound <= kLastStamped || count == 0) return;

  // A prime that has only a few whole cycles in the span counts as large.
  const u32 cycling = u32(std::clamp<size_t>(count / 8, kLastStamped, kLastMedium));
  std::vector<u32> primes;
  for_each_prime(kLastStamped + 1, std::min(bound, cycling) + 1,
                 [&](u64 p) { primes.push_back(u32(p)); });
  const u32 *const begin = primes.data(), *const end = begin + primes.size();
  const u32* const middle = std::upper_bound(begin, end, kLastSmall);
  strike_small_primes(span, begin, middle);
  strike_medium_primes(span, middle, end);
  if (cycling < bound) strike_large_primes(span, cycling + 1, u64{bound} + 1);
}

u64 count_bits(const u8* bytes, u64 lo, u64 hi) {
  if (lo >= hi) return 0;
  const size_t begin = lo / 30, words = (hi / 30 - begin) / 8;
  u64 total = 0;
#pragma GCC unroll 4
  for (size_t i = 0; i < words; ++i) {
    u64 word;
    std::memcpy(&word, bytes + begin + 8 * i, sizeof word);
    total += __builtin_popcountll(word);
  }
  for_each_word(bytes, 30 * (begin + 8 * words), hi,
                [&](u64 word, u64) { total += __builtin_popcountll(word); });
  return total - __builtin_popcount(bytes[begin] & kWheel.before[lo % 30]);
}

void list_primes(u64 lo, u64 hi, const std::function<void(u64*, size_t)>& receive) {
  if (lo >= hi) return;
  const u64 first = lo / 30;
  const size_t size = hi / 30 - first + 1;
  const std::unique_ptr<u8[]> array(new u8[whole_words(size)]);
  u8* const bytes = array.get();
  sieve_wheel(bytes, whole_words(size), first, u32(isqrt(hi - 1)));
  bytes[0] &= u8(~kWheel.before[lo % 30]);
  bytes[size - 1] &= kWheel.before[hi % 30];

  alignas(Words) u64 primes[Hits::kMost + kLanes];
  u16 offsets[Hits::kMost];
  size_t count = 0;
  if (first == 0)
    for (const u16 p : {2, 3, 5})
      if (lo <= p && p < hi) offsets[count++] = p;
  for (size_t begin = 0, at = 0; at < size; begin = at, count = 0) {
    const size_t end = std::min(size, begin + kMostExpanded);
    while (at < end && count < Hits::kMost * 3 / 4) {
      const size_t run = std::min(end - at, (Hits::kMost - count) / 8);
      count += expand(bytes + at, run, 30 * (at - begin), offsets + count);
      at += run;
    }
    for (size_t i = 0; i < count; ++i) primes[i] = 30 * (first + begin) + offsets[i];
    if (count) receive(primes, count);
  }
}

}  // namespace helfgott
