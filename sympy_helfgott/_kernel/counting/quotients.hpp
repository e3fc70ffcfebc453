// floor(a / d) for one a and many d, by vectors of doubles.
//
// If a < 2^51, both operands are exact. Then a / d is an integer, or lies at least 1 / d below the
// next one, and rounding moves it by less than a / (2^53 d). So its floor is unchanged.
//
// Any larger a is rounded too. While a / d < 2^50 the two roundings move the quotient by less than
// 1/3, so the nearest integer is the floor or one more, and the sign of the remainder tells which.
// Larger quotients are left to the processor's integer division.
#pragma once

#include <algorithm>
#include <cstring>

#include "arithmetic/simd.hpp"

namespace helfgott {

// Divisors are held in 32 signed bits, which a processor turns into doubles in one step.
using Divisor = std::int32_t;

// Calls visit(i, floor(a / (shift + divisors[i]))) for each i < count. The divisors must ascend,
// and with the shift lie in [1, 2^50).
template <class Visit>
void for_each_quotient(u64 a, u64 shift, const Divisor* divisors, size_t count, Visit visit) {
  using Divisors = Divisor __attribute__((vector_size(4 * kLanes)));
  constexpr size_t kBatch = 128;
  const double real = double(a), real_shift = double(i64(shift));
  const auto reals_at = [&](size_t i) {
    Divisors some;
    std::memcpy(&some, divisors + i, sizeof some);
    return __builtin_convertvector(some, Reals) + real_shift;
  };
  size_t done = 0;
  for (; done < count && a >> 50 >= shift + divisors[done]; ++done)
    visit(done, a / (shift + divisors[done]));
  while (count - done >= kLanes) {
    const size_t size = std::min(kBatch, (count - done) / kLanes * kLanes);
    u64 quotients[kBatch];
    if (a >> 51) {
      for (size_t i = 0; i < size; i += kLanes) {
        const Reals d = reals_at(done + i);
        const Words near = to_words(real / d);
        store(quotients + i, near - ((a - near * to_words(d)) >> 63));
      }
    } else {
      for (size_t i = 0; i < size; i += kLanes)
        store(quotients + i, to_words(floor(real / reals_at(done + i))));
    }
    for (size_t i = 0; i < size; i += kLanes)
#pragma GCC unroll 8
      for (size_t lane = 0; lane < kLanes; ++lane) visit(done + i + lane, quotients[i + lane]);
    done += size;
  }
  for (; done < count; ++done) visit(done, a / (shift + divisors[done]));
}

}  // namespace helfgott
