// A chunk is factored in two steps. First every known prime is divided out, which shows how many
// each number has. Then the table is written once, from the front. Dividing by an odd divisor is
// multiplying by its inverse modulo the word size.
#include "blocks/factor_block.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "blocks/small_primes.hpp"
#include "classical/multiples.hpp"
#include "single/primality.hpp"
#include "single/split.hpp"

namespace helfgott {
namespace {

static_assert(FactorBlock::kChunk == SmallPrimes::kBound);

// Never freed: a daemon thread may sieve during exit.
const TinyPrimes& kTiny = *new TinyPrimes;
const SmallPrimes& kSmall = *new SmallPrimes;

// Divides out p, which divides the rest, as often as it goes. The next quotient is a true one
// exactly if it can be multiplied back without overflow.
template <class Word>
u8 divide_out(Word& rest, u64 p, Word inverse) {
  u8 exponent = 1;
  Word quotient = rest * inverse, product;
  while (__builtin_expect(!__builtin_mul_overflow(Word(quotient * inverse), p, &product), 0))
    quotient *= inverse, ++exponent;
  rest = quotient;
  return exponent;
}

// The factors of some thousands of numbers, which are below 2^64 if the word is.
template <class Word>
class Chunk {
 public:
  Chunk(u128 start, u32 count, u64 bound, size_t records)
      : start_(Word(start)),
        count_(count),
        bound_(bound),
        masks_(new u16[count]),
        numbers_(new Number[count]),
        later_(new u32[count]()) {
    late_.reserve(records + count / 64);
    divide_by_tiny_primes();
    divide_by_small_primes();
  }

  void divide(u32 place, u64 p) {
    note_repeat(place, p, divide_out(numbers_[place].rest, p, inverse_of_odd<Word>(p)));
    add_later(place, p);
  }

  // Splits a rest of two primes, given a multiple of just one. That is nearly always the prime.
  void split_pair(u32 place, u64 multiple) {
    Word& rest = numbers_[place].rest;
    Word quotient = rest * inverse_of_odd<Word>(multiple), product;
    if (__builtin_mul_overflow(quotient, multiple, &product)) {
      multiple = std::gcd(multiple, u64(rest % multiple));
      quotient = rest / multiple;
    }
    rest = std::max<Word>(multiple, quotient);
    if (multiple == quotient)
      note_repeat(place, multiple, 2);
    else
      add_later(place, u64(std::min<Word>(multiple, quotient)));
  }

  // Tests each rest, and leaves only the greatest prime of a composite one.
  void split_rests(bool proof) {
    std::vector<u128> rests(count_);
    std::vector<u8> is_prime(count_);
    for (u32 i = 0; i < count_; ++i) rests[i] = numbers_[i].rest;
    test_primes(rests.data(), count_, proof, is_prime.data());
    for (u32 i = 0; i < count_; ++i) {
      if (is_prime[i] || rests[i] == 1) continue;
      u128 parts[kLimitBits];
      const int found = split_composite(rests[i], bound_, proof, parts);
      std::sort(parts, parts + found);
      for (int first = 0, end; first < found; first = end) {
        end = int(std::upper_bound(parts + first, parts + found, parts[first]) - parts);
        note_repeat(i, u64(parts[first]), u8(end - first));
        if (end < found) add_later(i, u64(parts[first]));
      }
      numbers_[i].rest = Word(parts[found - 1]);
    }
  }

  void append_to(FactorTable& table) {
    const size_t done = table.high.size();
    table.high.resize(done + count_);
    table.starts.resize(done + count_ + 1);
    // At most the strikes and a rest for each number, and room for whole vectors.
    table.primes.resize(table.primes.size() + strikes_ + late_.size() + count_ + 8);
    u32* const starts = &table.starts[done];
    u64* const primes = table.primes.data();
    write_in_order(starts, primes, &table.high[done]);
    table.primes.resize(starts[count_]);
    table.exponents.resize(starts[count_], 1);
    for (const Late late : late_) {
      const u32 first = starts[late.place];
      u32 at = later_[late.place]++;
      for (; at > first && primes[at - 1] > late.prime; --at) primes[at] = primes[at - 1];
      primes[at] = late.prime;
    }
    write_exponents(starts, primes, table.exponents.data());
  }

