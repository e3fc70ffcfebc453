// Vectors of 64-bit lanes. The whole kernel is compiled once for each instruction set, and only
// this file and narrow_lanes.hpp know which.
#pragma once

#include <cfenv>
#include <cstddef>
#include <cstring>

#if defined(__AVX2__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

#include "arithmetic/integers.hpp"

#if defined(__FAST_MATH__)
#error "the kernel's rounding arguments need IEEE arithmetic"
#endif

namespace helfgott {

// Every rounding argument assumes rounding to nearest, and interval arithmetic elsewhere in the
// process may have left another mode. Each call from Python that uses floats holds one of these.
class RoundToNearest {
 public:
  RoundToNearest() { std::fesetround(FE_TONEAREST); }
  RoundToNearest(const RoundToNearest&) = delete;
  ~RoundToNearest() { std::fesetround(before_); }

 private:
  const int before_ = std::fegetround();
};

#if defined(__AVX512F__)
constexpr int kLanes = 8;
#else
constexpr int kLanes = 4;
#endif

using Words = u64 __attribute__((vector_size(8 * kLanes)));
using SignedWords = i64 __attribute__((vector_size(8 * kLanes)));
using Reals = double __attribute__((vector_size(8 * kLanes)));

// What one hardware register holds.
#if defined(__AVX2__)
using Register = Words;
#else
using Register = u64 __attribute__((vector_size(16)));
#endif

constexpr int kRegisterLanes = sizeof(Register) / 8;

// The whole products of the low 32 bits of each lane.
inline Register multiply_halves(Register a, Register b) {
#if defined(__AVX512F__)
  return Register(_mm512_maskz_mul_epu32(0xff, __m512i(a), __m512i(b)));
#elif defined(__AVX2__)
  return Register(_mm256_mul_epu32(__m256i(a), __m256i(b)));
#elif defined(__SSE2__)
  return Register(_mm_mul_epu32(__m128i(a), __m128i(b)));
#else
  return (a & 0xffffffff) * (b & 0xffffffff);
#endif
}

// Has x computed here. GCC would put off the terms of a long sum, and spill them meanwhile.
inline void settle([[maybe_unused]] Register& x) {
#if defined(__SSE2__)
  asm("" : "+v"(x));
#endif
}

inline Words load(const u64* from) {
  Words words;
  std::memcpy(&words, from, sizeof words);
  return words;
}

inline void store(u64* to, Words words) { std::memcpy(to, &words, sizeof words); }

inline Words lane_numbers() {
  Words numbers;
  for (int lane = 0; lane < kLanes; ++lane) numbers[lane] = lane;
  return numbers;
}

// One bit for each of the first `count` lanes.
inline unsigned first_lanes(size_t count) { return (1u << (count < kLanes ? count : kLanes)) - 1; }

// bytes[index] in the low byte of each lane. It may read seven bytes more. Other threads may be
// writing the array, and each byte is read whole.
inline Words gather(const u8* bytes, Words index) {
#if defined(__AVX512F__)
  return Words(_mm512_mask_i64gather_epi64(__m512i{}, 0xff, __m512i(index), bytes, 1));
#else
  Words found;
  for (int lane = 0; lane < kLanes; ++lane)
    found[lane] = __atomic_load_n(bytes + index[lane], __ATOMIC_RELAXED);
  return found;
#endif
}

// Adding 1.5 * 2^52 to a double below 2^51 in size rounds it to an integer, which then sits in the
// low bits. The three conversions below hold for such values only.
constexpr double kRounder = 0x1.8p52;

inline Reals nearest(Reals x) { return (x + kRounder) - kRounder; }
inline Words to_words(Reals x) { return Words(x + kRounder) - Words(Reals{} + kRounder); }
inline Reals to_reals(Words x) { return Reals(x + Words(Reals{} + kRounder)) - kRounder; }

// Any signed words, rounded.
inline Reals to_nearest_reals(Words x) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  // Each half is set in the low bits of a power of two. Only the last addition rounds.
  const Reals high = Reals((x >> 32 ^ 0x80000000) | Words(Reals{} + 0x1p84));
  const Reals low = Reals((x & 0xffffffff) | Words(Reals{} + 0x1p52));
  return (high - (0x1p84 + 0x1p63 + 0x1p52)) + low;
#else
  return __builtin_convertvector(SignedWords(x), Reals);
#endif
}

inline Reals load(const double* from) {
  Reals reals;
  std::memcpy(&reals, from, sizeof reals);
  return reals;
}

