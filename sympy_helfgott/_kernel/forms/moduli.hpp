// Arithmetic modulo each of a batch of odd primes below 2^25, in loops that vectorize.
//
// A residue is a double that holds an integer of either sign, at most (p - 1) / 2 in size. To
// reduce an integer x below 2^50 in size, subtract p times the rounded product of x and 1 / p. Two
// roundings put that product within |x / p| 2^-52 (1 + 2^-54) < 1 / 2p of x / p, which is at least
// 1 / 2p from any half. So the nearest quotient is found, and every other step is exact.
#pragma once

#include <array>
#include <numeric>

#include "arithmetic/simd.hpp"
#include "forms/form.hpp"

namespace helfgott {

inline double reduced(double x, double p, double reciprocal) {
  return x - ((x * reciprocal + kRounder) - kRounder) * p;
}

// The least residue that is not negative.
inline int canonical(double residue, int p) { return int(residue) + (int(residue) < 0 ? p : 0); }

// The inverse of 0 < a < p, which is coprime to p. Euclid's cofactors alternate in sign, and stay
// within p in size.
inline u32 inverse(u32 a, u32 p) {
  int cofactor = 1, before = 0;
  for (u32 larger = p; a > 1;) {
    const u32 quotient = larger / a, rest = larger % a;
    const int next = before - int(quotient) * cofactor;
    larger = a, a = rest, before = cofactor, cofactor = next;
  }
  return cofactor < 0 ? cofactor + p : cofactor;
}

// With t = -1 / p (mod a), the inverse of a modulo p is (1 + pt) / a. This holds each t, for a <
// 2^24.
class SmallInverses {
 public:
  explicit SmallInverses(u32 a = 0) : cofactors_(a) {
    for (u32 rest = 1; rest < a; ++rest)
      if (std::gcd(rest, a) == 1) cofactors_[rest] = a - inverse(rest, a);
  }
  bool serves(u32 least_prime) const { return !cofactors_.empty() && least_prime > size(); }
  double of(u32 p) const { return (1 + double(p) * cofactors_[p % size()]) / size(); }

 private:
  u32 size() const { return u32(cofactors_.size()); }
  std::vector<u32> cofactors_;
};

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

  Residues inverse(const SmallInverses& table) const {
    return each([&](size_t i) { return table.of(primes_[i]); });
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
