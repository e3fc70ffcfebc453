// A modular power is one long chain of dependent products, so several numbers go through each test
// side by side, and the bits of their exponents select by masks instead of branches.
#include "single/primality.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

#include "arithmetic/montgomery.hpp"

namespace helfgott {
namespace {

// Sorenson and Webster, "Strong pseudoprimes to twelve prime bases". Below 2^82.
constexpr u128 kThirteenBasesLimit = u128{3317044064679} * 1000000000000 + 887385961981;
constexpr u64 kOddBases[] = {3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41};

// Enough independent products to keep the multiplier busy; more would only spill registers.
template <class Ring>
constexpr int kLanes = std::is_same_v<Ring, OneWord> ? 4 : 2;

// The Jacobi symbol (a / odd).
constexpr int jacobi(u64 a, u64 odd) {
  int sign = 1;
  while ((a %= odd) != 0) {
    for (; a % 2 == 0; a /= 2) sign = odd % 8 == 3 || odd % 8 == 5 ? -sign : sign;
    if (a % 4 == 3 && odd % 4 == 3) sign = -sign;
    const u64 numerator = odd;
    odd = a;
    a = numerator;
  }
  return odd == 1 ? sign : 0;
}

// The symbol ((p^2 - 4) / n) depends only on n mod 4(p^2 - 4), and for p <= 6 on n mod 840.
// This is the least such p with symbol -1 if all before it have symbol 1, and otherwise 0.
constexpr auto kCommonParameters = [] {
  std::array<u8, 840> parameters{};
  for (u64 n = 1; n < parameters.size(); n += 2) {
    u64 p = 3;
    while (p < 6 && jacobi(p * p - 4, n) == 1) ++p;
    if (jacobi(p * p - 4, n) == -1) parameters[n] = u8(p);
  }
  return parameters;
}();

// The least p >= 3 with ((p^2 - 4) / n) = -1, or 0 if the search shows the odd n >= 7 composite.
// A prime has such a p below n - 2, so it never meets the symbol 0. A square has none.
template <class Word>
u64 lucas_parameter(Word n) {
  if (const u64 p = kCommonParameters[std::size_t(n % kCommonParameters.size())]) return p;
  if (const u128 root = isqrt(n); root * root == n) return 0;
  for (u64 p = 3;; ++p) {
    const u64 discriminant = p * p - 4;
    const int symbol = jacobi(discriminant, u64(n % (4 * discriminant)));
    if (symbol != 1) return symbol ? p : 0;
  }
}

// Exponents without their factors of two, read side by side from the top bit of the longest.
template <class Word, int Lanes>
struct Exponents {
  Word odd[Lanes];
  int twos[Lanes], bits = 0;

  void set(int lane, Word even, int extra_twos) {
    twos[lane] = trailing_zeros(even) + extra_twos;
    odd[lane] = even >> trailing_zeros(even);
    bits = std::max(bits, bit_length(odd[lane]));
  }
  u64 bit(int lane, int position) const {
    return u64(position < 64 ? odd[lane] : u128(odd[lane]) >> 64) >> position % 64 & 1;
  }
};

// x * base if the bit is set. One word only ever meets the base 2.
u64 scale_if(const OneWord& ring, u64 x, u64, u64 bit) { return ring.add(x, x & -bit); }

// Base 2 leaves a short x below 4n. The others leave it below 82n, but they serve only n < 2^82,
// where the square of that is still far below nR.
u128 scale_if(const TwoWords&, u128 x, u64 base, u64 bit) { return x * (1 + ((base - 1) & -bit)); }

// With n - 1 = d 2^s: base^d is 1, or base^(d 2^r) is -1 for some r < s.
struct StrongTest {
  u64 base;

