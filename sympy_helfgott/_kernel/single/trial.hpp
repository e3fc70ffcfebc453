// Division by the primes below kTrialBound, a vector of them at a time.
#pragma once

#include "arithmetic/wide.hpp"

namespace helfgott {

constexpr u32 kTrialBound = 8192, kLargestTinyPrime = 137;

// Whether one of the odd primes up to kLargestTinyPrime divides n, which may be that prime.
bool has_tiny_factor(u128 n);

// Divides n >= 1 by its primes below kTrialBound, and writes them from `end` on, ascending and with
// repeats. What is left has no such prime, or else is a prime below kTrialBound^2.
u128 divide_by_small_primes(u128 n, u128*& end);
Wide divide_by_small_primes(Wide n, Wide*& end);

}  // namespace helfgott
