// Let f be mu or lambda, and F its running sum. The sum of F(v / n) over all n >= 1 is H(v), which
// for v >= 1 is 1 or floor(sqrt(v)). From here on, k and n have no prime up to 11. Over those n the
// sum is G(v), the sum of mu(d) H(v / d) over the divisors d of 2310.
//
// Let K = x / (u + 1). In the sum of mu(k) G(x / k) over k <= K, the terms F(x / j) with
// 1 < j <= K cancel, and j > K says just that x / j <= u. So
//     F(x) = sum over k <= K of mu(k) (G(x / k) - sum over n with x / (k n) <= u of F(x / (k n))).
// With v = x / k, the quotients v / n up to any B <= u repeat, and together give
//     sum over m <= B of f(m) C(v / m)  -  F(B) C(v / (B + 1)),
// where C counts the n up to its argument. This is the method of Lehman and of Deléglise and Rivat,
// with the small primes taken out by inclusion and exclusion, as Hurst does.
//
// Every quotient is exact, and sums wrap modulo 2^64. Pair each n that has an even number of twos
// with 2n. Their values cancel, so only such n in (x / 2, x] are left, which are fewer than 2^63.
// Hence |F(x)| < 2^63, and the result is exact.
#include "counting/sign_sum.hpp"

#include "counting/coprimes.hpp"
#include "counting/signs.hpp"

namespace helfgott {
namespace {

u64 checked_multipliers(u64 x, u64 u) {
  require(x >= 1 && u >= isqrt(x) && u < x && u < u64{1} << 50 && x / (u + 1) < u64{1} << 28,
          "summing signs needs sqrt(x) <= u < x, u < 2^50 and x / (u + 1) < 2^28");
  return x / (u + 1);
}

// G(v), by taking out one prime at a time.
template <size_t primes = std::size(Coprimes::kPrimes)>
u64 sum_over_coprimes(u64 v, bool mobius) {
  if constexpr (primes == 0)
    return mobius ? v > 0 : isqrt(v);
  else if (mobius && v >= Coprimes::kPeriod)
    return 0;
  else
    return sum_over_coprimes<primes - 1>(v, mobius) -
           sum_over_coprimes<primes - 1>(v / Coprimes::kPrimes[primes - 1], mobius);
}

// The signs of a span, and their sums from its start in little more than a byte each.
class SpanSums {
 public:
  std::vector<Divisor> offsets;  // of the m up to `listed` at which f is not 0
  std::vector<i8> signs;

  SpanSums(u64 lo, u64 hi, bool mobius, u64 listed)
      : lo_(lo), before_((hi - lo) / kRun + 1), within_(allocate<i8>(before_.size() * kRun)) {
    sieve_signs(lo, hi, mobius, within_.get());
    std::fill(&within_[hi - lo], within_.get() + before_.size() * kRun, 0);
    if (listed >= lo) list(std::min(listed + 1, hi) - lo);
    accumulate();
  }

  i64 up_to(u64 n) const { return i64{before_[(n - lo_) / kRun]} + within_[n - lo_]; }

 private:
  static constexpr size_t kRun = 64;

  void list(size_t size) {
    offsets.resize(size), signs.resize(size);
    size_t count = 0;
    for (size_t i = 0; i < size; ++i) {
      offsets[count] = Divisor(i), signs[count] = within_[i];
      count += within_[i] != 0;
    }
    offsets.resize(count);
  }

  // Each byte is raised to f + 1. Multiplying a word by kOnes then sums its bytes from the low end.
  // No sum in a run passes 128, and none falls below 0 once 128 is added and the ones are taken
  // off.
  void accumulate() {
    constexpr u64 kOnes = 0x0101010101010101, kSteps = 0x0807060504030201;
    std::int32_t total = 0;
    for (size_t run = 0; run < before_.size(); ++run) {
      before_[run] = total;
      u64 carried = 0;
#pragma GCC unroll 8
      for (size_t i = 0; i < kRun; i += 8) {
        u64 word;
        std::memcpy(&word, &within_[run * kRun + i], 8);
        const u64 sums = (((word & 3 * kOnes) + kOnes) & 3 * kOnes) * kOnes;
        word = (sums + (carried + 128 - i) * kOnes - kSteps) ^ 128 * kOnes;
        std::memcpy(&within_[run * kRun + i], &word, 8);
        carried += sums >> 56;
      }
      total += std::int32_t(carried) - std::int32_t(kRun);
    }
  }

