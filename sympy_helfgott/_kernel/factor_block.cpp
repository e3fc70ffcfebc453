#include "factor_block.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "multiples.hpp"
#include "primality.hpp"
#include "split.hpp"
#include "wheel.hpp"

namespace helfgott {
namespace {

// Divides out a prime that divides n, and returns its exponent. Multiplying by the inverse of an
// odd p gives the quotient modulo the word size, and the true one if times p it does not overflow.
template <class Word>
u8 divide_out(Word& n, u64 p) {
  u8 exponent = 0;
  if (p == 2) {
    for (; u64(n) == 0; exponent += 32) n >>= 32;
    const int zeros = __builtin_ctzll(u64(n));
    n >>= zeros;
    return u8(exponent + zeros);
  }
  const Word inverse = inverse_of_odd<Word>(p);
  Word product;
  do n *= inverse, ++exponent;
  while (!__builtin_mul_overflow(Word(n * inverse), p, &product));
  return exponent;
}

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
  for_each_prime(2, std::min(bound, kChunk) + 1, [&](u64 p) { small_primes_.push_back(u32(p)); });
  if (lattice) signs_.emplace(window, bound, shared);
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
  require(lo > kChunk && hi <= bound_ + 1, "large primes lie between 2^15 and the bound");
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

// Calls visit(offset - lo, divisor) for each small prime and record in a span of one chunk.
template <class Visit>
void FactorBlock::for_each_divisor(u64 lo, u64 hi, const std::vector<u32>& firsts,
                                   Visit visit) const {
  const u32 count = u32(hi - lo), skip = u32(lo % kChunk);
  for (size_t i = 0; i < firsts.size(); ++i)
    for (u32 at = firsts[i], p = small_primes_[i]; at < count; at += p) visit(at, p);
  for (const Record record : chunks_[lo / kChunk])
    if (record.place - skip < count) visit(record.place - skip, record.divisor);
}

template <class Word>
void FactorBlock::append_chunk(FactorTable& table, u64 lo, u64 hi, bool split, bool proof) const {
  const size_t count = hi - lo;
  const Word start = Word(window.a + lo);
  std::vector<u32> firsts;
  for (const u32 p : small_primes_) firsts.push_back(u32(to_multiple(start, p)));

  // A counting sort by number. Afterwards number i has the divisors from edges[i] to edges[i + 1].
  std::vector<u32> edges(count + 2);
  for_each_divisor(lo, hi, firsts, [&](u32 i, u64) { ++edges[i + 2]; });
  std::partial_sum(edges.begin(), edges.end(), edges.begin());
  const auto divisors = allocate<u64>(edges.back());
  const auto exponents = allocate<u8>(edges.back());
  for_each_divisor(lo, hi, firsts, [&](u32 i, u64 divisor) { divisors[edges[i + 1]++] = divisor; });

  // A divisor above the bound comes from the lattice. It keeps the exponent 0 until below.
  std::vector<u128> rests(count);
  for (size_t i = 0; i < count; ++i) {
    for (u32 at = edges[i] + 1; at < edges[i + 1]; ++at)
      for (u32 j = at; j > edges[i] && divisors[j - 1] > divisors[j]; --j)
        std::swap(divisors[j - 1], divisors[j]);
    Word rest = start + i;
    for (u32 at = edges[i]; at < edges[i + 1]; ++at)
      exponents[at] = divisors[at] > bound_ ? 0 : divide_out(rest, divisors[at]);
    rests[i] = rest;
  }

  std::vector<u8> is_prime(split ? count : 0);
  if (split) test_primes(rests.data(), count, proof, is_prime.data());

  for (size_t i = 0; i < count; ++i) {
    u128 parts[kLimitBits];
    parts[0] = rests[i];
    int part_count = rests[i] > 1;
    u32 end = edges[i + 1];
    if (end > edges[i] && exponents[end - 1] == 0)
      part_count = split_pair(rests[i], divisors[--end], parts);
    else if (split && rests[i] > 1 && !is_prime[i])
      part_count = split_composite(rests[i], bound_, proof, parts);
    if (part_count > 1) std::sort(parts, parts + part_count);

    for (u32 at = edges[i]; at < end; ++at)
      table.primes.push_back(divisors[at]), table.exponents.push_back(exponents[at]);
    for (int j = 0; j < part_count; ++j) {
      if (j > 0 && parts[j] == parts[j - 1])
        ++table.exponents.back();
      else
        table.primes.push_back(u64(parts[j])), table.exponents.push_back(1);
    }
    table.high.push_back(part_count ? u64(parts[part_count - 1] >> 64) : 0);
    table.starts.push_back(u32(table.primes.size()));
  }
}

FactorTable FactorBlock::table(u64 lo, u64 hi, bool split, bool proof) const {
  window.check(lo, hi);
  require(hi - lo <= u64{1} << 24, "a table holds at most 2^24 numbers");
  FactorTable table;
  // The mean number of primes is ln ln n + 0.26.
  const double mean = std::log(std::log(double(window.end()) + 2)) + 0.4;
  table.primes.reserve(size_t(mean * double(hi - lo)) + 64);
  table.exponents.reserve(table.primes.capacity());
  table.high.reserve(hi - lo);
  table.starts.reserve(hi - lo + 1);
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
