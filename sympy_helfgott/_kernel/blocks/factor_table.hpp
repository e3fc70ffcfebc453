// The factorizations of a few thousand consecutive numbers.
#pragma once

#include <memory>
#include <vector>

#include "arithmetic/integers.hpp"

namespace helfgott {

// A view of one factorization. Primes ascend, and only the last can pass 2^64.
struct Factors {
  const u64* primes;  // their low words
  const u8* exponents;
  u32 count;
  u64 high;  // the upper word of the last prime

  template <class Visit>
  void for_each(Visit visit) const {
    for (u32 i = 0; i < count; ++i)
      visit(u128(i + 1 < count ? 0 : high) << 64 | primes[i], exponents[i]);
  }
};

// Leaves new elements unset, as they are about to be written.
template <class T>
struct Unset : std::allocator<T> {
  template <class U>
  struct rebind {
    using other = Unset<U>;
  };
  template <class U, class... Values>
  void construct(U* at, const Values&... values) {
    if constexpr (sizeof...(values) > 0) new (at) U(values...);
  }
};

template <class T>
using Column = std::vector<T, Unset<T>>;

// Number i has the factors starts[i] to starts[i + 1], ascending. Only its last prime can pass
// 2^64, so `primes` holds low words, and `high` the upper word of each last prime.
struct FactorTable {
  Column<u32> starts;
  Column<u64> primes;
  std::vector<u8> exponents;
  std::vector<u64> high;

  size_t size() const { return high.size(); }
  Factors operator[](size_t i) const {
    return {primes.data() + starts[i], exponents.data() + starts[i], starts[i + 1] - starts[i],
            high[i]};
  }
};

}  // namespace helfgott
