// Arithmetic modulo an odd n > 1 without division. A residue x is held as x * R mod n, where R is
// 2^64 or 2^128. The two classes share one interface, so each algorithm is written once.
//
// TwoWords reduces lazily, which sets the rule for code that serves both. Call a value short if it
// is `one` or comes from multiply(), canonical() or residue(): short values are below 2n. add() and
// subtract() take short values and give less than 4n; multiply() takes anything below 16n. Only
// canonical values can be compared.
#pragma once

#include "arithmetic/integers.hpp"

namespace helfgott {

inline int trailing_zeros(u64 nonzero) { return __builtin_ctzll(nonzero); }

inline int trailing_zeros(u128 nonzero) {
  return u64(nonzero) ? trailing_zeros(u64(nonzero)) : 64 + trailing_zeros(u64(nonzero >> 64));
}

// For n < 2^64. There is no spare bit, so every value is kept below n.
struct OneWord {
  using Word = u64;
  u64 n, inverse, one;

  OneWord() = default;
  explicit OneWord(u64 odd) : n(odd), inverse(inverse_of_odd(odd)), one(-odd % odd) {}

  u64 subtract(u64 a, u64 b) const {
    const u64 difference = a - b, wrapped = difference + n;
    return a < b ? wrapped : difference;
  }
  u64 add(u64 a, u64 b) const { return subtract(a, n - b); }
  u64 canonical(u64 a) const { return a; }

  // With q = ab / n mod R, the low words of ab and qn cancel, and both high words are below n.
  u64 multiply(u64 a, u64 b) const {
    const u128 product = u128(a) * b;
    return subtract(u64(product >> 64), u64(u128(u64(product) * inverse) * n >> 64));
  }
  u64 square(u64 a) const { return multiply(a, a); }
};

// For n < 2^120, so 256 n < R. Factors below 16n have ab < nR, which is all that reduce() needs.
struct TwoWords {
  using Word = u128;
  u128 n, one;
  u64 inverse;

  TwoWords() = default;
  explicit TwoWords(u128 odd) : n(odd), one(-odd % odd), inverse(inverse_of_odd(u64(odd))) {}

  u128 subtract(u128 a, u128 b) const { return a + 2 * n - b; }
  u128 add(u128 a, u128 b) const { return a + b; }
  u128 canonical(u128 a) const {
    while (a >= n) a -= n;
    return a;
  }

  [[gnu::always_inline]] u128 multiply(u128 a, u128 b) const {
    const u64 a0 = u64(a), a1 = u64(a >> 64), b0 = u64(b), b1 = u64(b >> 64);
    return reduce(u128(a0) * b0, u128(a0) * b1 + u128(a1) * b0, u128(a1) * b1);
  }
  [[gnu::always_inline]] u128 square(u128 a) const {
    const u64 a0 = u64(a), a1 = u64(a >> 64);
    return reduce(u128(a0) * a0, u128(a0) * (2 * a1), u128(a1) * a1);
  }

 private:
  // q * n / 2^64, for the q that makes the low word of q * n equal to `word`. Below n.
  u128 cancelling(u64 word) const {
    const u64 q = word * inverse;
    return u128(q) * u64(n >> 64) + u64(u128(q) * u64(n) >> 64);
  }

  // (ab - qn) / R + n for ab = low + middle * 2^64 + high * R and some q < R: between 0 and 2n.
  // Factors below 2^124 keep `middle` below 2^125, so `rest` fits a signed number.
  [[gnu::always_inline]] u128 reduce(u128 low, u128 middle, u128 high) const {
    const i128 rest = i128(middle + u64(low >> 64) - cancelling(u64(low)));
    return high + n + u128(rest >> 64) - cancelling(u64(rest));
  }
};

// The canonical residue of a small integer.
template <class Ring>
typename Ring::Word residue(const Ring& ring, u64 value) {
  typename Ring::Word sum = 0, power = ring.one;
  for (; value; value >>= 1) {
    if (value & 1) sum = ring.canonical(ring.add(sum, power));
    power = ring.canonical(ring.add(power, power));
  }
  return sum;
}

// Stein's algorithm. R is a unit, so a residue and its Montgomery form have the same gcd with n.
template <class Word>
Word gcd_with_odd(Word a, Word odd) {
  if (a == 0) return odd;
  a >>= trailing_zeros(a);
  while (a != odd) {
    if constexpr (sizeof(Word) > 8) {
      if ((a | odd) >> 64 == 0) return gcd_with_odd(u64(a), u64(odd));
    }
    const Word difference = a - odd, negative = -Word(a < odd);
    odd += difference & negative;
    a = ((difference ^ negative) - negative) >> trailing_zeros(difference);
  }
  return odd;
}

}  // namespace helfgott
