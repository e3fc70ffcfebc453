// primality.cpp states the two tests. Here all lanes read n - 1 or n + 1 = d 2^s together, from the
// top bit down. So a lane holds its term for d 2^r once it has read the bit at position s - r.
#include "single/lane_tests.hpp"

#include "arithmetic/lane_ring.hpp"
#include "arithmetic/window.hpp"
#include "single/test_parameters.hpp"

namespace helfgott {
namespace {

constexpr int kVectors = 4;  // side by side, as each product must wait for the one before it
constexpr size_t kLaneGroup = kVectors * kRegisterLanes;

// With a base up to 41, a power is below 82n, and its square below nR if n has 9 more bits to
// spare.
constexpr int kBitsForBases = 9;

// A vector of numbers n, with the exponents n + sign.
template <int L>
struct Tested {
  using Ring = LaneRing<L>;
  using Word = typename Ring::Word;

  Ring ring;
  Word exponent;
  int bits = 0, twos[kRegisterLanes], most_twos = 0;
  unsigned passed = 0;  // a bit for each lane

  // Lanes past the count repeat the last number.
  [[gnu::noinline]] void load(const Wide* numbers, size_t count, int sign) {
    Word n{};
    int least_bits = kWideLimitBits;
    for (size_t lane = 0; lane < kRegisterLanes; ++lane) {
      const Wide& number = numbers[std::min(lane, count - 1)];
      const u64 low = number.words[0] + sign;
      n.set(lane, number);
      least_bits = std::min(least_bits, bit_length(number));
      bits = std::max(bits, bit_length(number) + (low == 0));
      twos[lane] = low ? __builtin_ctzll(low) : trailing_zeros(sign > 0 ? number + 1 : number - 1);
      most_twos = std::max(most_twos, twos[lane]);
    }
    ring = Ring(n, least_bits);
    n.limbs[0] += u64(sign);
    exponent = Ring::carried(n);
  }

  // The lanes whose s is at least this.
  unsigned reached(int position) const {
    unsigned lanes = 0;
    for (int lane = 0; lane < kRegisterLanes; ++lane) lanes |= (twos[lane] >= position) << lane;
    return lanes;
  }

  // The lanes in which a plain value is c, and those in which it is n - c, for c < 2^29.
  unsigned equals(const Word& plain, Register c) const { return same(plain, Word{{c}}); }
  unsigned equals_minus(Word plain, Register c) const {
    plain.limbs[0] += c;
    return same(Ring::carried(plain), ring.n);
  }

 private:
  static unsigned same(const Word& a, const Word& b) {
    Register different{};
    for (int i = 0; i < L; ++i) different |= a.limbs[i] ^ b.limbs[i];
    unsigned lanes = 0;
    for (int lane = 0; lane < kRegisterLanes; ++lane) lanes |= (different[lane] == 0) << lane;
    return lanes;
  }
};

template <int L>
struct StrongLanes : Tested<L> {
  using Word = typename Tested<L>::Word;
  Word power;
  u64 base;

  void start(const Wide* numbers, size_t count, u64 chosen_base) {
    this->load(numbers, count, -1);
    power = this->ring.one;
    base = chosen_base;
  }

  void step(int position) {
    const Register factor = 1 + (-this->exponent.bit(position) & (base - 1));
    const Word square = this->ring.square(power);
    for (int i = 0; i < L; ++i) power.limbs[i] = multiply_halves(square.limbs[i], factor);
    if (base != 2) power = this->ring.carried(power);
  }

  [[gnu::noinline]] void check(int position) {
    const Word plain = this->ring.plain(power);
    const Register one = Register{} + 1;
    const unsigned reached = this->reached(position), at_d = reached & ~this->reached(position + 1);
    this->passed |= (at_d & this->equals(plain, one)) | (reached & this->equals_minus(plain, one));
  }
};

template <int L>
struct LucasLanes : Tested<L> {
  using Word = typename Tested<L>::Word;
  Word two, p, even, odd;  // the last two are V(k) and V(k + 1), named by the parity of the index
  Register parameters{};
  unsigned possible = 0;

