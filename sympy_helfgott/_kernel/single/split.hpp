// Complete factorization of one number, the same on every run. `proof` is as for is_prime().
#pragma once

#include <functional>

#include "arithmetic/integers.hpp"
#include "arithmetic/wide.hpp"

namespace helfgott {

// Writes the prime factors of 2 <= n < kLimit, with repeats and in no set order, and returns how
// many there are: fewer than kLimitBits. n must have no prime factor <= rough, which may be 0.
int split(u128 n, u64 rough, bool proof, u128* primes);

// The same for an n that is known to be composite. Given a prime, it would search for ever.
int split_composite(u128 n, u64 rough, bool proof, u128* primes);

// The same for 2 <= n < 2^kWideLimitBits, with fewer than kWideLimitBits factors. Two large ones
// take very long, so it calls `pulse` between its steps, which may throw to end the search.
int split(const Wide& n, u64 rough, bool proof, Wide* primes, const std::function<void()>& pulse);

}  // namespace helfgott
