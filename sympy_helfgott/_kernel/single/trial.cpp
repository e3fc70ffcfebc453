// With the 16-bit digits d(i) of n, the sum x of d(i) (2^(16 i) mod p) is congruent to n. It has at
// most eight terms below 2^29, so it fits 32 bits. Multiplying by the inverse of p modulo 2^32 maps
// the multiples of p, and nothing else, to 0, ..., (2^32 - 1) / p. The table has that product built
// in, so a test is one multiplication for each digit.
#include "single/trial.hpp"

#include <algorithm>
#include <iterator>

#include "arithmetic/montgomery.hpp"
#include "arithmetic/simd.hpp"

namespace helfgott {
namespace {

using Halves = u32 __attribute__((vector_size(sizeof(Register))));

constexpr int kHalves = sizeof(Halves) / 4;
constexpr int kRow = 32;                      // primes between two branches
constexpr int kOddPrimes = 1027;              // below kTrialBound
constexpr int kRows = kOddPrimes / kRow + 1;  // larger primes fill the last
constexpr int kRowVectors = kRow / kHalves;

static_assert(kTrialBound == 1 << 13 && kLargestTinyPrime == 137);  // it ends the first row

struct Table {
  Halves weights[8][kRows * kRowVectors], max_quotients[kRows * kRowVectors];
  u16 primes[kRows * kRow];
  u64 inverses[kRows * kRow];

  Table() {
    bool composite[2 * kTrialBound] = {};
    for (u32 p = 3, i = 0; i < kRows * kRow; p += 2) {
      if (composite[p]) continue;
      for (u32 multiple = p * p; multiple < sizeof composite; multiple += 2 * p)
        composite[multiple] = true;
      primes[i] = u16(p);
      inverses[i] = inverse_of_odd(u64(p));
      max_quotients[i / kHalves][i % kHalves] = ~u32{0} / p;
      // The first term is below 2^16, which leaves room for the primes that fill the last row.
      for (u32 digit = 0, power = 1; digit < 8; ++digit, power = (power << 16) % p)
        weights[digit][i / kHalves][i % kHalves] = power * u32(inverses[i]);
      ++i;
    }
  }
};

const Table kTable;

template <int Digits>
class Dividend {
 public:
  explicit Dividend(u128 n) {
    for (int i = 0; i < Digits; ++i) digits_[i] = Halves{} + u16(n >> 16 * i);
  }

  // One bit for each prime of the row that divides n.
  u32 divisors(int row) const {
    Halves bits{}, bit;
    for (int lane = 0; lane < kHalves; ++lane) bit[lane] = 1u << lane;
    for (int v = 0; v < kRowVectors; ++v) {
      const int at = row * kRowVectors + v;
      Halves quotient{};
      for (int i = 0; i < Digits; ++i) quotient += digits_[i] * kTable.weights[i][at];
      bits |= Halves(quotient <= kTable.max_quotients[at]) & bit << v * kHalves;
    }
    u64 all = 0;
    for (int lane = 0; lane < kRegisterLanes; ++lane) all |= Register(bits)[lane];
    return u32(all | all >> 32);
  }

 private:
  Halves digits_[Digits];
};

template <int Digits, class Word>
Word divide(Word n, u128*& end) {
  const Dividend<Digits> dividend(n);
  for (int row = 0; row < kRows; ++row) {
    const u32 first = kTable.primes[row * kRow];
    if (n < first * first) break;
    for (u32 found = dividend.divisors(row); found; found &= found - 1) {
      const int i = row * kRow + __builtin_ctz(found);
      const Word p = kTable.primes[i], low_inverse = kTable.inverses[i];
      const Word inverse = sizeof(Word) == 8 ? low_inverse : low_inverse * (2 - p * low_inverse);
      // The next quotient is a true one exactly if it can be multiplied back without overflow.
      Word product;
      do n *= inverse, *end++ = p;
      while (!__builtin_mul_overflow(Word(n * inverse), p, &product));
    }
  }
  return n;
}

}  // namespace

bool has_tiny_factor(u128 n) {
  return n >> 64 ? Dividend<8>(n).divisors(0) : Dividend<4>(n).divisors(0);
}

u128 divide_by_small_primes(u128 n, u128*& end) {
  for (int twos = trailing_zeros(n); twos--; n /= 2) *end++ = 2;
  if (n >> 64) return divide<8>(n, end);
  return n >> 48 ? divide<4>(u64(n), end) : divide<3>(u64(n), end);
}

// A remainder by the product of four primes stands for n with each of them.
Wide divide_by_small_primes(Wide n, Wide*& end) {
  const int twos = trailing_zeros(n);
  end = std::fill_n(end, twos, Wide(2));
  n = n >> twos;
  for (const u16* four = kTable.primes; four != std::end(kTable.primes); four += 4) {
    const u64 rest = n % (u64{four[0]} * four[1] * four[2] * four[3]);
    for (const u64 p : {four[0], four[1], four[2], four[3]})
      for (; rest % p == 0 && n % p == 0; n = n / p) *end++ = p;
  }
  return n;
}

}  // namespace helfgott
