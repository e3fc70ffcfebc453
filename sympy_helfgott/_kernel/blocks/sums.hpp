// Running sums of a run of signs, reduced to the few points at which they set a record.
#pragma once

#include <tuple>
#include <utility>
#include <vector>

#include "arithmetic/integers.hpp"

namespace helfgott {

template <class Level>
using Records = std::vector<std::pair<size_t, Level>>;  // an index, and the sum there

// The sum, the new highs and the new lows.
template <class Level>
using Course = std::tuple<Level, Records<Level>, Records<Level>>;

i64 total(const i8* signs, size_t count);

// Adds the signs to `level`, noting each rise above `top` and each fall below `bottom`.
Course<i64> follow(const i8* signs, size_t count, i64 level, i64 top, i64 bottom);

// Sums signs[i] / (a + i), in units of 2^-scale, where scale = 53 + bit_length(a + count). A term
// is the double nearest to 1 over the double nearest to a + i, which is a whole number of units, so
// the sum is exact and does not depend on its order. The records run from the last index down, and
// their levels are relative to the final sum. For count <= 2^30 the sum stays below 2^90 units.
Course<i128> follow_reciprocals(const i8* signs, size_t count, u128 a);

}  // namespace helfgott
