// The terms of a progression that have no large prime factor.
#pragma once

#include <vector>

#include "progressions/progression.hpp"

namespace helfgott {

// The indices of the terms with no prime factor above the bound. There are at most 2^30 terms, and
// the bound is below 2^30. It takes 12 bytes for each prime up to the bound, and 2 for each term of
// a segment of 2^17.
std::vector<u32> smooth_indices(const Progression& terms, u32 bound);

}  // namespace helfgott
