// A modular power is one long chain of dependent products, so several chains run side by side, and
// the bits of their exponents select by masks instead of branches.
#include "single/primality.hpp"

#include <algorithm>
#include <type_traits>

#include "arithmetic/lane_ring.hpp"
#include "arithmetic/montgomery.hpp"
#include "single/lane_tests.hpp"
#include "single/test_parameters.hpp"
#include "single/trial.hpp"

namespace helfgott {
namespace {

// Enough independent products to keep the multiplier busy; more would only spill registers.
template <class Ring>
constexpr int kChains = std::is_same_v<Ring, OneWord> ? 4 : 2;

u64 bit_of(u128 word, int position) {
  return u64(position < 64 ? word : word >> 64) >> position % 64 & 1;
}

u64 bit_of(u64 word, int position) { return word >> position & 1; }

// x * base if the bit is set. One word only ever meets the base 2.
u64 scale_if(const OneWord& ring, u64 x, u64, u64 bit) { return ring.add(x, x & -bit); }

// Base 2 leaves a short x below 4n. The others leave it below 82n, but they serve only n < 2^82,
// where the square of that is still far below nR.
u128 scale_if(const TwoWords&, u128 x, u64 base, u64 bit) { return x * (1 + ((base - 1) & -bit)); }

// With n - 1 = d 2^s: base^d is 1, or base^(d 2^r) is -1 for some r < s.
template <class Ring>
struct StrongTest {
  using Word = typename Ring::Word;
  Word exponent, power;
  u64 base;
  int twos;

  StrongTest() = default;
  StrongTest(const Ring& ring, u64 chosen_base)
      : power(ring.one), base(chosen_base), twos(trailing_zeros(ring.n - 1)) {
    exponent = ring.n >> twos;
  }

  [[gnu::always_inline]] void step(const Ring& ring, int position) {
    power = scale_if(ring, ring.square(power), base, bit_of(exponent, position));
  }

  bool passes(const Ring& ring) const {
    const Word minus_one = ring.n - ring.one;
    Word x = ring.canonical(ring.multiply(power, ring.one));
    if (x == ring.one) return true;
    for (int r = 1; r < twos && x != minus_one; ++r) x = ring.canonical(ring.square(x));
    return x == minus_one;
  }
};

// The extra strong test on the Lucas sequences of (p, 1), with Baillie's choice of p. None of the
// base-2 pseudoprimes below 2^64, which Feitsma and Galway listed, passes it.
// With n + 1 = d 2^s: U(d) = 0 and V(d) = +-2, or V(d 2^r) = 0 for some r < s - 1.
// As (p^2 - 4) U(d) = 2 V(d + 1) - p V(d), the first case says (V(d), V(d + 1)) = +-(2, p).
template <class Ring>
struct LucasTest {
  using Word = typename Ring::Word;
  // V(k) and V(k + 1) for the bits k of d read so far; `even` is the one whose index is even.
  Word exponent, two, p, even, odd;
  u64 parameter;
  int twos;

  LucasTest() = default;
  LucasTest(const Ring& ring, u64) : parameter(lucas_parameter(ring.n)) {
    const Word half = ring.n / 2 + 1;  // n + 1 itself could wrap
    twos = trailing_zeros(half) + 1;
    exponent = half >> (twos - 1);
    exponent ^= exponent >> 1;  // set where k changes parity
    even = two = residue(ring, 2);
    odd = p = residue(ring, parameter);
  }

  [[gnu::always_inline]] void step(const Ring& ring, int position) {
    const Word mask = Word(-i128(bit_of(exponent, position)));
    const Word doubled = even ^ ((even ^ odd) & mask);
    odd = ring.subtract(ring.multiply(even, odd), p);
    even = ring.subtract(ring.square(doubled), two);
  }

  bool passes(const Ring& ring) const {
    Word v = ring.canonical(odd);
    const Word next = ring.canonical(even);
    bool found = (v == two && next == p) || (v == ring.n - two && next == ring.n - p);
    for (int r = 0; r < twos - 1 && !found; ++r) {
      found = v == 0;
      v = ring.canonical(ring.subtract(ring.square(v), two));
    }
    return found && parameter != 0;
  }
};

template <template <class> class Test, int Chains, class Ring>
void run(const Ring* rings, u64 base, bool* passed) {
  Test<Ring> tests[Chains];
  int bits = 0;
  for (int i = 0; i < Chains; ++i) {
    tests[i] = Test<Ring>(rings[i], base);
    bits = std::max(bits, bit_length(tests[i].exponent));
  }
  for (int position = bits; position-- > 0;) {
#pragma GCC unroll 4
    for (int i = 0; i < Chains; ++i) tests[i].step(rings[i], position);
  }
  for (int i = 0; i < Chains; ++i) passed[i] = tests[i].passes(rings[i]);
}

template <template <class> class Test>
bool passes(const TwoWords& ring, u64 base) {
  bool passed;
  run<Test, 1>(&ring, base, &passed);
  return passed;
}

// Both tests at once take little longer than either, as the multiplier would otherwise wait.
bool passes_baillie_psw(const OneWord& ring) {
  StrongTest<OneWord> strong(ring, 2);
  LucasTest<OneWord> lucas(ring, 0);
  for (int position = bit_length(strong.exponent | lucas.exponent); position-- > 0;) {
    strong.step(ring, position);
    lucas.step(ring, position);
  }
  return strong.passes(ring) && lucas.passes(ring);
}

// The numbers of a batch that have passed every test so far, and where their verdicts go.
template <class Ring>
class Candidates {
 public:
  void add(u128 n, u8* verdict) {
    rings_[count_] = Ring(typename Ring::Word(n));
    verdicts_[count_++] = verdict;
  }

