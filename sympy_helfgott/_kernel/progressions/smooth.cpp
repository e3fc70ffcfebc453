// A sieve of logarithms, which is exact. Each power of a prime p up to the bound adds the weight of
// p to the cell of each term that it divides. With lg counted in 256ths of a bit, that weight lies
// between lg p - e and lg p + 1 + e, where e < 2^-20 covers the rounding of doubles. A term n has
// fewer than 120 prime factors. So its cell ends above lg n - 1 if n is smooth. Otherwise a factor
// of at least 2 is missing, and it ends below lg n - 256 + 121. Cells stay below 257 * 120 < 2^15.
//
// Over a run of terms from m to 1.25 m, lg n lies between lg m and lg m + 83. Hence lg m - 8, even
// if off by 2, parts the smooth terms from the others.
#include "progressions/smooth.hpp"

#include <algorithm>
#include <cmath>

#include "classical/wheel.hpp"

namespace helfgott {
namespace {

constexpr double kUnits = 256;
constexpr u32 kSmallSegment = 1 << 13, kSegment = 1 << 17;  // cells that fit the first two caches
constexpr u32 kSmallStride = kSmallSegment / 16;
constexpr u32 kSmoothPeriods[] = {16 * 9 * 5 * 7, 11 * 13 * 17, 19 * 23 * 29};
constexpr u32 kGroup = 32;  // cells that are compared with the threshold at once

struct Power {
  u32 next, stride;
  u16 weight;
};

// Calls visit(first, stride) for each power of p that divides a term. Those that p divides are a
// progression again once it is taken out, and their indices lie in the one before.
template <class Visit>
void for_each_power_among(const Progression& terms, u64 p, Visit visit) {
  u128 a = terms.a, step = terms.step;
  for (u64 first = 0, stride = 1;;) {
    const Stride hits = multiples_among(a, step, p);
    if (hits.first == Stride::kNever) return;
    // Each factor is at most 2^30. A stride of `count` stands for any that strikes only once.
    first += hits.first * stride;
    if (first >= terms.count) return;
    stride = std::min(stride * hits.stride, terms.count);
    visit(u32(first), u32(stride));
    a += hits.first * step;  // this divides a term, so it is below 2^120
    a = a >> 64 ? a / p : u64(a) / p;
    if (hits.stride == 1) step /= p;
  }
}

// Adds each power to the cells from index `lo` to `hi`, of which `cells` is the first.
void strike(std::vector<Power>& powers, u16* cells, u32 lo, u32 hi) {
  const size_t count = hi - lo;
  for (Power& power : powers) {
    const size_t stride = power.stride;
    const u16 weight = power.weight;
    size_t i = power.next - lo;
    for (; i + 3 * stride < count; i += 4 * stride) {
      cells[i] += weight, cells[i + stride] += weight;
      cells[i + 2 * stride] += weight, cells[i + 3 * stride] += weight;
    }
    for (; i < count; i += stride) cells[i] += weight;
    power.next = u32(lo + i);
  }
}

// Adds a periodic pattern, which begins at index 0, in the same way.
void stamp(const std::vector<u16>& pattern, u16* __restrict cells, u32 lo, u32 hi) {
  for (u32 phase = lo % pattern.size(), run; lo < hi; lo += run, cells += run, phase = 0) {
    run = std::min<u32>(hi - lo, pattern.size() - phase);
    const u16* __restrict const from = &pattern[phase];
    for (size_t i = 0; i < run; ++i) cells[i] += from[i];
  }
}

// Reads whole groups, so `cells` has room for one after `hi`.
void collect(const Progression& terms, const u16* cells, u32 lo, u32 hi, std::vector<u32>& found) {
  for (u32 run; lo < hi; lo += run, cells += run) {
    const u128 least = terms[lo];
    run = u32(std::min<u128>(hi - lo, least / 4 / terms.step + 1));
    const u16 threshold = u16(std::max(0.0, kUnits * std::log2(double(least)) - 8));
    for (u32 group = 0; group < run; group += kGroup) {
      u8 smooth[kGroup];
      for (size_t i = 0; i < kGroup; ++i) smooth[i] = cells[group + i] >= threshold;
      u64 words[kGroup / 8], mask = 0;
      std::memcpy(words, smooth, kGroup);
      // The product gathers the low bits of eight bytes in its top byte.
      for (u32 i = 0; i < kGroup / 8; ++i) mask |= words[i] * 0x0102'0408'1020'4080 >> 56 << 8 * i;
      for (mask &= (u64{1} << std::min(run - group, kGroup)) - 1; mask; mask &= mask - 1)
        found.push_back(lo + group + __builtin_ctzll(mask));
    }
  }
}

}  // namespace

std::vector<u32> smooth_indices(const Progression& terms, u32 bound) {
  require(terms.count <= 1 << 30 && bound < 1 << 30, "too many terms, or too high a bound");
  const u32 count = u32(terms.count);
  std::vector<std::vector<u16>> patterns;
  for (const u32 period : kSmoothPeriods) patterns.emplace_back(std::min(period, count));
  std::vector<Power> small, large;
  u16 weight = 0;
  u64 heavier_from = 0;
  const auto add_prime = [&](u64 p) {
    if (p >= heavier_from) {
      weight = u16(kUnits * std::log2(double(p))) + 1;
      heavier_from = u64(std::exp2(weight / kUnits));
    }
    for_each_power_among(terms, p, [&](u32 first, u32 stride) {
      for (size_t k = 0; k < patterns.size() && stride < kSmallStride; ++k) {
        if (kSmoothPeriods[k] % stride) continue;
        for (size_t i = first; i < patterns[k].size(); i += stride) patterns[k][i] += weight;
        return;
      }
      (stride < kSmallStride ? small : large).push_back({first, stride, weight});
    });
  };
  if (bound >= 2) add_prime(2);
  if (bound >= 3) for_each_prime(3, u64{bound} + 1, add_prime);

  std::vector<u32> found;
  std::vector<u16> cells(std::min(count, kSegment) + kGroup);
  for (u32 lo = 0; lo < count; lo += kSegment) {
    const u32 hi = std::min(count, lo + kSegment);
    for (u32 begin = lo; begin < hi; begin += kSmallSegment) {
      const u32 end = std::min(hi, begin + kSmallSegment);
      u16* const part = &cells[begin - lo];
      std::fill_n(part, end - begin, 0);
      for (const auto& pattern : patterns) stamp(pattern, part, begin, end);
      strike(small, part, begin, end);
    }
    strike(large, cells.data(), lo, hi);
    collect(terms, cells.data(), lo, hi, found);
  }
  return found;
}

}  // namespace helfgott
