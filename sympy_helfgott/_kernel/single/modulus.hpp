// A ring together with what a search for a divisor needs of it. Each holds kLanes residues modulo
// the same n in a Word, so that as many curves run at once.
#pragma once

#include "arithmetic/lane_ring.hpp"
#include "arithmetic/montgomery.hpp"

namespace helfgott {

template <class Ring>
struct WordModulus : Ring {
  using Word = typename Ring::Word;
  using Number = Word;
  static constexpr int kLanes = 1;

  Number number;

  explicit WordModulus(Number odd) : Ring(odd), number(odd) {}

  [[gnu::always_inline]] Word hot_multiply(Word a, Word b) const { return this->multiply(a, b); }
  [[gnu::always_inline]] Word hot_square(Word a) const { return this->square(a); }

  Word r_squared() const {
    Word power = residue(*this, 16);
    for (size_t bits = 4; bits < 8 * sizeof(Word); bits *= 2) power = this->square(power);
    return power;
  }

  // The integer make(lane) in each lane, not brought into Montgomery's form.
  template <class Make>
  static Word each(Make make) {
    return make(0);
  }

  Number divisor(Word x) const { return gcd_with_odd(x, number); }
};

template <int L>
struct LaneModulus : LaneRing<L> {
  using Word = typename LaneRing<L>::Word;
  using Number = Wide;
  static constexpr int kLanes = kRegisterLanes;

  Number number;

  explicit LaneModulus(const Number& odd)
      : LaneRing<L>(each([&](int) { return odd; }), bit_length(odd)), number(odd) {}

  Word r_squared() const { return this->shifted(this->one, kLimbBits * L); }

  template <class Make>
  static Word each(Make make) {
    Word word{};
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) word.set(lane, make(lane));
    return word;
  }

  // What the lanes of a short x share with n. If that is all of n, a proper divisor from one of
  // them is better.
  [[gnu::noinline]] Number divisor(const Word& x) const {
    Word product = x;
    for (int half = kLanes / 2; half; half /= 2) {
      Word upper = product;
      for (Register& limb : upper.limbs)
        for (int lane = 0; lane < half; ++lane) limb[lane] = limb[lane + half];
      product = this->multiply(product, upper);
    }
    const Number shared = gcd_with_odd(product.get(0), number);
    for (int lane = 0; lane < kLanes && shared == number; ++lane) {
      const Number own = gcd_with_odd(x.get(lane), number);
      if (own != 1 && own != number) return own;
    }
    return shared;
  }
};

}  // namespace helfgott