  void run_tests(Tests tests) {
    keep_passing<StrongTest>(2);
    if (tests == Tests::kThirteenBases) {
      for (const u64 base : kOddBases) keep_passing<StrongTest>(base);
    } else {
      keep_passing<LucasTest>(0);
    }
    for (size_t i = 0; i < count_; ++i) *verdicts_[i] = 1;
  }

 private:
  template <template <class> class Test>
  void keep_passing(u64 base) {
    constexpr int chains = kChains<Ring>;
    bool passed[kTestBatch];
    size_t done = 0, kept = 0;
    for (; done + chains <= count_; done += chains)
      run<Test, chains>(rings_ + done, base, passed + done);
    for (; done < count_; ++done) run<Test, 1>(rings_ + done, base, passed + done);
    for (size_t i = 0; i < count_; ++i) {
      rings_[kept] = rings_[i];
      verdicts_[kept] = verdicts_[i];
      kept += passed[i];
    }
    count_ = kept;
  }

  Ring rings_[kTestBatch];
  u8* verdicts_[kTestBatch];
  size_t count_ = 0;
};

class LaneCandidates {
 public:
  void add(const Wide& n, u8* verdict) {
    numbers_[count_] = n;
    verdicts_[count_++] = verdict;
  }

  void run_tests(Tests tests) {
    if (count_) test_in_lanes(tests, numbers_, verdicts_, count_);
  }

 private:
  Wide numbers_[kTestBatch];
  u8* verdicts_[kTestBatch];
  size_t count_ = 0;
};

// With five limbs it takes eight lanes to beat two words.
constexpr u128 kLanesBelow = kRegisterLanes < 8 ? u128{1} << bits_in_limbs(4) : kLimit;

}  // namespace

void test_primes(const u128* numbers, size_t count, bool proof, u8* verdicts) {
  for (size_t start = 0; start < count; start += kTestBatch) {
    Candidates<OneWord> narrow;
    Candidates<TwoWords> probable;
    LaneCandidates in_lanes;
    std::conditional_t<kLanesBeatTwoWords, LaneCandidates, Candidates<TwoWords>> provable;
    for (size_t i = start; i < std::min(count, start + kTestBatch); ++i) {
      const u128 n = numbers[i];
      verdicts[i] = n == 2 || n == 3 || n == 5;
      if (n < 7 || n % 2 == 0) continue;
      if (n >> 64 == 0) {
        narrow.add(n, verdicts + i);
      } else if (proof && n < kThirteenBasesLimit) {
        provable.add(n, verdicts + i);
      } else if (kLanesBeatTwoWords && n < kLanesBelow) {
        in_lanes.add(n, verdicts + i);
      } else {
        probable.add(n, verdicts + i);
      }
    }
    narrow.run_tests(Tests::kBailliePsw);
    probable.run_tests(Tests::kBailliePsw);
    in_lanes.run_tests(Tests::kBailliePsw);
    provable.run_tests(Tests::kThirteenBases);
  }
}

void test_primes(const Wide* numbers, size_t count, bool proof, u8* verdicts) {
  for (size_t start = 0; start < count; start += kTestBatch) {
    LaneCandidates wide;
    u128 narrow[kTestBatch];
    u8 *places[kTestBatch], found[kTestBatch];
    size_t narrow_count = 0;
    for (size_t i = start; i < std::min(count, start + kTestBatch); ++i) {
      verdicts[i] = 0;
      if (numbers[i] < kLimit) {
        narrow[narrow_count] = numbers[i].low();
        places[narrow_count++] = verdicts + i;
      } else if (numbers[i].words[0] % 2) {
        wide.add(numbers[i], verdicts + i);
      }
    }
    wide.run_tests(Tests::kBailliePsw);
    if (narrow_count) test_primes(narrow, narrow_count, proof, found);
    for (size_t i = 0; i < narrow_count; ++i) *places[i] = found[i];
  }
}

bool is_rough_prime(u128 n, bool proof) {
  if (n >> 64 == 0) return passes_baillie_psw(OneWord(u64(n)));
  const TwoWords ring(n);
  if (!passes<StrongTest>(ring, 2)) return false;
  if (!proof || n >= kThirteenBasesLimit) return passes<LucasTest>(ring, 0);
  return std::all_of(std::begin(kOddBases), std::end(kOddBases),
                     [&](u64 base) { return passes<StrongTest>(ring, base); });
}

bool is_prime(u128 n, bool proof) {
  if (n < 7 || n % 2 == 0) return n == 2 || n == 3 || n == 5;
  if (n > kLargestTinyPrime) {
    if (has_tiny_factor(n)) return false;
    if (n < kLargestTinyPrime * kLargestTinyPrime) return true;
  }
  return is_rough_prime(n, proof);
}

bool is_prime(const Wide& n, bool proof) {
  if (n < kLimit) return is_prime(n.low(), proof);
  constexpr u64 kProduct =
      u64{3} * 5 * 7 * 11 * 13 * 17 * 19 * 23 * 29 * 31 * 37 * 41 * 43 * 47 * 53;
  if (n.words[0] % 2 == 0 || gcd_with_odd(n % kProduct, kProduct) != 1) return false;
  u8 verdict;
  test_primes(&n, 1, proof, &verdict);
  return verdict;
}

}  // namespace helfgott
