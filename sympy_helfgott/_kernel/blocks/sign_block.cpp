// Write n = s * r, where s holds the primes up to a bound B. A cell sums a weight for each prime of
// s, with multiplicity, and its top bit says that a square divides n. Weights are odd, so the low
// bit is the parity of the number of primes. Each is within log2(p) of 256 log2(p), so
//     255 log2(s)  <=  sum  <=  257 log2(s)  <  2^15.
//
// For the Möbius function the sum may fall short where the top bit is set, and is not used there.
//
// Is r > 1? Let 2^j <= n < 2^(j+1). If r = 1 the sum is at least 255 j. Otherwise r >= 53, and the
// sum is at most 257 (j - 4.5) + 1, which is less because j <= 120.
//
// Is r composite? Not if B reaches the square root. Otherwise B^3 >= 2b, so r is 1, a prime, or a
// product of two primes, and then s < b / B^2. Call a number marked if its sum is at most
// 257 log2(b / B^2) + 1. That takes in all of those, and every marked number has
// s <= 1.25 b / B^2 <= 0.625 B, hence r >= 0.4 B^2 as b <= 2a. A hit is a divisor m: a prime from B
// to the classical bound, or one that the lattice reports from there on. All have
// B - 5 < m < sqrt(b) + 6, and for B >= 64 that puts m between s and r. So a hit on a marked
// number shares a proper factor with r, which is therefore composite; and a composite r gets the
// hit of its smaller prime. One bit a number decides, with no division.
//
// So above the cube root a prime only sets bits, which lie 16 times closer together than cells. The
// bit of a number that is not marked means nothing, and hits may come in any order, or twice.
#include "blocks/sign_block.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "blocks/strides.hpp"
#include "classical/multiples.hpp"
#include "classical/patterns.hpp"
#include "classical/wheel.hpp"
#include "lattice/lattice.hpp"
#include "single/primality.hpp"

namespace helfgott {
namespace {

constexpr u16 kSquare = 1 << 15;

// Segments for the first and the second level of cache.
constexpr size_t kNearCells = 12 << 10, kFarCells = 10 * kNearCells, kNearBits = 160 << 10;
constexpr u64 kCachedBits = 1 << 24;  // hits on more than these are fetched ahead

// Cells are read a vector at a time, so there are that many to spare after the window.
constexpr size_t kCells = std::min<size_t>(sizeof(Register) / 2, 16);
using Cells = u16 __attribute__((vector_size(2 * kCells)));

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
constexpr u32 kPeriods[] = {32 * 27 * 25, 7 * 11 * 13, 17 * 19 * 23, 29 * 31, 37 * 41, 43 * 47};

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

// B, or the classical bound if that is less or the window too wide for the argument above.
u64 cell_bound_for(const Window& window, u64 bound) {
  if (window.width > window.a) return bound;
  // 1.26 is above the cube root of 2 by far more than any rounding.
  return std::min(bound, u64(1.26 * std::cbrt(double(window.end()))) + 64);
}

// Rounding both ends of a span up to a word keeps the bits of two threads apart.
u64 word_boundary(const Window& window, u64 offset) {
  return std::min(window.width, (offset + 31) / 32 * 32);
}

// The multiples of the higher powers of primes, which add a weight and set the top bit.
struct Powers {
  struct Power {
    u32 next, step;
    u16 weight;
  };
  std::vector<Power> powers;

