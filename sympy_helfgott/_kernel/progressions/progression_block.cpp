#include "progressions/progression_block.hpp"

#include <algorithm>
#include <cmath>

#include "arithmetic/montgomery.hpp"
#include "classical/wheel.hpp"
#include "single/primality.hpp"
#include "single/split.hpp"

namespace helfgott {

ProgressionBlock::ProgressionBlock(const Progression& terms, u64 bound, double density)
    : terms_(terms), bound_(bound), chunks_((terms.count + kChunk - 1) / kChunk) {
  require(bound < u64{1} << 50, "sieving primes lie below 2^50");
  const auto add = [&](u64 p) {
    const auto [first, stride] = multiples_among(terms_.a, terms_.step, p);
    if (first < terms_.count) small_primes_.push_back({u32(p), u32(first), u32(stride)});
  };
  if (bound >= 2) add(2);
  if (bound >= 3) for_each_prime(3, std::min(bound, kChunk) + 1, add);
  const double expected = density * double(std::min(terms.count, kChunk));
  for (auto& chunk : chunks_) chunk.reserve(size_t(expected + 6 * std::sqrt(expected)));
}

void ProgressionBlock::sieve_large(u64 lo, u64 hi) {
  require(lo > kChunk && hi <= bound_ + 1, "large primes lie between 2^14 and the bound");
  std::vector<std::pair<u64, Stride>> striking;
  list_primes(lo, hi, [&](u64* primes, size_t count) {
    striking.clear();
    for (size_t j = 0; j < count; ++j) {
      const Stride hits = multiples_among(terms_.a, terms_.step, primes[j]);
      if (hits.first < terms_.count) striking.emplace_back(primes[j], hits);
    }
    const std::lock_guard<std::mutex> lock(recording_);
    for (const auto& [p, hits] : striking)
      for (u64 i = hits.first; i < terms_.count; i += hits.stride)
        chunks_[i / kChunk].push_back({p, u16(i % kChunk)});
  });
}

void ProgressionBlock::check(u64 lo, u64 hi) const {
  terms_.check(lo, hi);
  require(lo < hi && lo / kChunk == (hi - 1) / kChunk, "a span lies in one chunk");
}

template <class Strike>
void ProgressionBlock::for_each_divisor(u64 lo, u64 hi, Strike strike) const {
  const u32 count = u32(hi - lo), skip = u32(lo % kChunk);
  for (const auto [p, first, stride] : small_primes_) {
    const u32 behind = u32(lo % stride), next = first - behind + (first < behind ? stride : 0);
    if (next < count) strike(p, next, stride);
  }
  for (const Record record : chunks_[lo / kChunk])
    if (record.place - skip < count) strike(record.prime, record.place - skip, count);
}

// Dividing by an odd divisor is multiplying by its inverse modulo the word size. The next such
// quotient is a true one exactly if it can be multiplied back without overflow.
template <class Word, class Visit>
std::vector<u128> ProgressionBlock::divide_words(u64 lo, u64 hi, Visit visit) const {
  const u32 count = u32(hi - lo);
  std::vector<Word> rests(count);
  for (u32 i = 0; i < count; ++i) rests[i] = Word(terms_[lo + i]);
  for_each_divisor(lo, hi, [&](u64 p, u32 first, u32 stride) {
    const Word inverse = inverse_of_odd<Word>(p | 1);
    for (u32 i = first; i < count; i += stride) {
      Word rest = rests[i], product;
      int exponent = 0;
      if (p == 2) {
        rest >>= exponent = trailing_zeros(rest);
      } else {
        do rest *= inverse, ++exponent;
        while (!__builtin_mul_overflow(Word(rest * inverse), p, &product));
      }
      rests[i] = rest;
      visit(i, p, exponent);
    }
  });
  return {rests.begin(), rests.end()};
}

template <class Visit>
std::vector<u128> ProgressionBlock::divide(u64 lo, u64 hi, Visit visit) const {
  return terms_[hi - 1] >> 64 ? divide_words<u128>(lo, hi, visit)
                              : divide_words<u64>(lo, hi, visit);
}

std::vector<u32> ProgressionBlock::composites(const std::vector<u128>& rests, bool proof) const {
  const u128 least = std::max<u128>(4, u128(bound_ + 1) * (bound_ + 1));
  std::vector<u128> doubtful(rests.size());
  std::vector<u32> places(rests.size());
  size_t count = 0, kept = 0;
  for (u32 i = 0; i < rests.size(); ++i)
    doubtful[count] = rests[i], places[count] = i, count += rests[i] >= least;
  std::vector<u8> verdicts(count);
  test_primes(doubtful.data(), count, proof, verdicts.data());
  for (size_t j = 0; j < count; ++j) places[kept] = places[j], kept += !verdicts[j];
  places.resize(kept);
  return places;
}

FactorTable ProgressionBlock::table(u64 lo, u64 hi, bool split, bool proof) const {
  check(lo, hi);
  struct Power {
    u64 low;  // the low word of the prime
    u32 place;
    u8 exponent;
  };
  const u32 count = u32(hi - lo);
  std::vector<Power> powers;
  powers.reserve(5 * count);
  std::vector<u128> rests =
      divide(lo, hi, [&](u32 i, u64 p, int exponent) { powers.push_back({p, i, u8(exponent)}); });
  const size_t sieved = powers.size();

  FactorTable table;
  table.high.assign(count, 0);
  const auto add_large = [&](u32 i, u128 p) {
    powers.push_back({u64(p), i, 1});
    table.high[i] = u64(p >> 64);
  };
  for (const u32 i : split ? composites(rests, proof) : std::vector<u32>()) {
    u128 parts[kLimitBits];
    const int found = split_composite(std::exchange(rests[i], 1), bound_, proof, parts);
    std::sort(parts, parts + found);
    for (int j = 0; j < found; ++j)
      j&& parts[j] == parts[j - 1] ? void(++powers.back().exponent) : add_large(i, parts[j]);
  }
  for (u32 i = 0; i < count; ++i)
    if (rests[i] > 1) add_large(i, rests[i]);

  table.starts.assign(count + 1, 0);
  for (const Power& power : powers) ++table.starts[power.place + 1];
  for (u32 i = 0; i < count; ++i) table.starts[i + 1] += table.starts[i];
  table.primes.resize(powers.size());
  table.exponents.resize(powers.size());
  std::vector<u32> next(table.starts.begin(), table.starts.end());
  for (size_t j = 0; j < powers.size(); ++j) {
    const auto [low, i, exponent] = powers[j];
    u32 at = next[i]++;
    // Threads file the large primes in any order. All else comes in ascending order.
    if (j < sieved && low > kChunk)
      for (; at > table.starts[i] && table.primes[at - 1] > low; --at)
        table.primes[at] = table.primes[at - 1], table.exponents[at] = table.exponents[at - 1];
    table.primes[at] = low, table.exponents[at] = exponent;
  }
  return table;
}

void ProgressionBlock::signs(u64 lo, u64 hi, bool mobius, bool proof, i8* signs) const {
  check(lo, hi);
  const u32 count = u32(hi - lo);
  const auto sign_of_power = [=](int e) { return mobius ? -(e == 1) : 1 - e % 2 * 2; };
  std::fill_n(signs, count, 1);
  std::vector<u128> rests =
      divide(lo, hi, [=](u32 i, u64, int exponent) { signs[i] *= sign_of_power(exponent); });
  for (u32 i = 0; i < count; ++i) {
    if (!signs[i]) rests[i] = 1;
    signs[i] *= rests[i] > 1 ? -1 : 1;  // as if it were prime
  }
  const u128 above = bound_ + 1, cube = above >> 40 ? kLimit : above * above * above;
  for (const u32 i : composites(rests, proof)) {
    int sign = 1;
    if (rests[i] < cube) {  // p^2 or pq, and no need to know which primes
      const u128 root = isqrt(rests[i]);
      if (root * root == rests[i]) sign = sign_of_power(2);
    } else {
      u128 parts[kLimitBits];
      const int found = split_composite(rests[i], bound_, proof, parts);
      std::sort(parts, parts + found);
      const bool squarefree = std::adjacent_find(parts, parts + found) == parts + found;
      sign = mobius && !squarefree ? 0 : 1 - found % 2 * 2;
    }
    signs[i] *= -sign;
  }
}

std::vector<u128> ProgressionBlock::primes(u64 lo, u64 hi, bool proof) const {
  check(lo, hi);
  const u32 count = u32(hi - lo);
  std::vector<u8> struck(count);
  for_each_divisor(lo, hi, [&](u64 p, u32 first, u32 stride) {
    // Of the multiples of p, only the first can be p itself.
    for (u32 i = first + (terms_[lo + first] == p ? stride : 0); i < count; i += stride)
      struck[i] = 1;
  });
  std::vector<u128> found;
  for (u32 i = 0; i < count; ++i)
    if (!struck[i] && terms_[lo + i] > 1) found.push_back(terms_[lo + i]);
  for (const u32 i : composites(found, proof)) found[i] = 0;
  found.erase(std::remove(found.begin(), found.end(), 0), found.end());
  return found;
}

}  // namespace helfgott
