// Write n = s * r, where s holds the primes up to the bound B. A cell sums a weight for each prime
// of s, with multiplicity, and its top bit says that a square divides n. Weights are odd, so the
// low bit is the parity of the number of primes. Each is within log2(p) of 256 log2(p), so
//     255 log2(s)  <=  sum  <=  257 log2(s)  <  2^15.
//
// For the Möbius function the sum may fall short where the top bit is set, and is not used there.
//
// Is r > 1? Let 2^j <= n < 2^(j+1). If r = 1 the sum is at least 255 j. Otherwise r >= 53, and the
// sum is at most 257 (j - 4.5) + 1, which is less because j <= 120.
//
// Is r composite? As B^3 >= 2b, r is 1, a prime, or a product of two primes, and then s < b / B^2.
// Mark each number whose sum is at most 257 log2(b / B^2) + 1. That takes in all of those, and
// every marked number has s <= 1.25 b / B^2 <= 0.625 B, hence r >= 0.4 B^2 as b <= 2a. The lattice
// reports only m with B - 5 < m < 1.25 sqrt(b) + 26, and for B >= 64 that puts m between s and r.
// So a hit on a marked number shares a proper factor with r, which is therefore composite; and a
// composite r gets the hit of its smaller prime. One bit a number decides, with no division.
#include "blocks/sign_block.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "classical/multiples.hpp"
#include "classical/patterns.hpp"
#include "classical/wheel.hpp"
#include "lattice/lattice.hpp"
#include "single/primality.hpp"

namespace helfgott {
namespace {

constexpr u16 kSquare = 1 << 15;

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

struct Stride {
  u32 next, step;
  u16 weight;
};

// Steps up to `largest` pass over segments of one size, chosen to fit a level of cache.
struct Tier {
  u32 largest;
  size_t segment;
  std::vector<Stride> primes = {}, powers = {};

  // Of four multiples in a row, one is divisible by 4. Its Möbius value is known to be 0.
  template <bool kMobius>
  void strike(u16* cells, size_t end, size_t start) {
    for (Stride& stride : primes) {
      const size_t step = stride.step;
      const u16 weight = stride.weight;
      size_t at = stride.next;
      size_t places[4];
      for (size_t i = 0; i < 4; ++i) places[i] = (i - (start + at) * step) % 4 * step;
      for (; at + 3 * step < end; at += 4 * step)
        for (size_t i = kMobius; i < 4; ++i) cells[at + places[i]] += weight;
      for (; at < end; at += step) cells[at] += weight;
      stride.next = u32(at);
    }
    for (Stride& stride : powers) {
      const auto [next, step, weight] = stride;
      size_t at = next;
      for (; at < end; at += step) cells[at] = u16(cells[at] + weight) | kSquare;
      stride.next = u32(at);
    }
  }
};

// Primes that strike a segment seldom. Vectors find the few that do, so no branch is mispredicted.
class SparseTier {
 public:
  static constexpr u64 kLargest = (1 << 21) - 1;

  // One word holds, from the top, 30 bits of the next offset, 13 of weight and 21 of the prime.
  void add(u64 next, u64 p, u64 weight) { strides_.push_back(next << 34 | weight << 21 | p); }

  void strike(u16* cells, size_t end) {
    constexpr size_t kBatch = 512;
    while (strides_.size() % kLanes) strides_.push_back(~u64{0});  // these never strike
    u64 due[kBatch + kLanes];
    for (size_t begin = 0; begin < strides_.size(); begin += kBatch) {
      u64* const batch = &strides_[begin];
      const size_t size = std::min(kBatch, strides_.size() - begin);
      const Words limit = Words{} + (u64{end} << 34);
      for (bool again = true; again;) {
        size_t count = 0;
        unsigned still_due = 0;
        for (size_t i = 0; i < size; i += kLanes) {
          const Words stride = load(batch + i);
          const Words next = stride < limit ? stride + (stride << 43 >> 9) : stride;
          count += compress(due + count, stride, below(stride, limit));
          still_due |= below(next, limit);
          store(batch + i, next);
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < count; ++i) cells[due[i] >> 34] += u16(due[i] >> 21 & 0x1fff);
        again = still_due;
      }
    }
  }