  const u64 lo_;
  std::vector<std::int32_t> before_;
  const std::unique_ptr<i8[]> within_;
};

// The sum of F(v / n) over the members of Coprimes whose places in order lie in [first, last).
u64 sum_at_quotients(const SpanSums& sums, u64 v, u64 first, u64 last) {
  u64 sum = 0;
  while (first < last) {
    const u64 place = first % Coprimes::kInPeriod;
    const u64 count = std::min(last - first, Coprimes::kInPeriod - place);
    for_each_quotient(v, first / Coprimes::kInPeriod * Coprimes::kPeriod,
                      kCoprimes.residues + place, count,
                      [&](size_t, u64 quotient) { sum += sums.up_to(quotient); });
    first += count;
  }
  return sum;
}

// C(n) at index n, and -C(n) one period later.
struct SignedCounts {
  std::int32_t at[2 * Coprimes::kPeriod] = {};
  constexpr SignedCounts() {
    for (u32 n = 0; n < Coprimes::kPeriod; ++n)
      at[n] = kCoprimes.up_to[n], at[Coprimes::kPeriod + n] = -at[n];
  }
};
constexpr SignedCounts kSignedCounts;

// The sum of signs[i] C(numbers[i]), which overwrites the numbers. The first loop runs on vectors.
// Each number has under 2^21 periods, so up to 2^10 of them can be summed in 32 bits.
i64 signed_counts(u32* __restrict numbers, const i8* __restrict signs, size_t count) {
  std::int32_t periods = 0, rest = 0;
  for (size_t i = 0; i < count; ++i) {
    const u32 whole = numbers[i] / Coprimes::kPeriod;
    periods += signs[i] * std::int32_t(whole);
    numbers[i] -= (whole - (signs[i] < 0)) * Coprimes::kPeriod;
  }
#pragma GCC unroll 8
  for (size_t i = 0; i < count; ++i) rest += kSignedCounts.at[numbers[i]];
  return i64{periods} * Coprimes::kInPeriod + rest;
}

// The sum of f(m) C(v / m) over the m of the span up to `last`.
u64 sum_by_value(const SpanSums& sums, u64 v, u64 lo, u64 last) {
  const std::vector<Divisor>& offsets = sums.offsets;
  size_t count = offsets.size();
  if (count && lo + offsets.back() > last)
    count = std::upper_bound(offsets.begin(), offsets.end(), Divisor(last - lo)) - offsets.begin();
  const i8* const signs = sums.signs.data();
  constexpr size_t kBatch = 256;
  u64 sum = 0;
  for (size_t begin = 0; begin < count; begin += kBatch) {
    const size_t size = std::min(kBatch, count - begin);
    if (v >> 32 >= lo + offsets[begin]) {
      for_each_quotient(v, lo, &offsets[begin], size,
                        [&](size_t i, u64 n) { sum += signs[begin + i] * kCoprimes.count(n); });
    } else {
      u32 quotients[kBatch];
      for_each_quotient(v, lo, &offsets[begin], size,
                        [&](size_t i, u64 n) { quotients[i] = u32(n); });
      sum += signed_counts(quotients, signs + begin, size);
    }
  }
  return sum;
}

}  // namespace

SignSum::SignSum(u64 x, u64 u, bool mobius)
    : x_(x), last_multiplier_(checked_multipliers(x, u)), mobius_(mobius), ledger_(1, u + 1) {
  multipliers_.reserve(kCoprimes.count(last_multiplier_));
  rows_.reserve(kCoprimes.count(last_multiplier_));
}

void SignSum::tabulate(u64 lo, u64 hi) {
  require(lo == tabulated_ + 1 && lo < hi && hi <= last_multiplier_ + 1,
          "the multipliers are tabulated in order");
  std::vector<i8> signs(hi - lo);
  sieve_signs(lo, hi, true, signs.data());
  for (u64 k = lo; k < hi; ++k) {
    const i8 sign = signs[k - lo];
    if (!Coprimes::has(k) || !sign) continue;
    // Any turn in [1, u] is right. These balance the times of the two sums.
    const u64 v = x_ / k, turn = isqrt(v) * (mobius_ ? 5 : 4) / 8;
    multipliers_.push_back(Divisor(k));
    rows_.push_back({v, u32(std::max<u64>(turn, 1)), sign});
    closed_forms_ += sign * sum_over_coprimes(v, mobius_);
  }
  tabulated_ = hi - 1;
}

void SignSum::add_span(u64 lo, u64 hi) {
  ledger_.check(lo, hi);
  require(tabulated_ == last_multiplier_, "the multipliers come first");
  require(hi - lo < u64{1} << 28, "a span of signs is too long");
  const SpanSums sums(lo, hi, mobius_, rows_[0].turn);
  u64 sum = 0, weight = 0;
  const auto subtract_quotients = [&](const Row& row, u64 first, u64 last) {
    sum -= row.sign * sum_at_quotients(sums, row.v, first, last);
    weight -= row.sign * (last - first);
  };

  size_t done = 0;
  for (; done < rows_.size() && rows_[done].turn >= lo; ++done) {
    const Row& row = rows_[done];
    sum -= row.sign * sum_by_value(sums, row.v, lo, row.turn);
    if (row.turn >= hi) continue;
    const u64 last = kCoprimes.count(row.v / (u64{row.turn} + 1));
    sum += row.sign * last * sums.up_to(row.turn), weight += row.sign * last;
    subtract_quotients(row, kCoprimes.count(row.v / hi), last);
  }

  // The others need x / hi < k n <= x / lo. High up, few k have such a multiple.
  constexpr size_t kBatch = 256;
  const u64 least = x_ / hi, most = x_ / lo;
  for (; done < rows_.size(); done += kBatch) {
    const Divisor* const multipliers = &multipliers_[done];
    u64 tops[kBatch];
    u32 places[kBatch];
    size_t count = 0;
    for_each_quotient(most, 0, multipliers, std::min(kBatch, rows_.size() - done),
                      [&](size_t i, u64 n) {
                        tops[count] = n, places[count] = u32(i);
                        count += n * multipliers[i] > least;
                      });
    for (size_t i = 0; i < count; ++i)
      subtract_quotients(rows_[done + places[i]], kCoprimes.count(least / multipliers[places[i]]),
                         kCoprimes.count(tops[i]));
  }
  ledger_.enter(lo, {hi, sum, {{u64(sums.up_to(hi - 1)), weight}}});
}

i64 SignSum::result() const { return i64(closed_forms_ + ledger_.sum()); }

}  // namespace helfgott
