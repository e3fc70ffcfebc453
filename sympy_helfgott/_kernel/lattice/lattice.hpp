// The Diophantine stage: the large divisors of a window, without trying each in turn.
#pragma once

#include "arithmetic/window.hpp"

namespace helfgott {

enum class Sought {
  kRoughOffsets,  // only products m * k with k coprime to 6; no divisors are reported
  kOffsets,       // every k; no divisors are reported
  kDivisors,      // every k, with m
};

// Reports every product m * k in the window with m in [lo, hi) and coprime to 6. It may report
// others with lo - 5 <= m < hi + 5, but none twice, and nothing that is not a true product.
// Needs lo > 64, lo^3 >= b, hi <= isqrt(b - 1) + 1 and b <= 2a, where b ends the window.
// Hits without divisors may go to `narrow_sink` instead, if there is one.
// Returns its work: the number of arcs, lines and points that it visited.
u64 find_divisors(const Window& window, u64 lo, u64 hi, Sought search, const Sink& sink,
                  NarrowSink narrow_sink = {});

}  // namespace helfgott
