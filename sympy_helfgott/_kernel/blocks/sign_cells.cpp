#include "blocks/sign_cells.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "blocks/strides.hpp"
#include "classical/divider.hpp"
#include "classical/multiples.hpp"
#include "classical/patterns.hpp"
#include "classical/wheel.hpp"

namespace helfgott {
namespace {

constexpr size_t kNearCells = kCachedCells / 10;  // a segment for the first level of cache

const std::array<u8, 256> kLogarithms = [] {
  std::array<u8, 256> table;
  for (int i = 0; i < 256; ++i) table[i] = u8(256 * std::log2(1 + i / 256.0));
  return table;
}();

// Off by at most 1 below 512, where the table sees every bit, and by less than 2.5 above.
u16 weight_of(u64 p) {
  const int zeros = __builtin_clzll(p);
  return u16(256 * (63 - zeros) + kLogarithms[p << zeros >> 55 & 255]) | 1;
}

// Each pattern holds the prime powers that divide its period. Only the first has squares, so that
// patterns can be added.
constexpr u32 kPeriods[] = {32 * 27 * 25, 7 * 11 * 13 * 17, 19 * 23 * 29, 31 * 37 * 41, 43 * 47};

const Patterns<u16>& kPatterns = []() -> auto& {
  auto& patterns = *new Patterns<u16>;  // never freed: a daemon thread may sieve during exit
  for (const u32 period : kPeriods) {
    std::vector<u16> cells(period);
    for (u32 p = 2, rest = period; rest > 1; ++p)
      for (u32 power = p; rest % p == 0; rest /= p, power *= p)
        for (u32 i = 0; i < period; i += power)
          cells[i] = u16(cells[i] + weight_of(p)) | (power > p ? kSquare : 0);
    patterns.add(cells);
  }
  return patterns;
}();

// The multiples of the higher powers of primes, which add a weight and set the top bit.
struct Powers {
  struct Power {
    u32 next, step;
    u16 weight;
  };
  std::vector<Power> powers;

  // The cells begin at the offset `origin`.
  void strike(u16* cells, size_t origin, size_t end) {
    for (Power& power : powers) {
      const auto [next, step, weight] = power;
      size_t at = next;
      for (; at < end; at += step) cells[at - origin] = u16(cells[at - origin] + weight) | kSquare;
      power.next = u32(at);
    }
  }
};

// Keeps those of some ascending primes whose square may divide a number of the stretch, and returns
// how many they are. The array has room for a vector more.
size_t keep_with_squares(const Window& stretch, u64* primes, size_t count) {
  if (primes[count - 1] >> 25) return count;  // the divider stops at 2^50
  const Divider divider(stretch.a, primes[0] * primes[0]);
  std::fill_n(primes + count, kLanes, primes[0]);
  size_t kept = 0;
  for (size_t i = 0; i < count; i += kLanes) {
    const Words p = load(primes + i);
    const unsigned inside = below(divider.to_multiple(p * p), Words{} + stretch.width);
    kept += compress(primes + kept, p, inside & first_lanes(count - i));
  }
  return kept;
}

template <int kStreams>
void fill_cells(u128 start, size_t count, u32 last, u16* cells, size_t room, const CellSink& sink) {
  StrideTier<kStreams> near(kNearCells), far(kCachedCells);
  const u64 most_tiered =
      room < count ? last : std::min<u64>(kLastCachedCell, count / kManyMultiples);
  const u64 last_tiered = std::max<u64>(kLastStampedCell, std::min<u64>(last, most_tiered));
  for_each_prime(kLastStampedCell + 1, last_tiered + 1, [&](u64 p) {
    (p <= kNearCells / 12 ? near : far).add(stride_of<kStreams>(u32(p), start, weight_of(p)));
  });
  Powers frequent, rare;
  list_primes(2, last + 1, [&](u64* primes, size_t size) {
    size = keep_with_squares({start, count}, primes, size);
    for (size_t i = 0; i < size; ++i)
      for_each_power(primes[i], start, count, [&, p = primes[i]](u128 power, u64 first, u64 step) {
        if (power <= kPeriods[0] && kPeriods[0] % u32(power) == 0) return;  // a pattern has it
        if (kStreams == 3 && power > u128(p) * p) return;
        (step <= kNearCells / 4 ? frequent : rare)
            .powers.push_back({u32(first), u32(step), weight_of(p)});
      });
  });

  std::vector<size_t> phases = kPatterns.phases(start);
  for (size_t origin = 0; origin < count; origin += room) {
    const size_t limit = std::min(count, origin + room);
    const auto add = [cells, origin](size_t at, u32 weight) { cells[at - origin] += u16(weight); };
    for (size_t begin = origin, end; begin < limit; begin = end) {
      end = std::min(count, begin + kNearCells);
      kPatterns.stamp(cells + (begin - origin), end - begin, phases, 0,
                      [](Register x, Register y) { return x + y; });
      near.strike(end, end == count, add);
      frequent.strike(cells, origin, end);
      far.strike(end, end == count, add);
    }
    strike_primes<kStreams>(
        last_tiered + 1, last + 1, start, count, [](u64 p) { return weight_of(p); }, add);
    rare.strike(cells, origin, limit);
    sink(cells, origin, limit);
  }
}

}  // namespace

void sieve_cells(u128 start, size_t count, u32 last, bool mobius, u16* cells, size_t room,
                 const CellSink& sink) {
  require(count < u64{1} << 28 && last >= kLastStampedCell && last < 1 << 28,
          "a span of cells is too long, or its bound out of range");
  require(room >= count || (room == kCachedCells && last <= kLastCachedCell),
          "there are too few cells");
  if (count == 0) return;
  // Of four multiples in a row, one is divisible by 4. Its Möbius value is known to be 0.
  const auto fill = mobius ? fill_cells<3> : fill_cells<4>;
  // Primes with only a few multiples are quicker a vector at a time.
  const u32 strided =
      room < count ? last : std::min(last, std::max(kLastStampedCell, u32(count / 4)));
  fill(start, count, strided, cells, room, [&](const u16* filled, size_t begin, size_t end) {
    if (strided < last) strike_cells({start, count}, strided + 1, last + 1, false, cells);
    sink(filled, begin, end);
  });
}

void strike_cells(const Window& stretch, u64 lo, u64 hi, bool shared, u16* cells) {
  require(lo > kLastStampedCell, "the least primes are stamped");
  const auto add = [=](u64 offset, u16 weight) {
    if (shared)
      __atomic_fetch_add(&cells[offset], weight, __ATOMIC_RELAXED);
    else
      cells[offset] += weight;
  };
  find_multiples(stretch, lo, hi, [&](const Hits& hits) {
    for (size_t i = 0; i < hits.count; ++i) {
      if (i + kLookAhead < hits.count) __builtin_prefetch(&cells[hits.offsets[i + kLookAhead]], 1);
      add(hits.offsets[i], weight_of(hits.divisors[i]));
    }
  });
  list_primes(lo, hi, [&](u64* primes, size_t size) {
    size = keep_with_squares(stretch, primes, size);
    for (size_t i = 0; i < size; ++i)
      for_each_power(primes[i], stretch.a, stretch.width, [&](u128, u64 offset, u64 step) {
        for (; offset < stretch.width; offset += step) {
          add(offset, weight_of(primes[i]));
          __atomic_fetch_or(&cells[offset], kSquare, __ATOMIC_RELAXED);
        }
      });
  });
}

}  // namespace helfgott
