#include "single/search.hpp"

#include "single/ecm.hpp"
#include "single/pollard.hpp"

namespace helfgott {
namespace {

// Up to this many bits rho finds a factor sooner than the curves do.
constexpr int kRhoBits = 36;

}  // namespace

template <class Modulus>
typename Modulus::Number Search::run_curves(const Modulus& ring) {
  const Level& level = level_for(bit_length(ring.number), effort_ + Modulus::kLanes / 4);
  const auto divisor = try_curves(ring, curve_, level);
  curve_ += Modulus::kLanes;
  // Small primes all show on every curve of a high level, and only a lower one parts them.
  effort_ = divisor == ring.number ? effort_ / 2 : effort_ + Modulus::kLanes;
  return divisor == ring.number ? 1 : divisor;
}

// Base 2 also finds the factors of 2^k +- 1, but cannot part those of one k.
template <class Modulus>
typename Modulus::Number Search::run_p_minus_1(const Modulus& ring) {
  const Level& level = level_for(bit_length(ring.number), effort_);
  for (const u64 base : {2, 3}) {
    const auto divisor = p_minus_1(ring, base, tables_of(level).smooth);
    if (divisor == 1) break;
    if (divisor != ring.number) return divisor;  // it stopped early, so it is still due
  }
  smooth_bound_ = level.smooth_bound;
  return 1;
}

bool Search::p_minus_1_is_due(int bits) const {
  return level_for(bits, effort_).smooth_bound > smooth_bound_;
}

int Search::bits_searched() const { return helfgott::bits_searched(effort_); }

u128 Search::step(u128 n) {
  const int bits = bit_length(n);
  if (bits <= kRhoBits) {
    const u64 divisor = rho(u64(n), ++curve_ % (1 << 26));
    return divisor == n ? 1 : divisor;
  }
  if (bits <= 64) return run_curves(WordModulus<OneWord>(u64(n)));
  if (p_minus_1_is_due(bits)) return run_p_minus_1(WordModulus<TwoWords>(n));
  if constexpr (kLanesBeatTwoWords) {
    return step(Wide(n)).low();
  } else {
    return run_curves(WordModulus<TwoWords>(n));
  }
}

Wide Search::step(const Wide& n) {
  return with_limbs(bit_length(n), [&](auto limbs) {
    const LaneModulus<decltype(limbs)::value> ring(n);
    return p_minus_1_is_due(bit_length(n)) ? run_p_minus_1(ring) : run_curves(ring);
  });
}

}  // namespace helfgott
