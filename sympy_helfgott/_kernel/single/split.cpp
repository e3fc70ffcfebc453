// Trial division, then roots of perfect powers and Fermat's method, then the search for a divisor.
#include "single/split.hpp"

#include <algorithm>
#include <cmath>

#include "single/primality.hpp"
#include "single/search.hpp"
#include "single/trial.hpp"

namespace helfgott {
namespace {

// Below this the curves find even a balanced pair within some tens of microseconds.
constexpr u128 kFermatFrom = u128{1} << 64;

// Collects the prime factors of numbers that have none up to `rough`, at least kTrialBound.
struct Splitter {
  u64 rough;
  bool proof;
  u128* end;

  bool is_prime(u128 n) const {
    // Any composite is at least (rough + 1)^2.
    return n <= u128(rough) * rough + 2 * u128(rough) || is_rough_prime(n, proof);
  }

  void add(u128 n, Search search) {
    if (is_prime(n)) {
      *end++ = n;
    } else {
      add_composite(n, search);
    }
  }

  // A divisor other than 1 is a proper one that is known already.
  void add_composite(u128 n, Search search, u128 divisor = 1) {
    if (add_power(n, search)) return;
    if (divisor == 1 && n >= kFermatFrom) divisor = close_divisor(n);
    while (divisor == 1) divisor = search.step(n);
    add(divisor, search);
    add(n / divisor, search);
  }

  // A curve that finds p finds p^2 with it, so powers need their own test. A root exceeds 2^13, so
  // the exponent is below 10. An odd root is below 2^40, where pow() errs by far less than 1/2, and
  // its power stays below 2n.
  bool add_power(u128 n, Search search) {
    for (const int exponent : {2, 3, 5, 7}) {
      if (exponent * (bit_length(rough) - 1) >= bit_length(n)) break;
      const u64 root = exponent == 2 ? isqrt(n) : u64(std::pow(double(n), 1.0 / exponent) + 0.5);
      u128 power = root;
      for (int i = 1; i < exponent; ++i) power *= root;
      if (power != n) continue;
      u128* const first = end;
      add(root, search);
      const auto count = end - first;
      for (int i = 1; i < exponent; ++i) end = std::copy_n(first, count, end);
      return true;
    }
    return false;
  }
};

struct WideSplitter {
  u64 rough;
  bool proof;
  Wide* end;
  const std::function<void()>& pulse;

  void add(const Wide& n, Search search, Wide divisor = 1) {
    if (n < kLimit) {
      u128 primes[kLimitBits];
      Splitter narrow{rough, proof, primes};
      if (divisor != 1) narrow.add_composite(n.low(), search, divisor.low());
      if (divisor == 1) narrow.add(n.low(), search);
      end = std::copy(primes, narrow.end, end);
    } else if (is_prime(n, proof)) {
      *end++ = n;
    } else if (!add_power(n, search)) {
      if (divisor == 1) divisor = close_divisor(n);
      for (; divisor == 1; pulse()) divisor = search.step(n);
      add(divisor, search);
      add(n / divisor, search);
    }
  }

  // A root exceeds 2^13, so the exponent is below 27.
  bool add_power(const Wide& n, Search search) {
    for (const int exponent : {2, 3, 5, 7, 11, 13, 17, 19, 23}) {
      if (exponent * (bit_length(rough) - 1) >= bit_length(n)) break;
      const Wide base = root(n, exponent);
      if (power(base, exponent) != n) continue;
      Wide* const first = end;
      add(base, search);
      const auto count = end - first;
      for (int i = 1; i < exponent; ++i) end = std::copy_n(first, count, end);
      return true;
    }
    return false;
  }
};

int split_narrow(u128 n, bool composite, u64 rough, bool proof, u128* primes) {
  Splitter splitter{std::max<u64>(rough, kTrialBound), proof, primes};
  const u128 rest = rough < kTrialBound ? divide_by_small_primes(n, splitter.end) : n;
  if ((composite && rest == n) || !splitter.is_prime(rest)) {
    const u128 divisor = rest < kFermatFrom ? 1 : close_divisor(rest, primes, splitter.end);
    splitter.add_composite(rest, {}, divisor);
  } else if (rest > 1) {
    *splitter.end++ = rest;
  }
  return int(splitter.end - primes);
}

}  // namespace

int split(u128 n, u64 rough, bool proof, u128* primes) {
  return split_narrow(n, false, rough, proof, primes);
}

int split_composite(u128 n, u64 rough, bool proof, u128* primes) {
  return split_narrow(n, true, rough, proof, primes);
}

int split(const Wide& n, u64 rough, bool proof, Wide* primes, const std::function<void()>& pulse) {
  WideSplitter splitter{std::max<u64>(rough, kTrialBound), proof, primes, pulse};
  const Wide rest = rough < kTrialBound ? divide_by_small_primes(n, splitter.end) : n;
  if (rest != 1) splitter.add(rest, {}, close_divisor(rest, primes, splitter.end));
  return int(splitter.end - primes);
}

}  // namespace helfgott
