// The bases and the Lucas parameter, which the tests on words and those in lanes share.
#pragma once

#include <array>

#include "arithmetic/integers.hpp"

namespace helfgott {

// Sorenson and Webster, "Strong pseudoprimes to twelve prime bases". Below 2^82.
constexpr u128 kThirteenBasesLimit = u128{3317044064679} * 1000000000000 + 887385961981;
constexpr u64 kOddBases[] = {3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41};

// The Jacobi symbol (a / odd).
constexpr int jacobi(u64 a, u64 odd) {
  int sign = 1;
  while ((a %= odd) != 0) {
    for (; a % 2 == 0; a /= 2) sign = odd % 8 == 3 || odd % 8 == 5 ? -sign : sign;
    if (a % 4 == 3 && odd % 4 == 3) sign = -sign;
    const u64 numerator = odd;
    odd = a;
    a = numerator;
  }
  return odd == 1 ? sign : 0;
}

// The symbol ((p^2 - 4) / n) depends only on n mod 4(p^2 - 4), and for p <= 6 on n mod 840.
// This is the least such p with symbol -1 if all before it have symbol 1, and otherwise 0.
inline constexpr auto kCommonParameters = [] {
  std::array<u8, 840> parameters{};
  for (u64 n = 1; n < parameters.size(); n += 2) {
    u64 p = 3;
    while (p < 6 && jacobi(p * p - 4, n) == 1) ++p;
    if (jacobi(p * p - 4, n) == -1) parameters[n] = u8(p);
  }
  return parameters;
}();

// The least p >= 3 with ((p^2 - 4) / n) = -1, or 0 if the search shows the odd n >= 7 composite.
// A prime has such a p below n - 2, so it never meets the symbol 0. A square has none.
template <class Word>
u64 lucas_parameter(const Word& n) {
  if (const u64 p = kCommonParameters[std::size_t(n % kCommonParameters.size())]) return p;
  for (u64 p = 3;; ++p) {
    if (p == 32) {  // few numbers get this far
      if (const Word root = isqrt(n); root * root == n) return 0;
    }
    const u64 discriminant = p * p - 4;
    const int symbol = jacobi(discriminant, u64(n % (4 * discriminant)));
    if (symbol != 1) return symbol ? p : 0;
  }
}

}  // namespace helfgott
