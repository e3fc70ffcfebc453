// The Diophantine stage of a block of primes.
#include "blocks/prime_block.hpp"
#include "lattice/lattice.hpp"
#include "lattice/striker.hpp"

namespace helfgott {

// A hit is a proper multiple, since m < sqrt(b) + 6 < b / 2 <= a.
void PrimeBlock::sieve_lattice(u64 lo, u64 hi) {
  Striker striker(window, bytes_.get());
  find_divisors(window, lo, hi, Sought::kRoughOffsets,
                [&](const Hits& hits) { striker.strike(hits); });
  striker.finish();
}

}  // namespace helfgott
