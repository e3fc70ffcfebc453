// Primes that strike too seldom to be worth a state. They are made, used on the whole span and
// forgotten. The cofactors k of a prime p run over a wheel of 2310, since a stamped prime has
// struck every other multiple. A table lists that wheel, so a vector of strikes is a load and a
// product.
//
// The wheel of 30 has the number n at bit floor(4 n / 15), and that quotient is 1/15 or more from
// an integer, as n is coprime to 15. Here n is below 2^32 and the sum of two terms that are not
// negative, so a few roundings move the quotient by less than 2^-20.
#include "classical/divider.hpp"
#include "classical/stages.hpp"
#include "classical/wheel.hpp"

namespace helfgott {
namespace {

constexpr u32 kTurn = 2 * 3 * 5 * 7 * 11, kSpokesInTurn = 1 * 2 * 4 * 6 * 10;
static_assert(kSpokesInTurn % kLanes == 0 && kSpokesInTurn <= Strikes::kMost);

// Two turns of the wheel.
struct Cofactors {
  double value[2 * kSpokesInTurn + kLanes] = {};
  u16 rank[2 * kTurn] = {};  // how many of them are smaller
  constexpr Cofactors() {
    for (u32 k = 0, count = 0; k < 2 * kTurn; ++k) {
      rank[k] = u16(count);
      if (k % 2 && k % 3 && k % 5 && k % 7 && k % 11) value[count++] = k;
    }
  }
};
constexpr Cofactors kCofactors;

// x mod kTurn, for integers below 2^50 in size. The quotient has a margin of 1/4620, and is off by
// less than 2^-13.
Reals within_turn(Reals x) { return x - kTurn * nearest((x - (kTurn - 1) / 2.0) * (1.0 / kTurn)); }

using Ints = int __attribute__((vector_size(4 * kLanes)));

// Truncates. A lane beyond 2^31 gives a value of no use, and nothing worse.
Ints to_ints(Reals x) { return __builtin_convertvector(x, Ints); }

// A value for each prime of a batch, written by vectors and read singly.
constexpr size_t kBatch = 128;
template <class Vector>
struct Column {
  Vector vectors[kBatch / kLanes];
  auto operator[](size_t i) const {
    std::decay_t<decltype(vectors[0][0])> value;
    std::memcpy(&value, reinterpret_cast<const char*>(vectors) + i * sizeof value, sizeof value);
    return value;
  }
};

// Finds the strikes in one reach of a span.
class Finder {
 public:
  Finder(const WheelSpan& span, size_t origin, u64 least_prime, const StrikeSink& sink)
      : base_(30 * (span.first + origin)),
        width_(30 * std::min(Strikes::kReach, span.count - origin)),
        origin_(origin),
        divider_(base_, least_prime),
        sink_(sink) {}

  // Takes ascending primes, followed by harmless values up to a whole vector.
  void find(const u64* primes, size_t count) {
    for (size_t i = 0; i < count; i += kBatch) {
      const size_t size = std::min(kBatch, count - i);
      divide(primes + i, size);
      measure(primes + i, size);
      const u64 most_multiples = width_ / primes[i] + 1;
      if (most_multiples > kTurn)
        report_turns(size);
      else
        report_few(size, most_multiples);
    }
    if (filled_) flush(filled_);
  }

 private:
  // The first proper multiple of each prime: its offset, and its cofactor up to whole turns.
  void divide(const u64* primes, size_t count) {
    constexpr double kDigit = double((u64{1} << Divider::kDigitBits) % kTurn);
    const Divider divider = divider_;
    for (size_t i = 0; i * kLanes < count; ++i) {
      const Words p = load(primes + i * kLanes);
      const Reals inverse = inverses_.vectors[i] = 1 / to_reals(p);
      Reals k = {};
      const Words rest = divider.remainder(p, inverse, [&](Reals digit, bool top) {
        k = top ? digit : within_turn(k) * kDigit + digit;
      });
      const Words short_of = Words(SignedWords(rest) > 0);
      offsets_.vectors[i] = to_reals((short_of & p) - rest);
      phases_.vectors[i] = k + Reals(short_of & Words(Reals{} + 1));
    }
    if (base_ > primes[count - 1]) return;
    for (size_t i = 0; i * kLanes < count; ++i) {
      const Reals p = to_reals(load(primes + i * kLanes)), base = Reals{} + double(u64(base_));
      const Reals twice = 2 * p - base, width = Reals{} + double(width_);
      offsets_.vectors[i] = p >= base ? (twice < width ? twice : width) : offsets_.vectors[i];
      phases_.vectors[i] = p >= base ? Reals{} + 2 : phases_.vectors[i];
    }
  }

