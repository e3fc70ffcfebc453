// Arithmetic modulo each of a batch of odd primes below 2^25, in loops that vectorize.
//
// A residue is a double that holds an integer of either sign, at most (p - 1) / 2 in size. To
// reduce an integer x below 2^50 in size, subtract p times the rounded product of x and 1 / p. Two
// roundings put that product within |x / p| 2^-52 (1 + 2^-54) < 1 / 2p of x / p, which is at least
// 1 / 2p from any half. So the nearest quotient is found, and every other step is exact.
#pragma once

#include <array>

#include "arithmetic/simd.hpp"
#include "forms/form.hpp"

namespace helfgott {

inline double reduced(double x, double p, double reciprocal) {
  return x - ((x * reciprocal + kRounder) - kRounder) * p;
}

// The least residue that is not negative.
inline int canonical(double residue, int p) { return int(residue) + (int(residue) < 0 ? p : 0); }

class Moduli {
 public:
  static constexpr size_t kMost = 128;
  using Residues = std::array<double, kMost>;

  Moduli(const int* primes, size_t count) : primes_(primes), count_(count) {
    for (size_t i = 0; i < count; ++i) p_[i] = primes[i], reciprocal_[i] = 1 / p_[i];
    radix_ = of(double(kDigitMask + 1));
  }

  Residues of(double small) const {
    return each([&](size_t) { return small; });
  }

  Residues of(const Digits& n) const {
    Residues rest = of(n.back());
    for (size_t place = n.size() - 1; place-- > 0;)
      rest = each([&, digit = double(n[place])](size_t i) { return rest[i] * radix_[i] + digit; });
    return rest;
  }

  Residues product(const Residues& x, const Residues& y) const {
    return each([&](size_t i) { return x[i] * y[i]; });
  }

  // x^(p - 2), which is 0 for x = 0. The last prime is the greatest.
  Residues inverse(const Residues& x) const {
    Residues power = of(1);
    for (int bit = bit_length(u128(primes_[count_ - 1])); bit-- > 0;) {
      power = each([&](size_t i) {
        const double square = reduced(power[i] * power[i], p_[i], reciprocal_[i]);
        return square * (1 + (x[i] - 1) * ((primes_[i] - 2) >> bit & 1));
      });
    }
    return power;
  }

 private:
  template <class Value>
  Residues each(Value value) const {
    Residues result;
    for (size_t i = 0; i < count_; ++i) result[i] = reduced(value(i), p_[i], reciprocal_[i]);
    return result;
  }

  const int* primes_;
  size_t count_;
  Residues p_, reciprocal_, radix_;
};

}  // namespace helfgott
