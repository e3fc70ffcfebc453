// Primality by the Baillie-PSW test, which is exact below 2^64.
// With `proof`, the first 13 prime bases decide from 2^64 up to 3317044064679887385961981, the
// least composite that passes them all. From there on `proof` changes nothing.
#pragma once

#include <cstddef>

#include "arithmetic/integers.hpp"
#include "arithmetic/wide.hpp"

namespace helfgott {

// Sets verdicts[i] to 1 if numbers[i] < kLimit is prime, else to 0. It is meant for what a sieve
// leaves, so it tries no small divisor. On many numbers it is faster than one call for each.
void test_primes(const u128* numbers, std::size_t count, bool proof, u8* verdicts);

// The same for numbers below 2^kWideLimitBits. It is fastest on hundreds of about one size.
void test_primes(const Wide* numbers, std::size_t count, bool proof, u8* verdicts);

// One number of any kind, within the same limits: small divisors come first.
bool is_prime(u128 n, bool proof);
bool is_prime(const Wide& n, bool proof);

// One odd n >= 7 below kLimit that is known to have no small divisor.
bool is_rough_prime(u128 n, bool proof);

}  // namespace helfgott