  // Where on the wheel the cofactors of each prime begin and end.
  void measure(const u64* primes, size_t count) {
    const double last = double(width_) - 0.5;
    for (size_t i = 0; i * kLanes < count; ++i) {
      const Reals offset = offsets_.vectors[i], phase = within_turn(phases_.vectors[i]);
      // The quotient is at least 1 / 2p from an integer, and is off by less than 1 / 4p.
      const Reals end = floor((last - offset) * inverses_.vectors[i]) + (phase + 1);
      phases_.vectors[i] = phase;
      begins_.vectors[i] = to_ints(phase);
      ends_.vectors[i] = to_ints(end);
      steps_.vectors[i] = to_reals(load(primes + i * kLanes)) * (4.0 / 15);
      offsets_.vectors[i] = offset * (4.0 / 15);
    }
  }

  // For primes whose cofactors take whole turns of the wheel.
  void report_turns(size_t count) {
    for (size_t i = 0; i < count; ++i) {
      const size_t first = kCofactors.rank[begins_[i]], end = ends_[i];
      size_t left = end / kTurn * kSpokesInTurn + kCofactors.rank[end % kTurn] - first;
      for (double phase = phases_[i]; left; phase -= kTurn) {
        const size_t run = std::min<size_t>(left, kSpokesInTurn);
        filled_ = write(filled_, i, first, phase, run) + run;
        left -= run;
      }
    }
  }

  // Each prime writes a few more strikes than most have, and keeps only its own. So the length of
  // that loop seldom varies, and is predicted.
  void report_few(size_t count, size_t most_multiples) {
    const size_t ample =
        std::min<size_t>((most_multiples + 7) * kSpokesInTurn / kTurn, kSpokesInTurn);
    size_t filled = filled_;
    for (size_t i = 0; i < count; ++i) {
      const size_t first = kCofactors.rank[begins_[i]], own = kCofactors.rank[ends_[i]] - first;
      filled = write(filled, i, first, phases_[i], std::max(own, ample)) + own;
    }
    filled_ = filled;
  }

  // Writes up to a turn of the strikes of prime i after those so far, and returns where they begin.
  [[gnu::always_inline]] size_t write(size_t filled, size_t i, size_t first, double phase,
                                      size_t run) {
    if (__builtin_expect(filled + run > Strikes::kMost, 0)) filled = flush(filled);
    const double step = steps_[i], offset = offsets_[i];
    size_t at = 0;
    do {
      const Reals k = load(kCofactors.value + first + at);
      const Ints bits = to_ints((k - phase) * step + offset);
      std::memcpy(bits_ + filled + at, &bits, sizeof bits);
    } while ((at += kLanes) < run);
    return filled;
  }

  [[gnu::noinline]] size_t flush(size_t filled) const {
    sink_({origin_, bits_, filled});
    return 0;
  }

  const u128 base_;
  const u64 width_, origin_;
  const Divider divider_;
  const StrikeSink& sink_;
  Column<Reals> inverses_, offsets_, phases_, steps_;
  Column<Ints> begins_, ends_;
  u32 bits_[Strikes::kMost + kLanes];
  size_t filled_ = 0;
};

// Keeps the primes that have any multiple in the span, and returns their number.
size_t keep_striking(const WheelSpan& span, u64* primes, size_t count) {
  const Divider divider(30 * span.first, primes[0]);
  const Words width = Words{} + 30 * span.count;
  std::fill_n(primes + count, kLanes, primes[0]);
  size_t kept = 0;
  for (size_t i = 0; i < count; i += kLanes) {
    const Words p = load(primes + i);
    const unsigned inside = below(divider.to_multiple(p), width) & first_lanes(count - i);
    kept += compress(primes + kept, p, inside);
  }
  return kept;
}

}  // namespace

void find_large_strikes(const WheelSpan& span, u64 lo, u64 hi, const StrikeSink& sink) {
  require(lo > 11 && hi <= u64{1} << 50, "large primes lie between 11 and 2^50");
  list_primes(lo, hi, [&](u64* primes, size_t count) {
    if (primes[0] > 45 * span.count) count = keep_striking(span, primes, count);
    if (count == 0) return;
    std::fill_n(primes + count, kLanes, primes[0]);
    for (size_t origin = 0; origin < span.count; origin += Strikes::kReach)
      Finder(span, origin, primes[0], sink).find(primes, count);
  });
}

void clear_owned(u8* bytes, size_t size, const u32* bits, size_t count) {
  if (reinterpret_cast<size_t>(bytes) % sizeof(u32) || size != whole_words(size)) {
    for (size_t i = 0; i < count; ++i) bytes[bits[i] / 8] &= u8(~(1 << bits[i] % 8));
    return;
  }
  using Word = u32 __attribute__((may_alias));
  Word* const words = reinterpret_cast<Word*>(bytes);
#pragma GCC unroll 8
  for (size_t i = 0; i < count; ++i) {
    const u32 bit = bits[i];
    words[bit / 32] &= ~1u << bit % 32 | ~1u >> -bit % 32;  // one rotation
  }
}

void strike_large_primes(const WheelSpan& span, u64 lo, u64 hi) {
  find_large_strikes(span, lo, hi, [&](const Strikes& strikes) {
    const size_t size = std::min(Strikes::kReach, span.count - strikes.origin);
    clear_owned(span.bytes + strikes.origin, size, strikes.bits, strikes.count);
  });
}

}  // namespace helfgott
