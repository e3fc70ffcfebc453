// Unsigned integers of 384 bits, for numbers past kLimit. They wrap, as the built-in ones do.
// No inner loop runs on them: that is the work of lane_ring.hpp.
#pragma once

#include "arithmetic/integers.hpp"

namespace helfgott {

// Every wide number that the kernel tests or splits is below 2^344, about 3.6e103.
constexpr int kWideLimitBits = 344;

struct Wide {
  static constexpr int kWords = 6;
  u64 words[kWords];  // the lowest first

  Wide() = default;
  constexpr Wide(u128 n) : words{u64(n), u64(n >> 64)} {}

  u128 low() const { return u128(words[1]) << 64 | words[0]; }

  // The 64 bits from this position up.
  u64 bits_from(int position) const {
    const int i = position / 64;
    return u64((u128(i + 1 < kWords ? words[i + 1] : 0) << 64 | words[i]) >> position % 64);
  }
};

inline int bit_length(const Wide& n) {
  for (int i = Wide::kWords; i-- > 0;)
    if (n.words[i]) return 64 * i + 64 - __builtin_clzll(n.words[i]);
  return 0;
}

inline int trailing_zeros(const Wide& nonzero) {
  int i = 0;
  while (!nonzero.words[i]) ++i;
  return 64 * i + __builtin_ctzll(nonzero.words[i]);
}

inline bool operator==(const Wide& a, const Wide& b) {
  u64 different = 0;
  for (int i = 0; i < Wide::kWords; ++i) different |= a.words[i] ^ b.words[i];
  return !different;
}

inline bool operator!=(const Wide& a, const Wide& b) { return !(a == b); }

inline bool operator<(const Wide& a, const Wide& b) {
  int i = Wide::kWords - 1;
  while (i > 0 && a.words[i] == b.words[i]) --i;
  return a.words[i] < b.words[i];
}

Wide operator+(const Wide& a, const Wide& b);
Wide operator-(const Wide& a, const Wide& b);
Wide operator*(const Wide& a, const Wide& b);
Wide operator<<(const Wide& a, int shift);  // by 0 to 383 bits
Wide operator>>(const Wide& a, int shift);
Wide operator/(const Wide& a, const Wide& nonzero);
u64 operator%(const Wide& a, u64 nonzero);

Wide power(const Wide& base, int exponent);

// The largest r with r^degree <= n, for n < 2^kWideLimitBits and a degree from 2 to 40.
Wide root(const Wide& n, int degree);
inline Wide isqrt(const Wide& n) { return root(n, 2); }

Wide gcd_with_odd(Wide a, Wide odd);

}  // namespace helfgott