  void start(const Wide* numbers, size_t count, u64) {
    this->load(numbers, count, 1);
    for (size_t lane = 0; lane < std::min<size_t>(count, kRegisterLanes); ++lane) {
      parameters[lane] = lucas_parameter(numbers[lane]);
      require(parameters[lane] <= 1 << 25, "a Lucas parameter is at most 2^25");
      possible |= (parameters[lane] != 0) << lane;
    }
    even = two = this->ring.scaled(this->ring.one, Register{} + 2);
    odd = p = this->ring.scaled(this->ring.one, parameters);
  }

  void step(int position) {
    const auto& ring = this->ring;
    const Register turns = -(this->exponent.bit(position) ^ this->exponent.bit(position + 1));
    Word doubled;
    for (int i = 0; i < L; ++i)
      doubled.limbs[i] = even.limbs[i] ^ ((even.limbs[i] ^ odd.limbs[i]) & turns);
    odd = ring.subtract(ring.multiply(even, odd), p);
    even = ring.subtract(ring.square(doubled), two);
  }

  [[gnu::noinline]] void check(int position) {
    const Word v_odd = this->ring.plain(odd), v_even = this->ring.plain(even);
    const Register zero{};
    const auto vanishes = [&](const Word& v) {
      return this->equals(v, zero) | this->equals_minus(v, zero);
    };
    const unsigned past_d = this->reached(position + 1), at_d = this->reached(position) & ~past_d;
    unsigned found = at_d & this->equals(v_odd, zero + 2) & this->equals(v_even, parameters);
    found |= at_d & this->equals_minus(v_odd, zero + 2) & this->equals_minus(v_even, parameters);
    if (position > 1) found |= (at_d & vanishes(v_odd)) | (past_d & vanishes(v_even));
    this->passed |= found & possible;
  }
};

// One bit for each of up to kLaneGroup numbers that passes.
template <class Test>
u64 run(const Wide* numbers, size_t count, u64 base) {
  Test tests[kVectors];
  int vectors = 0, bits = 0;
  for (size_t i = 0; i < count; i += kRegisterLanes, ++vectors) {
    tests[vectors].start(numbers + i, count - i, base);
    bits = std::max(bits, tests[vectors].bits);
  }
  for (int position = bits - 1; position > 0; --position) {
#pragma GCC unroll 1
    for (int i = 0; i < vectors; ++i) {
      tests[i].step(position);
      if (position <= tests[i].most_twos) tests[i].check(position);
    }
  }
  u64 passed = 0;
  for (int i = 0; i < vectors; ++i) passed |= u64(tests[i].passed) << i * kRegisterLanes;
  return passed;
}

}  // namespace

void test_in_lanes(Tests tests, Wide* numbers, u8** verdicts, size_t count) {
  int bits = 0;
  for (size_t i = 0; i < count; ++i) bits = std::max(bits, bit_length(numbers[i]));
  const int spare = tests == Tests::kThirteenBases ? kBitsForBases : 0;
  require(bits + spare <= kWideLimitBits, "the kernel tests numbers below 2^344");

  const auto keep_passing = [&](u64 (*test)(const Wide*, size_t, u64), u64 base) {
    size_t kept = 0;
    for (size_t first = 0; first < count; first += kLaneGroup) {
      const size_t size = std::min(kLaneGroup, count - first);
      const u64 passed = test(numbers + first, size, base);
      for (size_t i = 0; i < size; ++i) {
        numbers[kept] = numbers[first + i];
        verdicts[kept] = verdicts[first + i];
        kept += passed >> i & 1;
      }
    }
    count = kept;
  };
  const auto strong = [](auto limbs) { return &run<StrongLanes<decltype(limbs)::value>>; };
  const auto lucas = [](auto limbs) { return &run<LucasLanes<decltype(limbs)::value>>; };

  keep_passing(with_limbs(bits, strong), 2);
  if (tests == Tests::kThirteenBases) {
    for (const u64 base : kOddBases) keep_passing(with_limbs(bits + spare, strong), base);
  } else {
    keep_passing(with_limbs(bits, lucas), 0);
  }
  for (size_t i = 0; i < count; ++i) *verdicts[i] = 1;
}

}  // namespace helfgott