  template <int Lanes, class Ring>
  void run(const Ring* rings, bool* passed) const {
    using Word = typename Ring::Word;
    Exponents<Word, Lanes> exponents;
    Word powers[Lanes];
    for (int i = 0; i < Lanes; ++i) {
      exponents.set(i, rings[i].n - 1, 0);
      powers[i] = rings[i].one;
    }
    for (int position = exponents.bits; position-- > 0;) {
#pragma GCC unroll 8
      for (int i = 0; i < Lanes; ++i) {
        const Word square = rings[i].square(powers[i]);
        powers[i] = scale_if(rings[i], square, base, exponents.bit(i, position));
      }
    }
    for (int i = 0; i < Lanes; ++i) {
      const Ring& ring = rings[i];
      const Word minus_one = ring.n - ring.one;
      Word power = ring.canonical(ring.multiply(powers[i], ring.one));
      passed[i] = power == ring.one || power == minus_one;
      for (int r = 1; r < exponents.twos[i] && !passed[i]; ++r) {
        power = ring.canonical(ring.square(power));
        passed[i] = power == minus_one;
      }
    }
  }
};

// The extra strong test on the Lucas sequences of (p, 1), with Baillie's choice of p. None of the
// base-2 pseudoprimes below 2^64, which Feitsma and Galway listed, passes it.
// With n + 1 = d 2^s: U(d) = 0 and V(d) = +-2, or V(d 2^r) = 0 for some r < s - 1.
// As (p^2 - 4) U(d) = 2 V(d + 1) - p V(d), the first case says (V(d), V(d + 1)) = +-(2, p).
struct LucasTest {
  template <int Lanes, class Ring>
  void run(const Ring* rings, bool* passed) const {
    using Word = typename Ring::Word;
    Exponents<Word, Lanes> exponents;
    // V(k) and V(k + 1) for the bits k read so far; `even` is the one whose index is even.
    Word two[Lanes], p[Lanes], even[Lanes], odd[Lanes];
    for (int i = 0; i < Lanes; ++i) {
      const u64 parameter = lucas_parameter(rings[i].n);
      passed[i] = parameter != 0;
      exponents.set(i, rings[i].n / 2 + 1, 1);    // n + 1 itself could wrap
      exponents.odd[i] ^= exponents.odd[i] >> 1;  // set where k changes parity
      even[i] = two[i] = residue(rings[i], 2);
      odd[i] = p[i] = residue(rings[i], parameter);
    }
    for (int position = exponents.bits; position-- > 0;) {
#pragma GCC unroll 8
      for (int i = 0; i < Lanes; ++i) {
        const Word mask = Word(-i128(exponents.bit(i, position)));
        const Word doubled = even[i] ^ ((even[i] ^ odd[i]) & mask);
        odd[i] = rings[i].subtract(rings[i].multiply(even[i], odd[i]), p[i]);
        even[i] = rings[i].subtract(rings[i].square(doubled), two[i]);
      }
    }
    for (int i = 0; i < Lanes; ++i) {
      const Ring& ring = rings[i];
      Word v = ring.canonical(odd[i]);
      const Word next = ring.canonical(even[i]);
      bool found = (v == two[i] && next == p[i]) || (v == ring.n - two[i] && next == ring.n - p[i]);
      for (int r = 0; r < exponents.twos[i] - 1 && !found; ++r) {
        found = v == 0;
        v = ring.canonical(ring.subtract(ring.square(v), two[i]));
      }
      passed[i] &= found;
    }
  }
};

constexpr std::size_t kBatch = 128;

// The numbers of a batch that have passed every test so far, and where their verdicts go.
template <class Ring>
class Candidates {
 public:
  void add(u128 n, u8* verdict) {
    rings_[count_] = Ring(typename Ring::Word(n));
    verdicts_[count_++] = verdict;
  }

  template <class Test>
  void keep_passing(Test test) {
    constexpr int lanes = kLanes<Ring>;
    bool passed[kBatch];
    std::size_t done = 0, kept = 0;
    for (; done + lanes <= count_; done += lanes) {
      test.template run<lanes>(rings_ + done, passed + done);
    }
    for (; done < count_; ++done) test.template run<1>(rings_ + done, passed + done);
    for (std::size_t i = 0; i < count_; ++i) {
      rings_[kept] = rings_[i];
      verdicts_[kept] = verdicts_[i];
      kept += passed[i];
    }
    count_ = kept;
  }

  void accept() const {
    for (std::size_t i = 0; i < count_; ++i) *verdicts_[i] = 1;
  }

 private:
  Ring rings_[kBatch];
  u8* verdicts_[kBatch];
  std::size_t count_ = 0;
};

template <class Ring>
void run_baillie_psw(Candidates<Ring>& candidates) {
  candidates.keep_passing(StrongTest{2});
  candidates.keep_passing(LucasTest{});
  candidates.accept();
}

void run_thirteen_bases(Candidates<TwoWords>& candidates) {
  candidates.keep_passing(StrongTest{2});
  for (const u64 base : kOddBases) candidates.keep_passing(StrongTest{base});
  candidates.accept();
}

}  // namespace

void test_primes(const u128* numbers, std::size_t count, bool proof, u8* verdicts) {
  for (std::size_t start = 0; start < count; start += kBatch) {
    Candidates<OneWord> narrow;
    Candidates<TwoWords> wide, provable;
    for (std::size_t i = start; i < std::min(count, start + kBatch); ++i) {
      const u128 n = numbers[i];
      verdicts[i] = n == 2 || n == 3 || n == 5;
      if (n < 7 || n % 2 == 0) continue;
      if (n >> 64 == 0) {
        narrow.add(n, verdicts + i);
      } else {
        (proof && n < kThirteenBasesLimit ? provable : wide).add(n, verdicts + i);
      }
    }
    run_baillie_psw(narrow);
    run_baillie_psw(wide);
    run_thirteen_bases(provable);
  }
}

bool is_prime(u128 n, bool proof) {
  u8 verdict;
  test_primes(&n, 1, proof, &verdict);
  return verdict;
}

}  // namespace helfgott
