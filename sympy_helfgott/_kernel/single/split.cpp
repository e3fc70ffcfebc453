// Trial division, then roots of perfect powers, then rho for small numbers and ECM for the rest.
#include "single/split.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "arithmetic/montgomery.hpp"
#include "single/ecm.hpp"
#include "single/primality.hpp"

namespace helfgott {
namespace {

constexpr u64 kTrialBound = 1024;

// Up to this many bits rho finds a factor sooner than the curves do.
constexpr int kRhoBits = 36;

// Multiplying by the inverse maps the multiples of p, and nothing else, to 0, ..., max_quotient.
struct TrialPrime {
  u128 inverse, max_quotient;
  u64 p;
};

const auto kTrialPrimes = [] {
  std::array<TrialPrime, 171> primes{};  // the odd ones below kTrialBound
  u64 p = 1;
  for (TrialPrime& entry : primes) {
    const auto divides = [&p](const TrialPrime& q) { return p * q.inverse <= q.max_quotient; };
    do p += 2;
    while (std::any_of(primes.data(), &entry, divides));
    entry = {inverse_of_odd(u128(p)), ~u128{0} / p, p};
  }
  return primes;
}();

// Brent's form of Pollard's rho on x^2 + c, for cycles up to `max_length`. Returns a divisor of n,
// which is 1 or n on failure.
template <class Ring>
u128 rho(typename Ring::Word n, u64 c, u64 max_length) {
  using Word = typename Ring::Word;
  constexpr u64 kStepsPerGcd = 64;
  const Ring ring(n);
  const Word increment = residue(ring, c);
  // The walk holds x^2, which is short, in place of x^2 + c; differences are the same.
  const auto next = [&](Word x) { return ring.square(ring.add(x, increment)); };
  Word x = ring.one;
  for (u64 length = kStepsPerGcd; length <= max_length; length *= 2) {
    const Word anchor = x;
    for (u64 done = 0; done < length; done += kStepsPerGcd) {
      Word replay = x, product = ring.one;
      for (u64 i = 0; i < kStepsPerGcd; ++i) {
        x = next(x);
        product = ring.multiply(product, ring.subtract(x, anchor));
      }
      Word divisor = gcd_with_odd(product, n);
      if (divisor == 1) continue;
      if (divisor != n) return divisor;
      // Every prime showed within these steps, though seldom at the same one.
      do {
        replay = next(replay);
        divisor = gcd_with_odd(ring.subtract(replay, anchor), n);
      } while (divisor == 1);
      return divisor;
    }
  }
  return 1;
}

// A proper divisor of a composite n that is no perfect power. `attempt` counts the curves and walks
// tried: what failed on a number would fail on its divisors too.
u128 find_divisor(u128 n, u32& attempt) {
  for (u64 max_length = 1024;; max_length *= 2) {
    u128 divisor = bit_length(n) <= kRhoBits ? n : 1;
    while (divisor == 1) divisor = try_curve(n, attempt++);
    if (divisor != n) return divisor;
    // Tiny primes all show on every curve, and only rho parts them. Large ones coincide by rare
    // chance, so the walk starts short, and doubles each time that it is needed.
    const u64 c = ++attempt;
    divisor = n >> 64 ? rho<TwoWords>(n, c, max_length) : rho<OneWord>(u64(n), c, max_length);
    if (divisor != 1 && divisor != n) return divisor;
  }
}

// Collects the prime factors of numbers that have none up to `rough`, at least kTrialBound.
struct Splitter {
  u64 rough;
  bool proof;
  u128* end;

  void add(u128 n, u32 attempt) {
    // Any composite is at least (rough + 1)^2.
    if (n <= u128(rough) * rough + 2 * u128(rough) || is_prime(n, proof)) {
      *end++ = n;
    } else {
      add_composite(n, attempt);
    }
  }

  void add_composite(u128 n, u32 attempt) {
    if (add_power(n, attempt)) return;
    const u128 divisor = find_divisor(n, attempt);
    add(divisor, attempt);
    add(n / divisor, attempt);
  }

  // A curve that finds p finds p^2 with it, so powers need their own test. A root exceeds 2^10, so
  // the exponent is below 12. An odd root is below 2^40, where pow() errs by far less than 1/2, and
  // its power stays below 2n.
  bool add_power(u128 n, u32 attempt) {
    for (const int exponent : {2, 3, 5, 7, 11}) {
      if (exponent * (bit_length(rough) - 1) >= bit_length(n)) break;
      const u64 root = exponent == 2 ? isqrt(n) : u64(std::pow(double(n), 1.0 / exponent) + 0.5);
      u128 power = root;
      for (int i = 1; i < exponent; ++i) power *= root;
      if (power != n) continue;
      u128* const first = end;
      add(root, attempt);
      const auto count = end - first;
      for (int i = 1; i < exponent; ++i) end = std::copy_n(first, count, end);
      return true;
    }
    return false;
  }
};

}  // namespace

int split(u128 n, u64 rough, bool proof, u128* primes) {
  Splitter splitter{std::max(rough, kTrialBound), proof, primes};
  if (rough < kTrialBound) {
    for (; n % 2 == 0; n /= 2) *splitter.end++ = 2;
    for (const TrialPrime& trial : kTrialPrimes) {
      for (; n * trial.inverse <= trial.max_quotient; n *= trial.inverse) *splitter.end++ = trial.p;
    }
  }
  if (n > 1) splitter.add(n, 0);
  return int(splitter.end - primes);
}

int split_composite(u128 n, u64 rough, bool proof, u128* primes) {
  if (rough < kTrialBound) return split(n, rough, proof, primes);
  Splitter splitter{rough, proof, primes};
  splitter.add_composite(n, 0);
  return int(splitter.end - primes);
}

}  // namespace helfgott