 private:
  std::vector<u64> strides_;
};

}  // namespace

SignBlock::SignBlock(const Window& sieved, u64 bound, bool shared, bool mobius)
    : window(sieved),
      bound_(std::max<u64>(bound, kLastStamped)),
      // Above the cube root, so that no larger prime has a cube in the window.
      power_bound_(std::clamp<u64>(u64(2 * std::cbrt(double(window.end()))), kLastStamped, bound_)),
      shared_(shared),
      mobius_(mobius),
      cells_(allocate<u16>(window.width)) {
  if (bound_ >= isqrt(window.end() - 1)) return;
  require(bound >= 64 && (bound >> 41 || u128(bound) * bound * bound >= 2 * window.end()) &&
              window.width <= window.a,
          "the Diophantine stage needs B >= 64, B^3 >= 2b and b <= 2a");
  marks_ = allocate<u8>(window.width / 8 + 8);
}

void SignBlock::sieve_small(u64 lo, u64 hi, u32 small_bound) {
  window.check(lo, hi);
  const u64 count = hi - lo;
  require(count < u64{1} << 29 && small_bound <= SparseTier::kLargest && small_bound <= bound_,
          "a span of cells is too long, or its bound too high");
  const u128 start = window.a + lo;
  Tier tiers[] = {{1 << 10, 12 << 10}, {32 << 10, 192 << 10}};
  SparseTier sparse;
  const auto tier_for = [&](u64 step) -> Tier& { return tiers[step > tiers[0].largest]; };
  for_each_prime(2, u64{std::max(small_bound, kLastStamped)} + 1, [&](u64 p) {
    const u16 weight = weight_of(p);
    if (p > tiers[1].largest)
      sparse.add(to_multiple(start, p), p, weight);
    else if (p > kLastStamped)
      tier_for(p).primes.push_back({u32(to_multiple(start, p)), u32(p), weight});
    if (p > power_bound_) return;
    for_each_power(p, start, count, [&](u128 power, u64 first, u64 step) {
      if (power <= kPeriods[0] && kPeriods[0] % u32(power) == 0) return;  // a pattern has it
      if (mobius_ && power > u128(p) * p) return;
      tier_for(step).powers.push_back({u32(first), u32(step), weight});
    });
  });

  u16* const cells = &cells_[lo];
  std::vector<size_t> phases = kPatterns.phases(start);
  for (size_t begin = 0, end; begin < count; begin = end) {
    end = std::min<size_t>(count, begin + tiers[0].segment);
    kPatterns.stamp(cells + begin, end - begin, phases, 0,
                    [](Register x, Register y) { return x + y; });
    for (Tier& tier : tiers)
      if (end == count || end % tier.segment == 0)
        mobius_ ? tier.strike<true>(cells, end, size_t(start)) : tier.strike<false>(cells, end, 0);
    if (end == count || end % tiers[1].segment == 0) sparse.strike(cells, end);
  }
}

void SignBlock::add(u64 offset, u16 weight) {
  if (shared_)
    __atomic_fetch_add(&cells_[offset], weight, __ATOMIC_RELAXED);
  else
    cells_[offset] += weight;
}

void SignBlock::add_square(u64 offset, u16 weight) {
  add(offset, weight);
  __atomic_fetch_or(&cells_[offset], kSquare, __ATOMIC_RELAXED);
}

void SignBlock::sieve_large(u64 lo, u64 hi, const Sink& also) {
  require(lo > kLastStamped && hi <= bound_ + 1, "large primes lie between 47 and the bound");
  find_multiples(window, lo, hi, Multiples::kAll, [&](const Hits& hits) {
    for (size_t i = 0; i < hits.count; ++i) {
      if (i + kLookAhead < hits.count) __builtin_prefetch(&cells_[hits.offsets[i + kLookAhead]], 1);
      add(hits.offsets[i], weight_of(hits.divisors[i]));
    }
    if (also) also(hits);
  });
  for_each_prime(lo, std::min(hi, power_bound_ + 1), [&](u64 p) {
    for_each_power(p, window.a, window.width, [&](u128, u64 offset, u64 step) {
      for (; offset < window.width; offset += step) add_square(offset, weight_of(p));
    });
  });
}

u64 SignBlock::square_cofactors() const {
  return u64((window.end() - 1) / (u128(power_bound_ + 1) * (power_bound_ + 1))) + 1;
}

void SignBlock::sieve_squares(u64 lo, u64 hi) {
  require(lo >= 1 && hi <= square_cofactors(), "a cofactor of a square is out of range");
  // The margin of 2^-49 covers sixteen roundings where there are seven, so no s with a square in
  // the window is passed over.
  const double low = std::sqrt(double(window.a)) * (1 - 0x1p-49);
  const double high = std::sqrt(double(window.end())) * (1 + 0x1p-49);
  for (u64 s = lo; s < hi; ++s) {
    const double scale = 1 / std::sqrt(double(i64(s)));
    if (double(i64(high * scale)) < low * scale) continue;
    const u64 last = isqrt((window.end() - 1) / s);
    for (u64 p = std::max(isqrt((window.a - 1) / s), power_bound_) + 1; p <= last; ++p) {
      // A prime above the bound is counted with r, so it adds no weight.
      if (is_prime(p, true))
        add_square(u64(u128(p) * p * s - window.a), p <= bound_ ? weight_of(p) : 0);
    }
  }
}

void SignBlock::mark(u64 lo, u64 hi) {
  window.check(lo, hi);
  require(marks_ != nullptr, "the bound leaves nothing to mark");
  const double ratio = double(window.end()) / (double(bound_) * double(bound_));
  const u16 most = u16(257 * std::log2(ratio) + 1);
  const u16 counted = mobius_ ? 0xffff : kSquare - 1;
  const u16* __restrict const cells = cells_.get();
  // Rounding both ends up to a byte keeps the spans of two threads apart.
  const u64 end = std::min(window.width, (hi + 7) / 8 * 8);
  for (u64 begin = (lo + 7) / 8 * 8; begin < end; begin += 512) {
    u8 flags[512] = {};
    const size_t count = std::min<u64>(512, end - begin);
    for (size_t i = 0; i < count; ++i) flags[i] = u16(cells[begin + i] & counted) <= most;
    for (size_t i = 0; i < count; i += 8) {
      u64 eight;
      std::memcpy(&eight, flags + i, 8);
      marks_[(begin + i) / 8] = u8(eight * 0x0102040810204080 >> 56);  // byte j moves to bit j
    }
  }
}

void SignBlock::sieve_lattice(u64 lo, u64 hi, const Sink& also) {
  require(marks_ != nullptr && lo > bound_, "the Diophantine stage starts above the bound");
  const Search search = also ? Search::kDivisors : Search::kOffsets;
  find_divisors(window, lo, hi, search, [&](const Hits& hits) {
    u64 offsets[Hits::kMost], divisors[Hits::kMost];
    size_t count = 0;
    clear_bits(marks_.get(), hits.offsets, hits.count, [&](size_t i) {
      __builtin_prefetch(&cells_[hits.offsets[i]], 1);
      if (also) divisors[count] = hits.divisors[i];
      offsets[count++] = hits.offsets[i];
    });
    for (size_t i = 0; i < count; ++i) ++cells_[offsets[i]];  // only the winner of a mark writes
    if (also) also({offsets, divisors, count});
  });
}

void SignBlock::read(u64 lo, u64 hi, i8* __restrict values) const {
  window.check(lo, hi);
  const u16 vanishes = mobius_ ? kSquare : 0;
  while (lo < hi) {
    const int j = bit_length(window.a + lo) - 1;
    const u64 count = u64(std::min<u128>(hi - lo, (u128{2} << j) - (window.a + lo)));
    const u16* __restrict cells = &cells_[lo];
    const u16 smooth = u16(255 * j);
    for (u64 i = 0; i < count; ++i) {
      const u16 odd = (cells[i] ^ u16(u16(cells[i] & ~kSquare) < smooth)) & 1;
      values[i] = cells[i] & vanishes ? i8{0} : i8(1 - 2 * odd);
    }
    values += count, lo += count;
  }
}

}  // namespace helfgott
