// The vectors of simd.hpp, cut into lanes of 32 or 16 bits.
#pragma once

#include "arithmetic/simd.hpp"

namespace helfgott {

using Halves = u32 __attribute__((vector_size(8 * kLanes)));
using SignedHalves = int __attribute__((vector_size(8 * kLanes)));
using Floats = float __attribute__((vector_size(8 * kLanes)));
using Quarters = u16 __attribute__((vector_size(8 * kLanes)));

inline Halves load(const u32* from) {
  Halves halves;
  std::memcpy(&halves, from, sizeof halves);
  return halves;
}

// These two read their lanes as signed. The second sets all bits of those in which x > y.
inline Floats to_floats(Halves x) { return __builtin_convertvector(SignedHalves(x), Floats); }
inline Halves above(Halves x, Halves y) { return Halves(SignedHalves(x) > SignedHalves(y)); }

// Reads half a vector, as signed.
inline Reals load_reals(const u32* from) {
  using Few = int __attribute__((vector_size(4 * kLanes)));
  Few few;
  std::memcpy(&few, from, sizeof few);
  return __builtin_convertvector(few, Reals);
}

inline void store_floats(float* to, Reals x) {
  using Few = float __attribute__((vector_size(4 * kLanes)));
  const Few rounded = __builtin_convertvector(x, Few);
  std::memcpy(to, &rounded, sizeof rounded);
}

// Stores the nearest integers modulo 2^32, for values below 2^51 in size.
inline void store_halves(u32* to, Reals x) {
  using Few = u32 __attribute__((vector_size(4 * kLanes)));
  const Few low = __builtin_convertvector(Words(x + kRounder), Few);
  std::memcpy(to, &low, sizeof low);
}

inline Floats lesser(Floats x, Floats y) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  return _mm256_min_ps(x, y);
#else
  return x < y ? x : y;
#endif
}

inline Floats greater(Floats x, Floats y) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  return _mm256_max_ps(x, y);
#else
  return x > y ? x : y;
#endif
}

inline Floats square_root(Floats x) {
#if defined(__AVX512F__)
  return _mm512_maskz_sqrt_ps(0xffff, x);
#elif defined(__AVX2__)
  return _mm256_sqrt_ps(x);
#else
  for (int lane = 0; lane < 2 * kLanes; ++lane) x[lane] = __builtin_sqrtf(x[lane]);
  return x;
#endif
}

// The low 16 bits of each lane, in all four of its quarters.
inline Quarters repeat_low_quarter(Words x) {
#if defined(__AVX512F__)
  return Quarters(_mm512_shufflehi_epi16(_mm512_shufflelo_epi16(__m512i(x), 0), 0));
#elif defined(__AVX2__)
  constexpr i64 kEven = 0x0100010001000100, kOdd = 0x0908090809080908;
  return Quarters(_mm256_shuffle_epi8(__m256i(x), __m256i{kEven, kOdd, kEven, kOdd}));
#else
  x &= 0xffff, x |= x << 16;
  return Quarters(x | x << 32);
#endif
}

// The low halves of the lanes of x and y, in an order that depends on the instruction set.
inline Halves low_halves(Words x, Words y) {
#if defined(__AVX512F__)
  return Halves(_mm512_maskz_shuffle_ps(0xffff, __m512(x), __m512(y), 0x88));
#elif defined(__AVX2__)
  return Halves(_mm256_shuffle_ps(__m256(x), __m256(y), 0x88));
#else
  return Halves((x & 0xffffffff) | y << 32);
#endif
}

// One bit for each lane whose top bit is set.
inline unsigned negative(Halves x) {
#if defined(__AVX512F__)
  __mmask16 mask = _mm512_movepi32_mask(__m512i(x));
  asm("" : "+k"(mask));  // as in widened()
  return mask;
#elif defined(__AVX2__)
  return _mm256_movemask_ps(__m256(x));
#else
  unsigned lanes = 0;
  for (int lane = 0; lane < 2 * kLanes; ++lane) lanes |= x[lane] >> 31 << lane;
  return lanes;
#endif
}

using Cells = u16 __attribute__((vector_size(32)));  // as many on every instruction set

// The top bits of 32 cells.
inline u32 top_bits(Cells low, Cells high) {
#if defined(__AVX2__)
  const __m256i bytes = _mm256_packs_epi16(__m256i(low), __m256i(high));
  return _mm256_movemask_epi8(_mm256_permute4x64_epi64(bytes, 0xd8));
#else
  using Bytes = u8 __attribute__((vector_size(16)));
  const Bytes flags[] = {__builtin_convertvector(low >> 15, Bytes),
                         __builtin_convertvector(high >> 15, Bytes)};
  u64 words[4];
  std::memcpy(words, flags, sizeof words);
  u32 bits = 0;
#pragma GCC unroll 4
  for (int i = 0; i < 4; ++i)
    bits |= u32(words[i] * 0x0102040810204080 >> 56) << 8 * i;  // byte j moves to bit j
  return bits;
#endif
}

// For each set of eight lanes, their numbers in ascending order, a byte each.
struct LaneLists {
  u64 of[256] = {};
  constexpr LaneLists() {
    for (u32 lanes = 0; lanes < 256; ++lanes)
      for (int lane = 7; lane >= 0; --lane)
        if (lanes >> lane & 1) of[lanes] = of[lanes] << 8 | lane;
  }
};

// Writes the chosen lanes side by side and returns their number. It may write a whole vector.
inline size_t compress(u32* to, Halves x, unsigned lanes) {
#if defined(__AVX512F__)
  _mm512_storeu_si512(to, _mm512_maskz_compress_epi32(__mmask16(lanes), __m512i(x)));
  return __builtin_popcount(lanes);
#elif defined(__AVX2__)
  static constexpr LaneLists kLists;
  const __m256i order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(kLists.of[lanes]));
  const __m256i chosen = _mm256_permutevar8x32_epi32(__m256i(x), order);
  std::memcpy(to, &chosen, sizeof chosen);
  return __builtin_popcount(lanes);
#else
  size_t count = 0;
  for (int lane = 0; lane < 2 * kLanes; ++lane) {
    to[count] = x[lane];
    count += lanes >> lane & 1;
  }
  return count;
#endif
}

}  // namespace helfgott
