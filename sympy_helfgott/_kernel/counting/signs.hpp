// The Möbius or Liouville function of a span, by the classical sieve on one thread.
#pragma once

#include "blocks/sign_block.hpp"

namespace helfgott {

inline void sieve_signs(u64 lo, u64 hi, bool mobius, i8* values) {
  const u64 width = hi - lo, bound = isqrt(hi - 1);
  SignBlock block({lo, width}, bound, false, mobius);
  const u64 small = std::min(bound, std::clamp<u64>(width / 2, 1000, 1 << 20));
  block.sieve_small(0, width, u32(small));
  const u64 sieved = std::max(small, block.cell_bound());
  if (sieved < bound) block.sieve_large(sieved + 1, bound + 1);
  block.sieve_squares(1, block.square_cofactors());
  block.read(0, width, values);
}

}  // namespace helfgott