inline void store(double* to, Reals reals) { std::memcpy(to, &reals, sizeof reals); }

// x in every lane. Adding it to zeros would cost an addition, which turns -0 into 0.
inline Reals spread(double x) { return x - Reals{}; }

inline Reals lesser(Reals x, Reals y) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  return _mm256_min_pd(x, y);
#else
  return x < y ? x : y;
#endif
}

inline Reals greater(Reals x, Reals y) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  return _mm256_max_pd(x, y);
#else
  return x > y ? x : y;
#endif
}

inline Reals magnitude(Reals x) { return Reals(Words(x) & (~u64{0} >> 1)); }

inline Reals square_root(Reals x) {
#if defined(__AVX512F__)
  return _mm512_maskz_sqrt_pd(0xff, x);
#elif defined(__AVX2__)
  return _mm256_sqrt_pd(x);
#else
  for (int lane = 0; lane < kLanes; ++lane) x[lane] = __builtin_sqrt(x[lane]);
  return x;
#endif
}

inline Reals floor(Reals x) {
#if defined(__AVX512F__)
  return _mm512_maskz_roundscale_pd(0xff, x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
#elif defined(__AVX2__)
  return _mm256_floor_pd(x);
#else
  const Reals rounded = nearest(x);
  return rounded > x ? rounded - 1 : rounded;
#endif
}

#if defined(__AVX512F__)
// GCC 12 fuses a comparison with the widening of its mask, and may then spill one byte of the
// result and read back four. Passing the mask through an empty statement keeps the two apart.
inline unsigned widened(__mmask8 mask) {
  asm("" : "+k"(mask));
  return mask;
}
#endif

// One bit for each lane in which x < limit.
inline unsigned below(Words x, Words limit) {
#if defined(__AVX512F__)
  return widened(_mm512_cmplt_epu64_mask(__m512i(x), __m512i(limit)));
#elif defined(__AVX2__)
  return _mm256_movemask_pd(__m256d(x < limit));
#else
  unsigned lanes = 0;
  for (int lane = 0; lane < kLanes; ++lane) lanes |= unsigned(x[lane] < limit[lane]) << lane;
  return lanes;
#endif
}

inline unsigned below(Reals x, Reals limit) {
#if defined(__AVX512F__)
  return widened(_mm512_cmp_pd_mask(x, limit, _CMP_LT_OQ));
#elif defined(__AVX2__)
  return _mm256_movemask_pd(__m256d(x < limit));
#else
  unsigned lanes = 0;
  for (int lane = 0; lane < kLanes; ++lane) lanes |= unsigned(x[lane] < limit[lane]) << lane;
  return lanes;
#endif
}

// One bit for each lane whose top bit is set.
inline unsigned negative(Words x) {
#if defined(__AVX512F__)
  return widened(_mm512_movepi64_mask(__m512i(x)));
#elif defined(__AVX2__)
  return _mm256_movemask_pd(__m256d(x));
#else
  unsigned lanes = 0;
  for (int lane = 0; lane < kLanes; ++lane) lanes |= unsigned(x[lane] >> 63) << lane;
  return lanes;
#endif
}

inline bool any(SignedWords condition) { return below(Words{}, Words(condition)) != 0; }

// For each set of four lanes, the shuffle of 32-bit halves that brings them to the front.
struct Shuffles {
  alignas(32) u32 halves[16][8] = {};
  constexpr Shuffles() {
    for (u32 lanes = 0; lanes < 16; ++lanes)
      for (u32 half = 0, next = 0; half < 8; ++half)
        if (lanes >> half / 2 & 1) halves[lanes][next++] = half;
  }
};

// Writes the chosen lanes side by side and returns their number. It may write a whole vector.
inline size_t compress(u64* to, Words x, unsigned lanes) {
#if defined(__AVX512F__)
  store(to, Words(_mm512_maskz_compress_epi64(__mmask8(lanes), __m512i(x))));
  return __builtin_popcount(lanes);
#elif defined(__AVX2__)
  static constexpr Shuffles kShuffles;
  const __m256i order =
      _mm256_load_si256(reinterpret_cast<const __m256i*>(kShuffles.halves[lanes]));
  store(to, Words(_mm256_permutevar8x32_epi32(__m256i(x), order)));
  return __builtin_popcount(lanes);
#else
  size_t count = 0;
  for (int lane = 0; lane < kLanes; ++lane) {
    to[count] = x[lane];
    count += lanes >> lane & 1;
  }
  return count;
#endif
}

}  // namespace helfgott