 private:
  struct Number {
    Word rest;
    u64 small;  // its least four primes from 59 to 2^14, the least in the low 16 bits
  };
  struct Late {
    u64 prime;
    u32 place;
  };
  struct Repeat {
    u64 prime;
    u32 place;
    u8 exponent;
  };

  // A prime that is neither in a mask, nor among the four small ones, nor the rest.
  void add_later(u32 place, u64 prime) {
    Late& late = late_.emplace_back();
    late.prime = prime, late.place = place;
    ++later_[place];
  }

  void note_repeat(u32 place, u64 prime, u8 exponent) {
    if (__builtin_expect(exponent > 1, 0)) repeats_.push_back({prime, place, exponent});
  }

  static int twos_in(Word n) {
    return sizeof n == 8 || u64(n) ? __builtin_ctzll(u64(n))
                                   : 64 + __builtin_ctzll(u64(u128(n) >> 64));
  }

  // Calls visit(bit, place) for each higher power of an odd tiny prime that divides a number.
  template <class Visit>
  void for_each_tiny_power(Visit visit) const {
    for (u32 bit = 1; bit < 16 && TinyPrimes::kPrimes[bit] <= bound_; ++bit)
      for_each_power(TinyPrimes::kPrimes[bit], start_, count_, [&](u128, u64 first, u64 step) {
        for (size_t i = first, count = count_; i < count; i += step) visit(bit, i);
      });
  }

  void divide_by_tiny_primes() {
    u16* __restrict const masks = masks_.get();
    Number* __restrict const numbers = numbers_.get();
    std::vector<size_t> phases = kTiny.masks.phases(start_);
    kTiny.masks.stamp(masks, count_, phases, 0, [](Register x, Register y) { return x | y; });
    const u16 used = TinyPrimes::up_to(bound_);
    const auto &low = kTiny.bytes[0], &high = kTiny.bytes[1];
    const Word start = start_;
    if (used != 0xffff)
      for (size_t i = 0, count = count_; i < count; ++i) masks[i] &= used;
    for (size_t i = 0, count = count_; i < count; ++i) {
      const size_t mask = masks[i];
      numbers[i] = {(start + i) * Word(low.inverse[mask & 255]) * Word(high.inverse[mask >> 8]), 0};
    }
    if (used)
      for (size_t i = start % 2, count = count_; i < count; i += 2)
        numbers[i].rest >>= twos_in(start + i);
    for (const u32 p : TinyPrimes::kPrimes) strikes_ += count_ / p + 1;
    for_each_tiny_power([numbers](u32 bit, size_t i) {
      numbers[i].rest *= Word(kTiny.bytes[bit / 8].inverse[1 << bit % 8]);
    });
  }

  // From the top down, so that a fifth prime pushes out the greatest.
  void divide_by_small_primes() {
    u64 found[SmallPrimes::kRoom];
    Number* const numbers = numbers_.get();
    const size_t count = count_;
    size_t strikes = 0;
    for (size_t j = kSmall.first_multiples(start_, count_, kSmall.up_to(bound_), found); j-- > 0;) {
      const u64 p = kSmall.primes[u16(found[j])];
      const Word inverse = Word(kSmall.inverses[u16(found[j])]);
      size_t i = found[j] >> 16;
      do {
        Number& number = numbers[i];
        const u64 before = number.small;
        number.small = before << 16 | p, ++strikes;
        note_repeat(u32(i), p, divide_out(number.rest, p, inverse));
        if (__builtin_expect(before >> 48, 0)) add_later(u32(i), before >> 48);
      } while ((i += p) < count);
    }
    strikes_ += strikes;
  }

  // Writes four primes at a time, whether they are there or not. It leaves a gap for those that
  // come later, and turns their count into the place of the gap.
  void write_in_order(u32* __restrict starts, u64* __restrict primes, u64* __restrict high) {
    constexpr u64 kLowBits = 0x0001000100010001;
    const auto put = [primes](size_t at, Four four) {
      std::memcpy(primes + at, &four, sizeof four);
    };
    const TinyPrimes& tiny = kTiny;
    const u16* __restrict const masks = masks_.get();
    const Number* __restrict const numbers = numbers_.get();
    u32* __restrict const later = later_.get();
    size_t at = starts[0];
    for (size_t i = 0, count = count_; i < count; ++i) {
      const size_t mask = masks[i];
#pragma GCC unroll 2
      for (int byte = 0; byte < 2; ++byte) {
        const auto& subsets = tiny.bytes[byte];
        const size_t subset = mask >> 8 * byte & 255, size = subsets.count[subset];
        put(at, subsets.primes[0][subset]);
        if (__builtin_expect(size > 4, 0)) put(at + 4, subsets.primes[1][subset]);
        at += size;
      }
      const auto [rest, small] = numbers[i];
      put(at, (Four{} + small) >> Four{0, 16, 32, 48} & 0xffff);
      at += (small & kLowBits) * kLowBits >> 48;  // they are odd
      at += std::exchange(later[i], u32(at));
      primes[at] = u64(rest), at += rest > 1;
      if (sizeof(Word) > 8) high[i] = u64(u128(rest) >> 64);
      starts[i + 1] = u32(at);
    }
  }

