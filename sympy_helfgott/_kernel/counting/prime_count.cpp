// Let phi(v, i) count the numbers up to v that none of the first i primes divides, and a = pi(y).
// No number up to x has three primes above y, so
//     pi(x) = phi(x, a) + a - 1 - sum over y < p <= sqrt(x) of (pi(x / p) - pi(p) + 1).
// Apply phi(v, i) = phi(v, i - 1) - phi(v / p_i, i - 1) until i = 5 or the divisor of x passes y.
// That leaves
//     ordinary leaves    mu(m) phi(x / m, 5)        for m <= y with no prime up to 11,
//     special leaves    -mu(m) phi(x / (p m), i)    for m <= y < p m with no prime up to p,
// where p >= 13 has i primes below it. If p^2 > y then m is a prime q. With u = x / (p q), such a
// leaf is 1 if u < p, and pi(u) - i + 1 if p <= u < p^2: it is trivial or easy. All others are
// hard, and are read from a sieve of [1, x / (y + 1)] just before it strikes p.
//
// Every quotient is exact, and sums wrap modulo 2^64. As 0 <= pi(x) < 2^64, the result is exact.
#include "counting/prime_count.hpp"

#include "counting/coprimes.hpp"
#include "counting/rough_sieve.hpp"
#include "counting/signs.hpp"

