// Drops the hits that a small number divides, which is quicker than to look each up in a wide
// array.
#pragma once

#include "arithmetic/narrow_lanes.hpp"

namespace helfgott {

// Tells the offsets below 2^31 from `a` at which none of the divisors goes into the number. An odd
// d divides n < 2^32 just if n / d modulo 2^32 is below 2^32 / d. Adding 2^31 to n adds it to that
// quotient, which can then be compared as signed.
template <u32... kDivisors>
class OffsetScreen {
 public:
  explicit OffsetScreen(u128 a)
      : phase_(Halves{} + (u32(a % kProduct) + kSign)),
        inverses_{Halves{} + u32(inverse_of_odd<u64>(kDivisors))...},
        limits_{Halves{} + (~u32{0} / kDivisors + kSign)...} {}

  Halves passes(Halves offsets) const {
    const Halves n = offsets + phase_;
    Halves passing = ~Halves{};
    for (size_t i = 0; i < kCount; ++i) passing &= above(n * inverses_[i], limits_[i]);
    return passing;
  }

 private:
  static constexpr u32 kSign = u32{1} << 31;
  static constexpr u64 kProduct = (u64{kDivisors} * ...);
  static constexpr size_t kCount = sizeof...(kDivisors);
  static_assert(kProduct <= kSign && kProduct % 2 == 1);

  // Held as vectors, or GCC would build each constant again for every use.
  const Halves phase_, inverses_[kCount], limits_[kCount];
};

// Copies the offsets whose lanes the test makes negative, and returns their number. The arrays may
// be the same, and must hold whole vectors.
template <class Test>
size_t keep_passing(u32* to, const u32* offsets, size_t count, Test passes) {
  size_t kept = 0, i = 0;
  for (; i + 2 * kLanes <= count; i += 2 * kLanes) {
    const Halves x = load(offsets + i);
    kept += compress(to + kept, x, negative(passes(x)));
  }
  if (i == count) return kept;
  const Halves x = load(offsets + i);
  return kept + compress(to + kept, x, negative(passes(x)) & ((1u << (count - i)) - 1));
}

}  // namespace helfgott
