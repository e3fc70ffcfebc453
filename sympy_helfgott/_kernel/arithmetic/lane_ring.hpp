// Montgomery's arithmetic on a vector of wide numbers, with an odd modulus n > 2^64 for each lane.
// A number is cut into limbs of 29 bits, so that products add up in 64 with no carry between them.
// With L limbs, R is 2^(29 L), and 16 n <= R.
//
// The rule is that of montgomery.hpp. Short values are below 2n, and have limbs below 2^29. add()
// and subtract() take short values, and give less than 4n with limbs below 2^30. multiply() takes
// limbs below 2^30 and any ab < nR, which two such values meet. A column of its sum has at most L
// terms below 2^60, L below 2^58 and a carry below 2^35: less than 2^64 for L <= 12.
#pragma once

#include <algorithm>
#include <type_traits>

#include "arithmetic/simd.hpp"
#include "arithmetic/wide.hpp"

namespace helfgott {

constexpr int kLimbBits = 29;

// The most bits that a modulus of so many limbs may have.
constexpr int bits_in_limbs(int limbs) { return kLimbBits * limbs - 4; }

// Below kLimit the lanes beat TwoWords only if a register has this many.
constexpr bool kLanesBeatTwoWords = kRegisterLanes >= 4;

// Calls work(limbs) with the least compiled number of limbs for so many bits, as a constant.
template <class Work>
auto with_limbs(int bits, Work work) {
  static_assert(bits_in_limbs(12) == kWideLimitBits);
  if constexpr (kLanesBeatTwoWords) {
    if (bits <= bits_in_limbs(3)) return work(std::integral_constant<int, 3>{});
    if (bits <= bits_in_limbs(4)) return work(std::integral_constant<int, 4>{});
    if (bits <= bits_in_limbs(5)) return work(std::integral_constant<int, 5>{});
  }
  if (bits <= bits_in_limbs(6)) return work(std::integral_constant<int, 6>{});
  if (bits <= bits_in_limbs(9)) return work(std::integral_constant<int, 9>{});
  return work(std::integral_constant<int, 12>{});
}

template <int L>
struct LaneRing {
  static_assert(L <= 12);
  static constexpr u64 kMask = (u64{1} << kLimbBits) - 1;

  struct Word {
    Register limbs[L];  // the lowest first

    void set(int lane, const Wide& value) {
      for (int i = 0; i < L; ++i) limbs[i][lane] = value.bits_from(kLimbBits * i) & kMask;
    }
    Wide get(int lane) const {
      Wide value = 0;
      for (int i = 0; i < L; ++i) {
        const u128 part = u128(limbs[i][lane]) << kLimbBits * i % 64;
        value.words[kLimbBits * i / 64] |= u64(part);
        value.words[kLimbBits * i / 64 + 1] |= u64(part >> 64);
      }
      return value;
    }
    // 1 in each lane that has this bit set, and 0 in the others.
    Register bit(int position) const {
      return limbs[position / kLimbBits] >> position % kLimbBits & 1;
    }
  };

  Word n, one;

  LaneRing() = default;

  // Every modulus has at least `least_bits`.
  [[gnu::noinline]] LaneRing(const Word& moduli, int least_bits) : n(moduli), one{} {
    Register inverse = (3 * n.limbs[0]) ^ 2;  // right in 5 bits, and each step doubles them
    for (int bits = 5; bits < kLimbBits; bits *= 2)
      inverse = multiply_halves(inverse, 2 - multiply_halves(inverse, n.limbs[0]));
    minus_inverse_ = -inverse;
    // 2n, where each limb but the last has borrowed 2^29 from the next.
    for (int i = 0; i < L; ++i)
      twice_n_.limbs[i] = 2 * n.limbs[i] + (i < L - 1 ? kMask + 1 : 0) - u64(i > 0);
    one.limbs[(least_bits - 1) / kLimbBits] += u64{1} << (least_bits - 1) % kLimbBits;
    one = shifted(one, kLimbBits * L - (least_bits - 1));
  }

  // The same number modulo R, with limbs below 2^29.
  static Word carried(Word a) {
    for (int i = 0; i < L; ++i) {
      if (i + 1 < L) a.limbs[i + 1] += a.limbs[i] >> kLimbBits;
      a.limbs[i] &= kMask;
    }
    return a;
  }

