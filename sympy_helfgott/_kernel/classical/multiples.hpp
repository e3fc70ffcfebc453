// The classical stage for primes too large to strike a cache-sized segment often.
#pragma once

#include "arithmetic/window.hpp"

namespace helfgott {

enum class Multiples {
  kAll,
  kOddProper,  // p * k for odd k >= 3
};

// Reports the multiples in the window of every prime in [lo, hi), where hi <= 2^50.
void find_multiples(const Window& window, u64 lo, u64 hi, Multiples which, const Sink& sink);

}  // namespace helfgott
