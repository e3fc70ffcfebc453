// The Diophantine stage of a block of primes.
#include <optional>

#include "blocks/prime_block.hpp"
#include "lattice/lattice.hpp"
#include "lattice/striker.hpp"

namespace helfgott {

// A hit is a proper multiple, since m < sqrt(b) + 6 < b / 2 <= a.
void PrimeBlock::sieve_lattice(u64 lo, u64 hi, Buckets* buckets, bool alone) {
  static_assert(Striker::kLastScreened <= kLastStamped);
  require(!buckets || buckets->serve(bytes_.get()), "these are the buckets of another block");
  std::optional<Trays> trays;
  if (buckets) trays.emplace(*buckets);
  Striker striker(window, whole(), trays ? &*trays : nullptr, alone);
  find_divisors(
      window, lo, hi, Sought::kRoughOffsets, [&](const Hits& hits) { striker.strike(hits); },
      [&](const u32* offsets, size_t count) { striker.strike(offsets, count); });
  striker.finish();
  if (trays) trays->finish();
}

}  // namespace helfgott