  void strike(u16* cells, size_t end) {
    for (Power& power : powers) {
      const auto [next, step, weight] = power;
      size_t at = next;
      for (; at < end; at += step) cells[at] = u16(cells[at] + weight) | kSquare;
      power.next = u32(at);
    }
  }
};

}  // namespace

SignBlock::SignBlock(const Window& sieved, u64 bound, bool shared, bool mobius)
    : window(sieved),
      bound_(std::max<u64>(bound, kLastStamped)),
      cell_bound_(cell_bound_for(window, bound_)),
      shared_(shared),
      mobius_(mobius),
      cells_(allocate<u16>(window.width + kCells)) {
  const u64 B = cell_bound_;
  if (B >= isqrt(window.end() - 1)) return;
  require(B >= 64 && (B >> 41 || u128(B) * B * B >= 2 * window.end()) && window.width <= window.a,
          "the Diophantine stage needs B >= 64, B^3 >= 2b and b <= 2a");
  most_marked_ = u16(257 * std::log2(double(window.end()) / (double(B) * double(B))) + 1);
  bits_ = allocate<u32>(window.width / 32 + 2);
}

void SignBlock::sieve_small(u64 lo, u64 hi, u32 small_bound) {
  window.check(lo, hi);
  require(hi - lo < u64{1} << 28 && small_bound < 1 << 28 && small_bound <= bound_,
          "a span of cells is too long, or its bound too high");
  const u32 last = u32(std::min<u64>(std::max(small_bound, kLastStamped), cell_bound_));
  // Of four multiples in a row, one is divisible by 4. Its Möbius value is known to be 0.
  mobius_ ? fill_cells<3>(lo, hi, last) : fill_cells<4>(lo, hi, last);
  if (!bits_) return;
  lo = word_boundary(window, lo), hi = word_boundary(window, hi);
  mobius_ ? fill_bits<3>(lo, hi, small_bound) : fill_bits<4>(lo, hi, small_bound);
}

template <int kStreams>
void SignBlock::fill_cells(u64 lo, u64 hi, u32 last) {
  const size_t count = hi - lo;
  const u128 start = window.a + lo;
  u16* const cells = &cells_[lo];
  const auto add = [cells](size_t at, u32 weight) { cells[at] += u16(weight); };
  StrideTier<kStreams> near(kNearCells), far(kFarCells);
  Powers frequent, rare;
  const u64 last_tiered =
      std::max<u64>(kLastStamped, std::min<u64>({last, kFarCells / 4, count / kManyMultiples}));
  for_each_prime(kLastStamped + 1, last_tiered + 1, [&](u64 p) {
    (p <= kNearCells / 12 ? near : far).add(stride_of<kStreams>(u32(p), start, weight_of(p)));
  });
  const auto note_powers = [&](u64 p) {
    for_each_power(p, start, count, [&](u128 power, u64 first, u64 step) {
      if (power <= kPeriods[0] && kPeriods[0] % u32(power) == 0) return;  // a pattern has it
      if (mobius_ && power > u128(p) * p) return;
      (step <= kNearCells / 4 ? frequent : rare)
          .powers.push_back({u32(first), u32(step), weight_of(p)});
    });
  };
  for_each_prime(2, last + 1, note_powers);

  std::vector<size_t> phases = kPatterns.phases(start);
  for (size_t begin = 0, end; begin < count; begin = end) {
    end = std::min(count, begin + kNearCells);
    kPatterns.stamp(cells + begin, end - begin, phases, 0,
                    [](Register x, Register y) { return x + y; });
    near.strike(end, end == count, add);
    frequent.strike(cells, end);
    far.strike(end, end == count, add);
  }
  strike_primes<kStreams>(
      last_tiered + 1, last + 1, start, count, [](u64 p) { return weight_of(p); }, add);
  rare.strike(cells, count);
}

template <int kStreams>
void SignBlock::fill_bits(u64 lo, u64 hi, u32 last) {
  if (lo == hi) return;
  const size_t count = hi - lo;
  const u128 start = window.a + lo;
  u32* const words = &bits_[lo / 32];
  const auto set = [words](size_t at, u32 bit) { words[at / 32] |= bit << at % 32; };
  StrideTier<kStreams> near(kNearBits);
  const u64 last_tiered =
      std::max(cell_bound_, std::min<u64>({last, kNearBits / 6, count / kManyMultiples}));
  for_each_prime(cell_bound_ + 1, last_tiered + 1,
                 [&](u64 p) { near.add(stride_of<kStreams>(u32(p), start, 1)); });
  for (size_t begin = 0, end; begin < count; begin = end) {
    end = std::min(count, begin + kNearBits);
    std::fill(words + begin / 32, words + (end + 31) / 32, 0);
    near.strike(end, end == count, set);
  }
  strike_primes<kStreams>(last_tiered + 1, last + 1, start, count, [](u64) { return u16{1}; }, set);
}

void SignBlock::add(u64 offset, u16 weight) {
  if (shared_)
    __atomic_fetch_add(&cells_[offset], weight, __ATOMIC_RELAXED);
  else
    cells_[offset] += weight;
}

void SignBlock::note_square(u64 offset) {
  __atomic_fetch_or(&cells_[offset], kSquare, __ATOMIC_RELAXED);
}

// Sets the bits of the hits, and calls won(i) for each that this very call has set. Locking is
// dear, so it reads first.
template <class Won>
void SignBlock::claim_bits(const Hits& hits, Won won) {
  u32* const words = bits_.get();
  u16 open[Hits::kMost];
  size_t opened = 0;
  for (size_t i = 0; i < hits.count; ++i) {
    const u64 at = hits.offsets[i];
    __builtin_prefetch(words + hits.offsets[std::min(i + kLookAhead, hits.count - 1)] / 32);
    open[opened] = u16(i);
    opened += ~__atomic_load_n(&words[at / 32], __ATOMIC_RELAXED) >> at % 32 & 1;
  }
  for (size_t j = 0; j < opened; ++j) {
    const u64 at = hits.offsets[open[j]];
    u32& word = words[at / 32];
    const u32 bit = u32{1} << at % 32;
    const bool was_set = shared_ ? __atomic_fetch_or(&word, bit, __ATOMIC_RELAXED) & bit
                                 : std::exchange(word, word | bit) & bit;
    if (!was_set) won(open[j]);
  }
}

void SignBlock::set_bits(const Hits& hits) {
  if (shared_) return claim_bits(hits, [](size_t) {});
  u32* const words = bits_.get();
  const u64* const offsets = hits.offsets;
  const auto set = [=](size_t i) { words[offsets[i] / 32] |= u32{1} << offsets[i] % 32; };
  const size_t count = hits.count, ahead = std::min(count, kLookAhead + 16);
  size_t i = 0;
  if (window.width > kCachedBits) {
    for (size_t j = 0; j < ahead; ++j) __builtin_prefetch(words + offsets[j] / 32, 1);
#pragma GCC unroll 4
    for (; i < count - ahead; ++i) __builtin_prefetch(words + offsets[i + ahead] / 32, 1), set(i);
  }
#pragma GCC unroll 4
  for (; i < count; ++i) set(i);
}

void SignBlock::sieve_large(u64 lo, u64 hi, const Sink& also) {
  require(lo > kLastStamped && hi <= bound_ + 1, "large primes lie between 47 and the bound");
  const u64 middle = std::min(hi, std::max(lo, cell_bound_ + 1));
  find_multiples(window, lo, middle, [&](const Hits& hits) {
    for (size_t i = 0; i < hits.count; ++i) {
      if (i + kLookAhead < hits.count) __builtin_prefetch(&cells_[hits.offsets[i + kLookAhead]], 1);
      add(hits.offsets[i], weight_of(hits.divisors[i]));
    }
    if (also) also(hits);
  });
  for_each_prime(lo, middle, [&](u64 p) {
    for_each_power(p, window.a, window.width, [&](u128, u64 offset, u64 step) {
      for (; offset < window.width; offset += step) add(offset, weight_of(p)), note_square(offset);
    });
  });
  if (middle == hi) return;
  find_multiples(window, middle, hi, [&](const Hits& hits) {
    if (bits_) set_bits(hits);
    if (also) also(hits);
  });
}

u64 SignBlock::square_cofactors() const {
  return mobius_ ? u64((window.end() - 1) / (u128(cell_bound_ + 1) * (cell_bound_ + 1))) + 1 : 1;
}

void SignBlock::sieve_squares(u64 lo, u64 hi) {
  require(lo >= 1 && hi <= square_cofactors(), "a cofactor of a square is out of range");
  // The margin of 2^-49 covers sixteen roundings where there are seven, so no s with a square in
  // the window is passed over.
  const double low = std::sqrt(double(window.a)) * (1 - 0x1p-49);
  const double high = std::sqrt(double(window.end())) * (1 + 0x1p-49);
  for (u64 first = lo; first < hi; first += kLanes) {
    Reals scale = to_reals(first + lane_numbers());
    for (int lane = 0; lane < kLanes; ++lane) scale[lane] = 1 / std::sqrt(scale[lane]);
    const Reals top = high * scale;  // `floor` holds below 2^51
    const SignedWords open = (floor(top) >= low * scale) | (top >= 0x1p50);
    if (!any(open)) continue;
    for (u64 s = first; s < std::min(hi, first + kLanes); ++s) {
      if (!open[s - first]) continue;
      const u64 last = isqrt((window.end() - 1) / s);
      for (u64 p = std::max(isqrt((window.a - 1) / s), cell_bound_) + 1; p <= last; ++p)
        note_square(u64(u128(p) * p * s - window.a));  // p need not be prime
    }
  }
}

void SignBlock::mark(u64 lo, u64 hi) {
  window.check(lo, hi);
  require(bits_ != nullptr, "the bound leaves nothing to mark");
  const u16 counted = mobius_ ? 0xffff : kSquare - 1, most = most_marked_;
  const u16* __restrict const cells = cells_.get();
  u8* const bytes = reinterpret_cast<u8*>(bits_.get());
  const u64 end = word_boundary(window, hi);
  for (u64 begin = word_boundary(window, lo); begin < end; begin += 512) {
    u8 flags[512] = {};
    const size_t count = std::min<u64>(512, end - begin);
    for (size_t i = 0; i < count; ++i) flags[i] = u16(cells[begin + i] & counted) > most;
    for (size_t i = 0; i < count; i += 8) {
      u64 eight;
      std::memcpy(&eight, flags + i, 8);
      bytes[(begin + i) / 8] |= u8(eight * 0x0102040810204080 >> 56);  // byte j moves to bit j
    }
  }
}

void SignBlock::sieve_lattice(u64 lo, u64 hi, const Sink& also) {
  require(bits_ != nullptr && lo > bound_, "the Diophantine stage starts above the bound");
  if (!also) {
    find_divisors(window, lo, hi, Sought::kOffsets, [&](const Hits& hits) { set_bits(hits); });
    return;
  }
  find_divisors(window, lo, hi, Sought::kDivisors, [&](const Hits& hits) {
    u64 offsets[Hits::kMost], divisors[Hits::kMost];
    size_t count = 0;
    claim_bits(hits, [&](size_t i) {
      divisors[count] = hits.divisors[i], offsets[count++] = hits.offsets[i];
    });
    also({offsets, divisors, count});
  });
}

void SignBlock::read(u64 lo, u64 hi, i8* __restrict values) const {
  window.check(lo, hi);
  using SignedCells = std::int16_t __attribute__((vector_size(sizeof(Cells))));
  const auto spread_top_bit = [](Cells x) { return Cells(SignedCells(x) >> 15); };
  constexpr u64 kRun = 1024;
  Cells raise;  // a product with this takes bit i to the top of lane i
  for (u64 i = 0; i < kCells; ++i) raise[i] = u16(1 << (15 - i));
  const u16 vanishes = mobius_ ? kSquare : 0, unmarked = most_marked_ + 1;
  const u8* const bytes = reinterpret_cast<const u8*>(bits_.get());
  const u16* const cells = cells_.get();
  while (lo < hi) {
    const int j = bit_length(window.a + lo) - 1;
    const u64 count = u64(std::min<u128>({kRun, hi - lo, (u128{2} << j) - (window.a + lo)}));
    const u16 smooth = u16(255 * j);
    const u64 first = lo - lo % kCells;
    std::int16_t signs[kRun + kCells];
    for (u64 at = first; at < lo + count; at += kCells) {
      Cells cell;
      u16 hits = 0;
      std::memcpy(&cell, cells + at, sizeof cell);
      if (bytes) std::memcpy(&hits, bytes + at / 8, kCells / 8);
      // The top bits say: s has an odd number of primes; r > 1; r is composite.
      const Cells sum = cell & (kSquare - 1);
      const Cells odd = cell << 15 ^ (sum - smooth) ^ ((sum - unmarked) & hits * raise);
      const Cells sign = (spread_top_bit(odd) | 1) & ~spread_top_bit(cell & vanishes);
      std::memcpy(signs + (at - first), &sign, sizeof sign);
    }
    std::copy_n(signs + (lo - first), count, values);
    values += count, lo += count;
  }
}

}  // namespace helfgott
