// The integer types of the kernel. Unsigned arithmetic wraps, and several arguments rely on it.
#pragma once

#include <cstddef>
#include <cstdint>

namespace helfgott {

using std::size_t;
using i8 = std::int8_t;
using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using i64 = std::int64_t;
using u64 = std::uint64_t;
__extension__ using i128 = __int128;
__extension__ using u128 = unsigned __int128;

// Every number that the kernel sieves, tests or splits is below 2^120, about 1.3e36.
constexpr int kLimitBits = 120;
constexpr u128 kLimit = u128{1} << kLimitBits;

inline int bit_length(u128 n) {
  const u64 high = u64(n >> 64), low = u64(n);
  return high ? 128 - __builtin_clzll(high) : low ? 64 - __builtin_clzll(low) : 0;
}

// The largest r with r * r <= n, for n <= kLimit.
inline u64 isqrt(u128 n) {
  u64 root = u64(__builtin_sqrt(double(n)));
  if (root >> 50) root = u64((root + n / root) / 2);  // a double is up to 2^8 off; Newton mends it
  while (u128(root) * root > n) --root;
  while (u128(root + 1) * (root + 1) <= n) ++root;
  return root;
}

// The inverse of an odd number modulo 2^64 or 2^128. Each step doubles the correct bits.
template <class Word>
Word inverse_of_odd(Word odd) {
  const u64 low = u64(odd);
  u64 inverse = (3 * low) ^ 2;
  for (int bits = 5; bits < 64; bits *= 2) inverse *= 2 - low * inverse;
  return sizeof(Word) == 8 ? inverse : inverse * (2 - odd * inverse);
}

}  // namespace helfgott