  static Word add(const Word& a, const Word& b) {
    Word sum;
    for (int i = 0; i < L; ++i) sum.limbs[i] = a.limbs[i] + b.limbs[i];
    return sum;
  }

  // Only the last limb can wrap, and the carry into it mends that, as a + 2n - b is positive.
  Word subtract(const Word& a, const Word& b) const {
    Word difference;
    for (int i = 0; i < L; ++i) difference.limbs[i] = a.limbs[i] + twice_n_.limbs[i] - b.limbs[i];
    return carried(difference);
  }

  [[gnu::noinline]] Word multiply(const Word& a, const Word& b) const {
    return product<false>(a, b);
  }
  [[gnu::noinline]] Word square(const Word& a) const { return product<true>(a, a); }

  // For loops of many independent products, where a call adds up to a quarter to a short one.
  [[gnu::always_inline]] Word hot_multiply(const Word& a, const Word& b) const {
    if constexpr (L <= 5) return product<false>(a, b);
    return multiply(a, b);
  }
  [[gnu::always_inline]] Word hot_square(const Word& a) const {
    if constexpr (L <= 5) return product<true>(a, a);
    return square(a);
  }

  // The integer that a < R stands for: (a + qn) / R with q < R, so from 0 to n inclusive.
  Word plain(const Word& a) const { return multiply(a, Word{{Register{} + 1}}); }

  // A short multiple of a short a, by factors up to 2^25. The quotient by n is below 2^26, and its
  // doubles err by less than 2^-45 of it in any rounding mode. So after the cut by 2^-30 it is
  // never too large, and too small by less than 1 + 2^-3.
  [[gnu::noinline]] Word scaled(const Word& a, Register factors) const {
    Register quotients{};
    for (int lane = 0; lane < kRegisterLanes; ++lane) {
      double above = 0, below = 0;
      for (int i = L; i-- > 0;) {
        above = above * (kMask + 1) + double(i64(a.limbs[i][lane]));
        below = below * (kMask + 1) + double(i64(n.limbs[i][lane]));
      }
      quotients[lane] = i64(above / below * double(i64(factors[lane])) * (1 - 0x1p-30));
    }
    Word rest;  // adding a multiple of R - n keeps every limb positive
    for (int i = 0; i < L; ++i) {
      rest.limbs[i] = multiply_halves(a.limbs[i], factors) +
                      multiply_halves(quotients, kMask + (i == 0) - n.limbs[i]);
    }
    return carried(rest);
  }

  Word shifted(Word a, int bits) const {
    for (; bits > 0; bits -= 25) a = scaled(a, Register{} + (u64{1} << std::min(bits, 25)));
    return a;
  }

 private:
  template <bool Square>
  [[gnu::always_inline]] Word product(const Word& a, const Word& b) const {
    Register columns[2 * L] = {};
#pragma GCC unroll 12
    for (int i = 0; i < L; ++i) {
      const Register doubled = a.limbs[i] + a.limbs[i];
#pragma GCC unroll 12
      for (int j = Square ? i : 0; j < L; ++j)
        accumulate(columns[i + j], Square && j > i ? doubled : a.limbs[i], b.limbs[j]);
      cancel(columns + i);
    }
    return upper_half(columns);
  }

  [[gnu::always_inline]] static void accumulate(Register& sum, Register a, Register b) {
    sum += multiply_halves(a, b);
    settle(sum);
  }

  // Adds the multiple of n that clears the 29 bits of the first column, and carries the rest on.
  [[gnu::always_inline]] void cancel(Register* columns) const {
    const Register q = multiply_halves(columns[0], minus_inverse_) & kMask;
#pragma GCC unroll 12
    for (int j = 0; j < L; ++j) accumulate(columns[j], q, n.limbs[j]);
    columns[1] += columns[0] >> kLimbBits;
  }

  // (ab + qn) / R for some q < R, which is below 2n.
  [[gnu::always_inline]] static Word upper_half(Register* columns) {
    Word half;
#pragma GCC unroll 12
    for (int i = L; i < 2 * L - 1; ++i) {
      columns[i + 1] += columns[i] >> kLimbBits;
      half.limbs[i - L] = columns[i] & kMask;
    }
    half.limbs[L - 1] = columns[2 * L - 1];
    return half;
  }

  Word twice_n_;
  Register minus_inverse_;  // of n, modulo 2^29
};

}  // namespace helfgott