namespace helfgott {
namespace {

constexpr size_t kFirstStruck = std::size(Coprimes::kPrimes);

u64 checked(u64 x, u64 y) {
  require(y >= 13 && y <= u64{1} << 28 && y * y <= x && x < u128(y + 1) * (y + 1) * (y + 1),
          "counting primes needs 13 <= y <= 2^28 and y^2 <= x < (y + 1)^3");
  return y;
}

// The numbers coprime to 30 are given slots in order.
u64 slots_below(u64 n) { return n / 30 * 8 + __builtin_popcount(kWheel.before[n % 30]); }
u32 number_in(u32 slot) { return slot / 8 * 30 + kSpokes[slot % 8]; }

u64 sign_of(u16 factor) { return 2 * u64(factor & 1) - 1; }

// Adds the leaves of p for the slots in [first, last).
template <class UpTo>
void add_leaves(u64 x_over_p, u32 p, const u16* factors, u32 first, u32 last, UpTo up_to, u64& sum,
                u64& weight) {
  constexpr u32 kBatch = 512;
  u32 slots[kBatch];
  Divisor numbers[kBatch];
  u64 terms = 0, signs = 0;
  for (u32 begin = first; begin < last; begin += kBatch) {
    size_t count = 0;
#pragma GCC unroll 4
    for (u32 slot = begin, end = std::min(last, begin + kBatch); slot < end; ++slot) {
      slots[count] = slot;
      count += factors[slot] > p;
    }
    for (size_t i = 0; i < count; ++i) numbers[i] = Divisor(number_in(slots[i]));
    for_each_quotient(x_over_p, 0, numbers, count, [&](size_t i, u64 u) {
      const u64 sign = sign_of(factors[slots[i]]);
      terms += sign * up_to(u), signs += sign;
    });
  }
  sum -= terms, weight -= signs;
}

}  // namespace

PrimeCount::PrimeCount(u64 x, u64 y)
    : x_(x),
      y_(checked(x, y)),
      table_(0, y + 1),
      factors_(allocate<u16>(slots_below(y + 1))),
      ordinary_(1, y + 1),
      hard_(1, x / (y + 1) + 1),
      counted_(0, hard_.end()) {
  primes_.reserve(primes_up_to(y));
  for_each_prime(2, y + 1, [&](u64 p) { primes_.push_back(Divisor(p)); });
  list_easy_leaves();
}

// For v = x / p, the leaves are hard up to q = s, easy up to t, and trivial up to y. The sum of
// pi(v / q) over r < q <= t counts pairs of primes with product up to v. Counted by the other prime
// it is
//     pi(v / t) (pi(t) - pi(r)) + sum over v / t < q <= v / (r + 1) of (pi(v / q) - pi(r)).
// For r >= sqrt(v) these q are far fewer, and all lie in (s, r], where pi(v / q) is needed anyway.
void PrimeCount::list_easy_leaves() {
  const u64 a = primes_.size();
  u64 i = std::max<u64>(kFirstStruck, primes_up_to(isqrt(y_)));
  const auto beyond = std::partition_point(primes_.begin() + i, primes_.end(),
                                           [&](u64 p) { return p * p <= x_ / p; });
  easy_.reserve(beyond - primes_.begin() - i);
  for (; primes_.begin() + i < beyond; ++i) {
    const u64 p = primes_[i], v = x_ / p;
    const u64 s = std::clamp(v / p / p, p, y_), t = std::clamp(v / p, s, y_);
    const u64 r = std::clamp(isqrt(v), s, t);
    const u64 pi_s = primes_up_to(s), pi_r = primes_up_to(r), pi_t = primes_up_to(t);
    Easy easy{v, u32(pi_s), u32(pi_r), u32(pi_r), u32(pi_r)};
    closed_forms_ += a - pi_t - (pi_t - pi_s) * (i - 1);
    if (r < t) {
      easy.first_twice = primes_up_to(v / t), easy.last_twice = primes_up_to(v / (r + 1));
      closed_forms_ += easy.first_twice * (pi_t - pi_r);
      closed_forms_ -= (easy.last_twice - easy.first_twice) * pi_r;
    }
    if (easy.first < easy.last) easy_.push_back(easy);
  }
  closed_forms_ += (a - i) * (a - i - 1) / 2;  // if p^3 > x, every q gives a trivial leaf
}

void PrimeCount::tabulate(u64 lo, u64 hi) {
  ordinary_.check(lo, hi);
  std::vector<i8> signs(hi - lo);
  sieve_signs(lo, hi, true, signs.data());
  std::vector<u16> least(hi - lo, 0xffff);
  for (size_t i = primes_up_to(isqrt(y_)); i-- > kFirstStruck;) {
    const u64 p = primes_[i];
    for (u64 n = ((lo + p - 1) / p | 1) * p; n < hi; n += 2 * p) least[n - lo] = u16(p);
  }
  Ledger::Span span{hi};
  for (u32 slot = u32(slots_below(lo)), end = u32(slots_below(hi)); slot < end; ++slot) {
    const u32 m = number_in(slot);
    const int mu = Coprimes::has(m) ? signs[m - lo] : 0;
    factors_[slot] = mu ? u16(least[m - lo] - (mu < 0)) : 0;
    span.sum += u64(mu) * kCoprimes.count(x_ / m);
  }
  ordinary_.enter(lo, std::move(span));
}

void PrimeCount::hard_leaves(u64 lo, u64 hi) {
  hard_.check(lo, hi);
  ordinary_.sum();  // the table must be complete
  // A hard leaf at u has p < m, so p^2 < x / u, and either p^2 <= u or p^2 <= y. So p^4 <= x.
  const auto primes_needed = [&](u64 from) {
    return std::max<size_t>(kFirstStruck, primes_up_to(isqrt(std::min(isqrt(x_), x_ / from))));
  };
  Ledger::Span span{hi};
  span.totals.resize(primes_needed(lo));
  RoughSieve sieve(hi - lo);
  for (u64 begin = lo, end; begin < hi; begin = end) {
    end = std::min(hi, begin + RoughSieve::kMostSpan);
    sieve.reset(begin, end);
    // The leaves of this segment are those with least < p m <= most.
    const u64 least = std::max(x_ / end, y_), most = x_ / begin;
    for (size_t i = kFirstStruck, count = primes_needed(begin); i < count; ++i) {
      const u64 p = primes_[i], v = x_ / p;
      const u64 above = std::max(least / p, p), top = std::min(most / p, y_);
      u64 sum = 0, weight = 0;
      if (above < top && p * p <= y_) {
        const u32 first = u32(slots_below(above + 1)), last = u32(slots_below(top + 1));
        if (first < last)
          sieve.answer((last - first) / 4, [&](auto up_to) {
            add_leaves(v, u32(p), factors_.get(), first, last, up_to, sum, weight);
          });
      } else if (above < top) {
        const u32 first = primes_up_to(above), last = primes_up_to(std::min(top, v / (p * p)));
        if (first < last)
          sieve.answer(weight = last - first, [&](auto up_to) {
            for_each_quotient(v, 0, &primes_[first], last - first,
                              [&](size_t, u64 u) { sum += up_to(u); });
          });
      }
      Ledger::Total& total = span.totals[i];
      span.sum += sum + weight * total.gain;
      total.weight += weight, total.gain += sieve.left();
      if (i + 1 < count) sieve.strike(u32(p));
    }
  }
  hard_.enter(lo, std::move(span));
}

void PrimeCount::easy_leaves(u64 lo, u64 hi) {
  counted_.check(lo, hi);
  require(hi >= 7, "the first span of primes must reach 7");
  const PrimeCounts table(lo, hi);
  const auto sum_over = [&](u64 v, const Divisor* divisors, u64 count, u64 shift = 0) {
    u64 sum = 0;
    for_each_quotient(v, shift, divisors, count, [&](size_t, u64 u) { sum += table.up_to(u); });
    return sum;
  };
  const u64 from = std::max<u64>(lo, 1), root = isqrt(x_);
  u64 sum = 0, weight = 0;
  for (const Easy& easy : easy_) {
    const u64 v = easy.x_over_p, top = v / from;
    if (top < x_ / v) break;  // then q < p, here and for all larger p
    const u32 first = std::max(easy.first, primes_up_to(v / hi));
    const u32 last = std::min(easy.last, primes_up_to(top));
    if (first >= last) continue;
    const u32 cuts[] = {first, std::clamp(easy.first_twice, first, last),
                        std::clamp(easy.last_twice, first, last), last};
    for (size_t part = 0; part < 3; ++part) {
      const u64 count = cuts[part + 1] - cuts[part], times = 1 + part % 2;
      sum += times * sum_over(v, primes_.data() + cuts[part], count), weight += times * count;
    }
  }

  // There are at most hi - lo + 1 such p, as x / p >= p.
  const u64 above = std::max(x_ / hi, y_), top = std::min(x_ / from, root);
  list_primes(above + 1, top + 1, [&](u64* primes, size_t count) {
    Divisor offsets[Hits::kMost];
    for (size_t i = 0; i < count; ++i) offsets[i] = Divisor(primes[i] - primes[0]);
    sum -= sum_over(x_, offsets, count, primes[0]), weight -= count;
    large_primes_ += count;
  });
  counted_.enter(lo, {hi, sum, {{table.up_to(hi - 1), weight}}});
}

u64 PrimeCount::result() const {
  const u64 leaves = ordinary_.sum() + hard_.sum() + counted_.sum() + closed_forms_;
  const u64 a = primes_.size(), large = large_primes_;
  return leaves + a - 1 + large * a + large * (large - 1) / 2;
}

u64 count_primes_up_to(u64 x, u64 y) {
  if (x < 5) return (x >= 2) + (x >= 3);
  if (x < 1 << 16) return PrimeCounts(0, x + 1).up_to(x);
  PrimeCount count(x, y);
  count.tabulate(1, y + 1);
  count.hard_leaves(1, count.end());
  count.easy_leaves(0, count.end());
  return count.result();
}

}  // namespace helfgott
