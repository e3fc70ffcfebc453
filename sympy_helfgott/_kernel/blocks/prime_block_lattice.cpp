// The Diophantine stage of a block of primes.
#include "blocks/prime_block.hpp"
#include "lattice/lattice.hpp"

namespace helfgott {
namespace {

void strike_hits(const Window& window, u8* bytes, const Hits& hits) {
  const u64 skew = u64(window.a % 30);
  u64 bits[Hits::kMost];
  size_t count = 0;
  const double phase = double(window.a % (7 * 11 * 13 * 17));
  for (size_t i = 0; i < hits.count; i += kLanes) {
    // An odd position has the bit floor(4 position / 15), unless 3 or 5 divides the remainder.
    // Adding -7 makes the nearest integer the floor, with 1/30 to spare for rounding.
    const Words four_times = 4 * (skew + load(hits.offsets + i));
    const Words bit = to_words((to_reals(four_times) - 7) * (1.0 / 15));
    const Words coprime = (Words{} + 0b110'1001'1001'0110) >> ((four_times - 15 * bit) & 15) & 1;
    // Up to half the hits are multiples of the next four primes, and so struck already. Leaving
    // them out spares a cache miss each. The product is exact, so no other hit is left out.
    const Reals n = to_reals(load(hits.offsets + i)) + phase;
    unsigned open = below(Words{}, coprime) & first_lanes(hits.count - i);
#pragma GCC unroll 4
    for (const double p : {7, 11, 13, 17}) open &= unequal(nearest(n * (1 / p)) * p, n);
    count += compress(bits + count, bit, open);
  }
  clear_bits(bytes, bits, count, [](size_t) {});
}

}  // namespace

void PrimeBlock::sieve_lattice(u64 lo, u64 hi) {
  // A hit is a proper multiple, since m < 1.25 sqrt(b) + 26 < b / 2 <= a.
  require(window.width <= window.a, "the Diophantine stage needs b <= 2a");
  find_divisors(window, lo, hi, Search::kRoughOffsets,
                [&](const Hits& hits) { strike_hits(window, bytes_.get(), hits); });
}

}  // namespace helfgott
