#include "blocks/factor_block.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "classical/multiples.hpp"
#include "classical/wheel.hpp"
#include "single/primality.hpp"
#include "single/split.hpp"

namespace helfgott {
namespace {

// Splits a product of two primes, given a multiple of just one. That is nearly always the prime.
int split_pair(u128 rest, u64 multiple, u128* parts) {
  u128 quotient = rest * inverse_of_odd<u128>(multiple), product;
  if (__builtin_mul_overflow(quotient, multiple, &product)) {
    multiple = std::gcd(multiple, u64(rest % multiple));
    quotient = rest / multiple;
  }
  parts[0] = multiple, parts[1] = quotient;
  return 2;
}

}  // namespace

FactorBlock::FactorBlock(const Window& sieved, u64 bound, double density, bool lattice, bool shared)
    : window(sieved), bound_(bound), chunks_((window.width + kChunk - 1) / kChunk) {
  for_each_prime(3, std::min(bound, kChunk) + 1, [&](u64 p) { small_primes_.push_back(u32(p)); });
  if (lattice) signs_.emplace(window, bound, shared, false);
  const double expected = density * double(std::min(window.width, kChunk));
  for (auto& chunk : chunks_) chunk.reserve(size_t(expected + 6 * std::sqrt(expected)));
}

void FactorBlock::record(const Hits& hits) {
  const std::lock_guard<std::mutex> lock(recording_);
  for (size_t i = 0; i < hits.count; ++i) {
    auto& chunk = chunks_[hits.offsets[i] / kChunk];
    chunk.push_back({hits.divisors[i], u16(hits.offsets[i] % kChunk)});
    __builtin_prefetch(reinterpret_cast<char*>(reinterpret_cast<size_t>(&chunk.back()) + 64), 1);
  }
}

void FactorBlock::sieve_large(u64 lo, u64 hi) {
  require(lo > kChunk && hi <= bound_ + 1, "large primes lie between 2^14 and the bound");
  const Sink sink = [&](const Hits& hits) { record(hits); };
  if (signs_)
    signs_->sieve_large(lo, hi, sink);
  else
    find_multiples(window, lo, hi, Multiples::kAll, sink);
}

void FactorBlock::sieve_lattice(u64 lo, u64 hi) {
  require(signs_.has_value(), "this block has no Diophantine stage");
  signs_->sieve_lattice(lo, hi, [&](const Hits& hits) { record(hits); });
}

// Each number gets a slot for every prime that the sieve gives it, and `spare` more for the parts
// of what is left. The work goes prime by prime, so that its branches are predictable. Dividing by
// an odd divisor is multiplying by its inverse modulo the word size.
template <class Word>
void FactorBlock::append_chunk(FactorTable& table, u64 lo, u64 hi, bool split, bool proof) const {
  const u32 count = u32(hi - lo), skip = u32(lo % kChunk);
  const Word start = Word(window.a + lo);
  const auto& records = chunks_[lo / kChunk];
  // Each part is above the bound. There is at least one slot, which the steps below rely on.
  const u32 spare =
      1 + (split ? bit_length(start + count) / std::max(1, bit_length(bound_) - 1) : 0);

  const u32 first_even = bound_ < 2 ? count : u32(start % 2);
  std::vector<u32> firsts(small_primes_.size()), cursors(count);
  for (size_t i = first_even; i < count; i += 2) cursors[i] = 1;
  for (size_t j = 0; j < firsts.size(); ++j) {
    const u32 p = small_primes_[j];
    firsts[j] = u32(to_multiple(start, p));
    for (size_t i = firsts[j]; i < count; i += p) ++cursors[i];
  }
  for (const Record record : records)
    if (record.place - skip < count) ++cursors[record.place - skip];
  const u32 base = u32(table.primes.size());
  u32 slots = 1;  // slot 0 stays empty, so that every slot has one before it
  for (u32& cursor : cursors) slots += std::exchange(cursor, slots) + spare;
  table.primes.resize(base + slots);
  table.exponents.resize(base + slots);
  u64* __restrict const primes = &table.primes[base];
  u8* __restrict const exponents = &table.exponents[base];
  u32* __restrict const next = cursors.data();
  const auto rest_memory = allocate<Word>(count);
  Word* __restrict const rests = rest_memory.get();
  std::iota(rests, rests + count, start);

  for (size_t i = first_even; i < count; i += 2) {
    const int twos = bit_length(rests[i] & -rests[i]) - 1;
    rests[i] >>= twos, primes[next[i]] = 2, exponents[next[i]++] = u8(twos);
  }
  for (size_t j = 0; j < firsts.size(); ++j) {
    const u32 p = small_primes_[j];
    if (firsts[j] >= count) continue;
    const Word inverse = inverse_of_odd<Word>(p);
    for (size_t i = firsts[j]; i < count; i += p) {
      const u32 at = next[i]++;
      rests[i] *= inverse, primes[at] = p, exponents[at] = 1;
    }
    for_each_power(p, start, count, [=](u128, u64 first, u64 step) {
      for (size_t i = first; i < count; i += step) rests[i] *= inverse, ++exponents[next[i] - 1];
    });
  }

  // A record above the bound comes from the lattice. It sorts last, and keeps the exponent 0.
  for (const Record record : records) {
    const u32 i = record.place - skip;
    if (i >= count) continue;
    u8 exponent = 0;
    if (record.divisor <= bound_) {
      const Word inverse = inverse_of_odd<Word>(record.divisor);
      Word rest = rests[i], product;
      // The next quotient is a true one exactly if it can be multiplied back without overflow.
      do rest *= inverse, ++exponent;
      while (!__builtin_mul_overflow(Word(rest * inverse), record.divisor, &product));
      rests[i] = rest;
    }
    u32 at = next[i]++;  // the slot before a number's first is spare, and holds 0
    for (; primes[at - 1] > record.divisor; --at)
      primes[at] = primes[at - 1], exponents[at] = exponents[at - 1];
    primes[at] = record.divisor, exponents[at] = exponent;
  }

  std::vector<u8> is_prime(split ? count : 0);
  if (split)
    test_primes(std::vector<u128>(rests, rests + count).data(), count, proof, &is_prime[0]);

  const size_t done = table.high.size();
  table.high.resize(done + count);
  table.starts.resize(done + count + 1);
  for (u32 i = 0, begin = 1, filled = base; i < count; ++i) {
    u32 at = next[i];
    const u32 end = at + spare;
    const bool paired = at > begin && primes[at - 1] > bound_;
    if (paired || (split && !is_prime[i] && rests[i] > 1)) {
      u128 parts[kLimitBits];
      const int found = paired ? split_pair(rests[i], primes[--at], parts)
                               : split_composite(rests[i], bound_, proof, parts);
      std::sort(parts, parts + found);
      for (int j = 0; j < found; ++j) {
        if (j == 0 || parts[j] != parts[j - 1]) primes[at++] = u64(parts[j]);
        ++exponents[at - 1];
      }
      table.high[done + i] = u64(parts[found - 1] >> 64);
    } else {
      primes[at] = u64(rests[i]), exponents[at] = rests[i] > 1, at += rests[i] > 1;
      table.high[done + i] = u64(u128(rests[i]) >> 64);
    }
    table.starts[done + i + 1] = filled += at - begin;
    begin = end;
  }

  size_t kept = 0;
  for (size_t at = 0; at < slots; ++at) {
    const u8 exponent = exponents[at];
    primes[kept] = primes[at], exponents[kept] = exponent;
    kept += exponent != 0;
  }
  table.primes.resize(base + kept);
  table.exponents.resize(base + kept);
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
