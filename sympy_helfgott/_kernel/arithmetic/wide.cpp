#include "arithmetic/wide.hpp"

#include <algorithm>
#include <utility>

#include "arithmetic/montgomery.hpp"

namespace helfgott {
namespace {

constexpr int kWords = Wide::kWords;

int word_length(const Wide& n) { return (bit_length(n) + 63) / 64; }

// Divides n in place, and returns the remainder.
u64 divide_by_word(Wide& n, u64 divisor) {
  u64 rest = 0;
  for (int i = word_length(n); i-- > 0;) {
    const u128 part = u128(rest) << 64 | n.words[i];
    n.words[i] = u64(part / divisor);
    rest = u64(part) - n.words[i] * divisor;
  }
  return rest;
}

}  // namespace

Wide operator+(const Wide& a, const Wide& b) {
  Wide sum;
  u128 carry = 0;
  for (int i = 0; i < kWords; ++i, carry >>= 64)
    sum.words[i] = u64(carry += u128(a.words[i]) + b.words[i]);
  return sum;
}

Wide operator-(const Wide& a, const Wide& b) {
  Wide difference;
  i128 borrow = 0;
  for (int i = 0; i < kWords; ++i, borrow >>= 64)
    difference.words[i] = u64(borrow += i128(a.words[i]) - b.words[i]);
  return difference;
}

Wide operator*(const Wide& a, const Wide& b) {
  Wide product = 0;
  for (int i = 0, length = word_length(b); i < length; ++i) {
    u128 carry = 0;
    for (int j = i; j < kWords; ++j, carry >>= 64)
      product.words[j] = u64(carry += u128(a.words[j - i]) * b.words[i] + product.words[j]);
  }
  return product;
}

Wide operator<<(const Wide& a, int shift) {
  Wide shifted = 0;
  shifted.words[shift / 64] = a.words[0] << shift % 64;
  for (int i = shift / 64 + 1; i < kWords; ++i) shifted.words[i] = a.bits_from(64 * i - shift);
  return shifted;
}

Wide operator>>(const Wide& a, int shift) {
  Wide shifted = 0;
  for (int i = 0; i + shift / 64 < kWords; ++i) shifted.words[i] = a.bits_from(64 * i + shift);
  return shifted;
}

// Each step takes away a multiple that the leading bits show to fit, and gains about 60 bits.
Wide operator/(const Wide& a, const Wide& nonzero) {
  Wide rest = a, quotient = 0;
  const int dropped = bit_length(nonzero) - 64;
  if (dropped <= 0) return divide_by_word(rest, nonzero.words[0]), rest;
  const u128 above = u128(nonzero.bits_from(dropped)) + 1;
  while (!(rest < nonzero)) {
    const int shift = std::max(0, bit_length(rest) - 128 - dropped);
    const Wide part = Wide(std::max<u128>(1, (rest >> (shift + dropped)).low() / above)) << shift;
    rest = rest - nonzero * part;
    quotient = quotient + part;
  }
  return quotient;
}

u64 operator%(const Wide& a, u64 nonzero) {
  Wide quotient = a;
  return divide_by_word(quotient, nonzero);
}

Wide power(const Wide& base, int exponent) {
  Wide product = 1;
  while (exponent--) product = product * base;
  return product;
}

// Newton's steps fall to the root from above. They start at no more than twice the root, so no
// power passes 2^(kWideLimitBits + 39).
Wide root(const Wide& n, int degree) {
  if (n == 0) return n;
  for (Wide r = Wide(1) << (bit_length(n) + degree - 1) / degree;;) {
    const Wide next = (r * (degree - 1) + n / power(r, degree - 1)) / degree;
    if (!(next < r)) return r;
    r = next;
  }
}

Wide gcd_with_odd(Wide a, Wide odd) {
  while (a != 0) {
    if (bit_length(a) <= 128 && bit_length(odd) <= 128) return gcd_with_odd(a.low(), odd.low());
    a = a >> trailing_zeros(a);
    if (a < odd) std::swap(a, odd);
    a = a - odd;
  }
  return odd;
}

}  // namespace helfgott
