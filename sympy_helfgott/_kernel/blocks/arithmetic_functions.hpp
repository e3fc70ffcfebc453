// The functions that the kernel reads off a factorization. Python computes any that is not listed.
#pragma once

#include "blocks/factor_table.hpp"

namespace helfgott {

inline u8 primenu(const Factors& factors) { return u8(factors.count); }

inline u8 primeomega(const Factors& factors) {
  u8 count = 0;
  factors.for_each([&](u128, u8 exponent) { count += exponent; });
  return count;
}

inline i8 liouville(const Factors& factors) { return primeomega(factors) % 2 ? -1 : 1; }

inline i8 mobius(const Factors& factors) {
  return primeomega(factors) == factors.count ? liouville(factors) : 0;
}

// Below 2^120, d(n) <= 2^(1.538 ln n / ln ln n) < 2^29 (Nicolas and Robin).
inline u32 divisor_count(const Factors& factors) {
  u32 count = 1;
  factors.for_each([&](u128, u8 exponent) { count *= exponent + 1; });
  return count;
}

inline u128 totient(const Factors& factors) {
  u128 product = 1;
  factors.for_each([&](u128 p, u8 exponent) {
    for (product *= p - 1; exponent > 1; --exponent) product *= p;
  });
  return product;
}

// At most n (1 + ln n) < 2^127.
inline u128 divisor_sigma(const Factors& factors) {
  u128 product = 1;
  factors.for_each([&](u128 p, u8 exponent) {
    u128 sum = p + 1;
    for (; exponent > 1; --exponent) sum = sum * p + 1;
    product *= sum;
  });
  return product;
}

// A type for each function, so that loops over it are compiled with it inline.
template <auto function>
struct Inlined {
  auto operator()(const Factors& factors) const { return function(factors); }
};

// Calls visit(name, function) on each. A function's type must be that of its typecode in Python,
// but u128 stands for a column of 64 bits that is checked for overflow.
template <class Visit>
void for_each_function(Visit visit) {
  visit("mobius", Inlined<mobius>{});
  visit("liouville", Inlined<liouville>{});
  visit("primenu", Inlined<primenu>{});
  visit("primeomega", Inlined<primeomega>{});
  visit("divisor_count", Inlined<divisor_count>{});
  visit("totient", Inlined<totient>{});
  visit("divisor_sigma", Inlined<divisor_sigma>{});
}

}  // namespace helfgott
