// Primality of any 0 <= n < kLimit, by the Baillie-PSW test, which is exact below 2^64.
// With `proof`, the first 13 prime bases decide from 2^64 up to 3317044064679887385961981, the
// least composite that passes them all. From there on `proof` changes nothing.
#pragma once

#include <cstddef>

#include "arithmetic/integers.hpp"

namespace helfgott {

// Sets verdicts[i] to 1 if numbers[i] is prime, else to 0. Faster than one call for each.
void test_primes(const u128* numbers, std::size_t count, bool proof, u8* verdicts);

bool is_prime(u128 n, bool proof);

}  // namespace helfgott
