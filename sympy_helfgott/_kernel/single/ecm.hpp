// Lenstra's elliptic curve method, one curve at a time.
#pragma once

#include "arithmetic/integers.hpp"

namespace helfgott {

// Tries curve number 0, 1, 2, ... on an odd composite n < kLimit; later curves work harder. Returns
// a divisor of n: 1 if the curve finds no prime factor, n if it finds all of them at once.
u128 try_curve(u128 n, u32 curve);

}  // namespace helfgott