  // All are 1 so far.
  void write_exponents(const u32* starts, const u64* primes, u8* __restrict exponents) const {
    const Word start = start_;
    if (bound_ >= 2)
      for (size_t i = start % 2, count = count_; i < count; i += 2)
        exponents[starts[i]] = u8(twos_in(start + i));
    for_each_tiny_power([=, masks = masks_.get()](u32 bit, size_t i) {
      const u32 before = masks[i] & ((1 << bit) - 1);
      ++exponents[starts[i] + kTiny.bytes[0].count[before & 255] +
                  kTiny.bytes[1].count[before >> 8]];
    });
    for (const auto [prime, place, exponent] : repeats_) {
      u32 at = starts[place];
      while (primes[at] != prime) ++at;
      exponents[at] = exponent;
    }
  }

  const Word start_;
  const u32 count_;
  const u64 bound_;
  const std::unique_ptr<u16[]> masks_;
  const std::unique_ptr<Number[]> numbers_;
  const std::unique_ptr<u32[]> later_;  // how many of its primes are in late_
  size_t strikes_ = 0;
  Column<Late> late_;
  std::vector<Repeat> repeats_;
};

}  // namespace

FactorBlock::FactorBlock(const Window& sieved, u64 bound, double density, bool lattice, bool shared)
    : window(sieved), bound_(bound), records_(window.width, density) {
  if (lattice) signs_.emplace(window, bound, shared, false);
}

void FactorBlock::sieve_large(u64 lo, u64 hi) {
  require(lo > kChunk && hi <= bound_ + 1, "large primes lie between 2^14 and the bound");
  const u64 middle = signs_ ? std::min(hi, std::max(lo, signs_->cell_bound() + 1)) : hi;
  find_multiples(window, lo, middle, [&](const Hits& hits) { records_.add(hits); });
  find_multiples(window, middle, hi,
                 [&](const Hits& hits) { signs_->note_large(hits), records_.add(hits); });
}

void FactorBlock::sieve_lattice(u64 lo, u64 hi) {
  require(signs_.has_value(), "this block has no Diophantine stage");
  signs_->sieve_lattice(lo, hi, [&](const Hits& hits) { records_.add(hits); });
}

template <class Word>
void FactorBlock::append_chunk(FactorTable& table, u64 lo, u64 hi, bool split, bool proof) const {
  const u32 count = u32(hi - lo), skip = u32(lo % kChunk);
  const size_t run = lo / kChunk;
  Chunk<Word> chunk(window.a + lo, count, bound_, records_.size(run) * count / kChunk);
  // A record above the bound comes from the lattice, and so after all the primes.
  records_.for_each(run, [&chunk, count, skip, bound = bound_](u64 divisor, u32 place) {
    if ((place -= skip) >= count) return;
    divisor <= bound ? chunk.divide(place, divisor) : chunk.split_pair(place, divisor);
  });
  if (split) chunk.split_rests(proof);
  chunk.append_to(table);
}

FactorTable FactorBlock::table(u64 lo, u64 hi, bool split, bool proof) const {
  window.check(lo, hi);
  require(hi - lo <= u64{1} << 24, "a table holds at most 2^24 numbers");
  FactorTable table;
  table.starts.push_back(0);
  for (u64 end; lo < hi; lo = end) {
    end = std::min(hi, (lo / kChunk + 1) * kChunk);
    if ((window.a + end) >> 64)
      append_chunk<u128>(table, lo, end, split, proof);
    else
      append_chunk<u64>(table, lo, end, split, proof);
  }
  return table;
}

}  // namespace helfgott
