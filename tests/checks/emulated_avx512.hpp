// Read before every source file, this turns the AVX2 build into the AVX-512 one: eight lanes and
// the same branches, with each wide instruction made of narrower ones. The portable build is left
// as it is. A wide intrinsic that is missing here stops the compiler.
#pragma once

#if defined(__AVX2__)
#include <immintrin.h>

#include <cstring>

namespace emulated {

using Floats = float __attribute__((vector_size(64)));
using Doubles = double __attribute__((vector_size(64)));
using Longs = long long __attribute__((vector_size(64)));
using Ints = int __attribute__((vector_size(64)));

template <class Half, class Whole>
Half half(Whole whole, int which) {
  Half part;
  std::memcpy(&part, reinterpret_cast<const char*>(&whole) + 32 * which, 32);
  return part;
}

// Applies an AVX2 instruction to the lower halves of the arguments, and to the upper ones.
template <class Half, class Step, class Whole, class... Others>
Whole by_halves(Step step, Whole x, Others... others) {
  const Half parts[] = {step(half<Half>(x, 0), half<Half>(others, 0)...),
                        step(half<Half>(x, 1), half<Half>(others, 1)...)};
  std::memcpy(&x, parts, sizeof x);
  return x;
}

template <class Vector>
Vector only(unsigned mask, Vector x) {
  constexpr unsigned kCount = sizeof x / sizeof x[0];
  if (mask == (1u << kCount) - 1) return x;
  for (unsigned lane = 0; lane < kCount; ++lane)
    if (!(mask >> lane & 1)) x[lane] = 0;
  return x;
}

template <class Vector>
Vector compress(unsigned mask, Vector x) {
  Vector chosen = {};
  for (int next = 0; mask; mask &= mask - 1) chosen[next++] = x[__builtin_ctz(mask)];
  return chosen;
}

inline __mmask8 top_bits(Doubles x) {
  return _mm256_movemask_pd(half<__m256d>(x, 0)) | _mm256_movemask_pd(half<__m256d>(x, 1)) << 4;
}

inline __mmask16 top_bits(Floats x) {
  return _mm256_movemask_ps(half<__m256>(x, 0)) | _mm256_movemask_ps(half<__m256>(x, 1)) << 8;
}

inline __mmask8 unsigned_below(Longs x, Longs y) {
  const auto step = [](__m256i a, __m256i b) { return __m256i(__v4du(a) < __v4du(b)); };
  return top_bits(Doubles(by_halves<__m256i>(step, x, y)));
}

inline Longs gather(Longs others, unsigned mask, Longs index, const void* base, int scale) {
  for (int lane = 0; lane < 8; ++lane) {
    if (!(mask >> lane & 1)) continue;
    long long found;
    std::memcpy(&found, static_cast<const char*>(base) + index[lane] * scale, sizeof found);
    others[lane] = found;
  }
  return others;
}

inline void store(void* to, Longs x) { std::memcpy(to, &x, sizeof x); }

}  // namespace emulated

#define __AVX512F__ 1
#define asm(...)  // the kernel's are empty, and name registers that AVX2 lacks

#define EMULATED_1(Half, x, step) emulated::by_halves<Half>([](Half a) { return step; }, x)
#define EMULATED_2(Half, x, y, step) \
  emulated::by_halves<Half>([](Half a, Half b) { return step; }, x, y)

// Compilers define as macros those that take a constant.
#undef _mm512_cmp_pd_mask
#undef _mm512_cmplt_epu64_mask
#undef _mm512_mask_i64gather_epi64
#undef _mm512_maskz_roundscale_pd
#undef _mm512_maskz_shuffle_ps
#undef _mm512_shufflehi_epi16
#undef _mm512_shufflelo_epi16

#define _mm512_cmp_pd_mask(x, y, predicate) \
  emulated::top_bits(EMULATED_2(__m256d, x, y, _mm256_cmp_pd(a, b, predicate)))
#define _mm512_cmplt_epu64_mask emulated::unsigned_below
#define _mm512_mask_i64gather_epi64 emulated::gather
#define _mm512_maskz_compress_epi32(mask, x) __m512i(emulated::compress(mask, emulated::Ints(x)))
#define _mm512_maskz_compress_epi64 emulated::compress<emulated::Longs>
#define _mm512_maskz_mul_epu32(mask, x, y) \
  emulated::only(mask, EMULATED_2(__m256i, x, y, _mm256_mul_epu32(a, b)))
// With a scale of 0 alone: any other is out of range for the narrow instruction.
#define _mm512_maskz_roundscale_pd(mask, x, mode) \
  emulated::only(mask, EMULATED_1(__m256d, x, _mm256_round_pd(a, mode)))
#define _mm512_maskz_shuffle_ps(mask, x, y, order) \
  emulated::only(mask, EMULATED_2(__m256, x, y, _mm256_shuffle_ps(a, b, order)))
#define _mm512_maskz_sqrt_pd(mask, x) \
  emulated::only(mask, EMULATED_1(__m256d, x, _mm256_sqrt_pd(a)))
#define _mm512_maskz_sqrt_ps(mask, x) emulated::only(mask, EMULATED_1(__m256, x, _mm256_sqrt_ps(a)))
#define _mm512_movepi32_mask(x) emulated::top_bits(emulated::Floats(x))
#define _mm512_movepi64_mask(x) emulated::top_bits(emulated::Doubles(x))
#define _mm512_shufflehi_epi16(x, order) EMULATED_1(__m256i, x, _mm256_shufflehi_epi16(a, order))
#define _mm512_shufflelo_epi16(x, order) EMULATED_1(__m256i, x, _mm256_shufflelo_epi16(a, order))
#define _mm512_storeu_si512 emulated::store
#endif
