// Each lane of a vector holds one number n in D digits of 29 bits, with R = 2^(29 D) >= 16 n.
//
// The test needs no division, not even to enter Montgomery's form, because it computes a power of
// 1/2. Let x = R / 2^(z + 1) (mod n), starting from x = R / 2 and z = 0. Then x^2 / R stands for
// 2z + 1, and 2 x^2 / R for 2z. So the bits of n lead to z = n, where 4x / R = 2^(1 - n).
//
// Bounds. Leading zero bits leave x = R / 2 exactly, and the first set bit makes it R / 4. From
// x <= R / 4 a step gives less than 2 x^2 / R + n <= R / 8 + R / 16. So x always fits D digits, and
// the last reduction gives (4x + qn) / R < n + 1. A column sums at most 3D products of two digits
// and a carry below 2^35, which is below 2^64 for D <= 21.
#include "forms/screen.hpp"

#include <algorithm>

#include "arithmetic/simd.hpp"

namespace helfgott {
namespace {

constexpr int kMostDigits = (kScreenBits + 4) / kDigitBits;
static_assert(kMostDigits <= 21);

// One digit of several vectors' worth of numbers: enough to hide the latency of a reduction.
struct Digit {
  static constexpr int kRegisters = 3, kEach = kRegisterLanes, kCount = kRegisters * kEach;
  Register part[kRegisters];

  u64 lane(int index) const { return part[index / kEach][index % kEach]; }
};

template <class Operation>
[[gnu::always_inline]] inline Digit each_part(Operation operation) {
  Digit result;
#pragma GCC unroll 8
  for (int i = 0; i < Digit::kRegisters; ++i) result.part[i] = operation(i);
  return result;
}

#define HELFGOTT_DIGIT_OPERATOR(sign, Second, expression)                              \
  [[gnu::always_inline]] inline Digit operator sign(const Digit& x, const Second& y) { \
    return each_part([&](int i) { return expression; });                               \
  }
HELFGOTT_DIGIT_OPERATOR(+, Digit, x.part[i] + y.part[i])
HELFGOTT_DIGIT_OPERATOR(-, Digit, x.part[i] - y.part[i])
HELFGOTT_DIGIT_OPERATOR(*, Digit, multiply_halves(x.part[i], y.part[i]))
HELFGOTT_DIGIT_OPERATOR(&, Digit, x.part[i] & y.part[i])
HELFGOTT_DIGIT_OPERATOR(>>, int, x.part[i] >> y)

inline Digit all(u64 value) {
  return each_part([&](int) { return Register{} + value; });
}

// `Fixed` is the number of digits, so that the loops unroll, or 0 if it is known only at run time.
template <int Fixed>
class Numbers {
 public:
  Numbers(const Form& form, int digits, const Digit& t) : digits_(digits) {
    const auto digit = [](const Digits& of, int i) {
      return all(size_t(i) < of.size() ? of[i] : 0);
    };
    const Digit low = t & all(kDigitMask), high = t >> kDigitBits;
    Digit sum = all(0);
    for (int i = 0; i < size(); ++i) {
      sum =
          sum + digit(form.first, i) + digit(form.slope, i) * low + digit(form.slope, i - 1) * high;
      n_[i] = sum & all(kDigitMask);
      sum = sum >> kDigitBits;
    }
    // An odd number is its own inverse modulo 8, and each step doubles the correct bits.
    Digit inverse = n_[0];
    for (int step = 0; step < 4; ++step) inverse = inverse * (all(2) - inverse * n_[0]);
    minus_inverse_ = all(0) - inverse;
  }

  // Zero in the lanes that pass.
  Digit test(int bits) const {
    Digit x[kRoom];
    for (int i = 0; i < size(); ++i) x[i] = all(i + 1 < size() ? 0 : 1 << (kDigitBits - 1));
    for (int position = bits; position-- > 0;) {
      const Digit bit = n_[position / kDigitBits] >> position % kDigitBits & all(1);
      Digit once[kRoom], twice[kRoom];
      for (int i = 0; i < size(); ++i) {
        once[i] = x[i] + (x[i] & (bit - all(1)));
        twice[i] = once[i] + once[i];
      }
      reduce(x, [&](int column) __attribute__((always_inline)) {
        Digit sum = column % 2 ? all(0) : x[column / 2] * once[column / 2];
        for (int i = std::max(0, column - size() + 1); 2 * i < column; ++i)
          sum = sum + x[i] * twice[column - i];
        return sum;
      });
    }
    reduce(x, [&](int column) { return column < size() ? x[column] * all(4) : all(0); });
    Digit difference = (x[0] - all(1)) & all(kDigitMask);
    for (int i = 1; i < size(); ++i) difference = difference + x[i];
    return difference & (all(0) - (n_[0] & all(1)));
  }

 private:
  static constexpr int kRoom = Fixed ? Fixed : kMostDigits;
  int size() const { return Fixed ? Fixed : digits_; }

  // Sets x to (y + qn) / R, for the q < R that makes it whole and the y with these 2D - 1 columns.
  // Digit i of x is written after column D + i, and later columns of a square read higher digits.
  template <class Column>
  [[gnu::always_inline]] void reduce(Digit* x, Column column_of_y) const {
    Digit q[kRoom], carry = all(0);
    for (int column = 0; column < size(); ++column) {
      Digit sum = column_of_y(column);
      for (int i = 0; i < column; ++i) sum = sum + q[i] * n_[column - i];
      sum = sum + carry;
      q[column] = sum * minus_inverse_ & all(kDigitMask);
      carry = (sum + q[column] * n_[0]) >> kDigitBits;
    }
    for (int column = size(); column < 2 * size() - 1; ++column) {
      Digit sum = column_of_y(column);
      for (int i = column - size() + 1; i < size(); ++i) sum = sum + q[i] * n_[column - i];
      sum = sum + carry;
      x[column - size()] = sum & all(kDigitMask);
      carry = sum >> kDigitBits;
    }
    x[size() - 1] = carry;
  }

  int digits_;
  Digit n_[kRoom], minus_inverse_;
};

template <int Fixed>
void keep_passing(const Form& form, int digits, int bits, std::vector<u64>& terms) {
  size_t kept = 0;
  for (size_t start = 0; start < terms.size(); start += Digit::kCount) {
    const int count = int(std::min<size_t>(Digit::kCount, terms.size() - start));
    Digit t;
    for (int i = 0; i < Digit::kCount; ++i)
      t.part[i / Digit::kEach][i % Digit::kEach] = terms[start + std::min(i, count - 1)];
    const Digit failed = Numbers<Fixed>(form, digits, t).test(bits);
    for (int i = 0; i < count; ++i) {
      terms[kept] = t.lane(i);
      kept += failed.lane(i) == 0;
    }
  }
  terms.resize(kept);
}

}  // namespace

void screen(const Form& form, int bits, std::vector<u64>& terms) {
  constexpr decltype(&keep_passing<0>) kBySize[] = {keep_passing<2>, keep_passing<3>,
                                                    keep_passing<4>, keep_passing<5>,
                                                    keep_passing<6>, keep_passing<0>};
  const int digits = std::max(2, (bits + 4 + kDigitBits - 1) / kDigitBits);
  kBySize[std::min(digits - 2, 5)](form, digits, bits, terms);
}

}  // namespace helfgott
