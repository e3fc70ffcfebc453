// The terms of an arithmetic progression, and which of them a prime divides.
#pragma once

#include <utility>

#include "arithmetic/window.hpp"

namespace helfgott {

// The integers a + i * step for 0 <= i < count.
struct Progression {
  u128 a, step;
  u64 count;

  Progression(u128 first, u128 difference, u64 size) : a(first), step(difference), count(size) {
    require(size >= 1 && size <= u64{1} << 40, "a progression has from 1 to 2^40 terms");
    require(
        a >= 1 && a < kLimit && step >= 1 && step < kLimit && size - 1 <= (kLimit - 1 - a) / step,
        "a progression lies between 1 and 2^120");
  }
  u128 operator[](u64 index) const { return a + index * step; }
  u128 last() const { return (*this)[count - 1]; }
  void check(u64 lo, u64 hi) const {
    require(lo <= hi && hi <= count, "a span leaves its progression");
  }
};

// The indices first + j * stride for j >= 0.
struct Stride {
  static constexpr u64 kNever = ~u64{0};
  u64 first, stride;
};

inline u64 remainder_of(u128 n, u64 m) { return n >> 64 ? u64(n % m) : u64(n) % m; }

// 1 / value modulo the prime p < 2^63, for 0 < value < p. Euclid's coefficients stay within p.
inline u64 inverse_modulo(u64 value, u64 p) {
  i64 before = 0, inverse = 1;
  for (u64 rest = p; value > 1;) {
    const u64 quotient = rest / value;
    rest = std::exchange(value, rest % value);
    before = std::exchange(inverse, before - i64(quotient) * inverse);
  }
  return inverse < 0 ? inverse + p : inverse;
}

// The i >= 0 for which the prime p < 2^63 divides a + i * step.
inline Stride multiples_among(u128 a, u128 step, u64 p) {
  const u64 start = remainder_of(a, p), difference = step < p ? u64(step) : remainder_of(step, p);
  if (difference == 0) return {start ? Stride::kNever : 0, 1};
  if (start == 0) return {0, p};
  if (difference == 1) return {p - start, p};
  return {remainder_of(u128(p - start) * inverse_modulo(difference, p), p), p};
}

}  // namespace helfgott
