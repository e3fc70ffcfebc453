// The smallest primes are stamped in from patterns. Every other prime p strikes in cycles of p
// bytes, each with eight multiples whose masks depend only on p mod 30. A cycle is struck once the
// segment that holds its end is reached, so the inner loop is unrolled and has no wheel state.
#include "classical/wheel.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "classical/patterns.hpp"

namespace helfgott {
namespace {

// Strikes the multiples of p in the cycle that starts at `start`, as far as they are in the array.
void strike_clipped(u8* bytes, size_t count, i64 start, u32 p) {
  for (const u32 k : kSpokes) {
    const u64 at = start + u64{p} * k / 30;
    if (at < count) bytes[at] &= u8(~(1 << kWheel.bit[p % 30 * k % 30]));
  }
}

constexpr u32 kLastStamped = 167;
// The primes of each pattern; 0 fills a row.
constexpr u32 kStamped[][4] = {{7, 11, 13, 17}, {19, 23, 29}, {31, 167}, {37, 163}, {41, 157},
                               {43, 151},       {47, 149},    {53, 139}, {59, 137}, {61, 131},
                               {67, 127},       {71, 113},    {73, 109}, {79, 107}, {83, 103},
                               {89, 101},       {97}};

const Patterns<u8>& kPatterns = []() -> auto& {
  auto& patterns = *new Patterns<u8>;  // never freed: a daemon thread may sieve during exit
  for (const auto& primes : kStamped) {
    size_t period = 1;
    for (const u32 p : primes) period *= std::max(p, 1u);
    std::vector<u8> bytes(period, 0xff);
    for (const u32 p : primes)
      for (size_t start = 0; p && start < period; start += p)
        strike_clipped(bytes.data(), period, start, p);
    patterns.add(bytes);
  }
  return patterns;
}();

struct Striker {
  u32 turns;  // p / 30
  u32 start;  // of its next cycle
};

// Strikes every cycle that ends at or before `end`, for primes that are kSpokes[spoke] mod 30.
template <size_t spoke>
void strike_cycles(u8* bytes, size_t end, std::vector<Striker>& strikers) {
  constexpr u32 residue = kSpokes[spoke];
  for (Striker& striker : strikers) {
    const size_t turns = striker.turns, p = 30 * turns + residue;
    size_t start = striker.start;
    for (; start + p <= end; start += p) {
#pragma GCC unroll 8
      for (const u32 k : kSpokes)
        bytes[start + turns * k + residue * k / 30] &= u8(~(1 << kWheel.bit[residue * k % 30]));
    }
    striker.start = u32(start);
  }
}

// Primes up to `largest` pass over segments of one size, chosen to fit a level of cache.
struct Tier {
  u32 largest;
  size_t segment;
  std::array<std::vector<Striker>, 8> spokes = {};

  template <size_t... spoke>
  void strike(u8* bytes, size_t end, std::index_sequence<spoke...>) {
    (strike_cycles<spoke>(bytes, end, spokes[spoke]), ...);
  }
};

}  // namespace

void sieve_wheel(u8* bytes, size_t count, u128 first, u32 bound) {
  require(count < size_t{1} << 30 && bound < u32{1} << 30, "a span of the wheel is too long");
  Tier tiers[] = {{12 << 10, 20 << 10}, {256 << 10, 320 << 10}, {bound, 2560 << 10}};
  std::vector<size_t> phases = kPatterns.phases(first);

  // The first cycle of a prime may begin before the array, and is struck last.
  std::vector<Striker> early;
  for_each_prime(kLastStamped + 1, u64{bound} + 1, [&](u64 p) {
    const u64 square_cycle = p / 30 * p;  // starting here spares p itself
    if (square_cycle >= first + count) return;
    const u32 start = u32(square_cycle >= first ? square_cycle - first : to_multiple(first, p));
    if (square_cycle < first) early.push_back({u32(p), start});
    Tier* tier = tiers;
    while (p > tier->largest) ++tier;
    tier->spokes[kWheel.bit[p % 30]].push_back({u32(p / 30), start});
  });

  for (size_t begin = 0, end; begin < count; begin = end) {
    end = std::min(count, begin + tiers[0].segment);
    kPatterns.stamp(bytes + begin, end - begin, phases, ~u64{0},
                    [](Register x, Register y) { return x & y; });
    for (Tier& tier : tiers)
      if (end == count || end % tier.segment == 0)
        tier.strike(bytes, end, std::make_index_sequence<8>());
  }

  for (const auto [p, start] : early) strike_clipped(bytes, count, i64{start} - p, p);
  for (const Tier& tier : tiers)
    for (size_t spoke = 0; spoke < 8; ++spoke)
      for (const auto [turns, start] : tier.spokes[spoke])
        strike_clipped(bytes, count, start, 30 * turns + kSpokes[spoke]);

  if (first > kLastStamped / 30) return;
  for (const auto& primes : kStamped)
    for (const u32 p : primes)
      if (p && p / 30 - first < count) bytes[p / 30 - first] |= u8(1 << kWheel.bit[p % 30]);
  if (first == 0 && count) bytes[0] &= 0xfe;
}

void list_primes(u64 lo, u64 hi, const std::function<void(u64*, size_t)>& receive) {
  if (lo >= hi) return;
  const u64 first = lo / 30, base = 30 * first;
  std::vector<u8> bytes((hi - base) / 30 + 8);
  sieve_wheel(bytes.data(), bytes.size() - 7, first, u32(isqrt(hi - 1)));

  std::vector<u64> batch(Hits::kMost + kLanes);
  u64* const primes = batch.data();
  size_t count = 0;
  for (const u64 p : {2, 3, 5})
    if (lo <= p && p < hi) primes[count++] = p;
  for_each_word(bytes.data(), lo - base, hi - base, [&](u64 word, u64 position) {
    if (count > Hits::kMost - 64) receive(primes, std::exchange(count, 0));
    // Eight at a time, whether they are there or not: a loop of even length is predicted.
    u64* next = primes + count;
    count += __builtin_popcountll(word);
    do {
#pragma GCC unroll 8
      for (int i = 0; i < 8; ++i, word &= word - 1)
        *next++ = base + position + kWheel.value[__builtin_ctzll(word | u64{1} << 63)];
    } while (word);
  });
  if (count) receive(primes, count);
}

}  // namespace helfgott
