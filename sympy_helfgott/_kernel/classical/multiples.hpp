// Every multiple of the primes that are too large to strike a cache-sized segment often, for the
// sieves that need more of a number than whether it is prime.
#pragma once

#include "arithmetic/window.hpp"

namespace helfgott {

// Reports the multiples in the window of every prime in [lo, hi), where hi <= 2^50.
void find_multiples(const Window& window, u64 lo, u64 hi, const Sink& sink);

}  // namespace helfgott
