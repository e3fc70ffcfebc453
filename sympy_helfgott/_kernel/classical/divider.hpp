// Long division of one number by a vector of primes up to 2^50, with digits of 48 bits.
#pragma once

#include "arithmetic/simd.hpp"

namespace helfgott {

class Divider {
 public:
  static constexpr int kDigitBits = 48;

  Divider(u128 a, u64 least_prime) : a_(a) {
    while (bit_length(a >> shift_) > kDigitBits + bit_length(least_prime)) shift_ += kDigitBits;
    top_ = double(a >> shift_);
  }

  // Returns a - q p, which is below p in size, and hands the signed digits of q to `digit`, from
  // the top. Each is below 2^49 and comes from at most four roundings, so it is off by less than
  // 1/4 before it is rounded to an integer. The remainder is so small that wrapping arithmetic is
  // exact.
  template <class Digit>
  Words remainder(Words p, Reals inverse, Digit digit) const {
    Words quotient = to_words(top_ * inverse), rest = u64(a_ >> shift_) - quotient * p;
    digit(to_reals(quotient), true);
    for (int shift = shift_; shift > 0;) {
      shift -= kDigitBits;
      const u64 next = u64(a_ >> shift) & ((u64{1} << kDigitBits) - 1);
      const Reals value = to_reals(rest) * double(u64{1} << kDigitBits) + double(next);
      quotient = to_words(value * inverse);
      digit(to_reals(quotient), false);
      rest = (rest << kDigitBits) + next - quotient * p;
    }
    return rest;
  }

  // How far from a the next multiple of p is.
  Words to_multiple(Words p) const {
    const Words rest = remainder(p, 1 / to_reals(p), [](Reals, bool) {});
    return (Words(SignedWords(rest) > 0) & p) - rest;
  }

 private:
  u128 a_;
  int shift_ = 0;
  double top_;
};

}  // namespace helfgott
