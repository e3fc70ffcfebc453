#include "blocks/gaps.hpp"

#include <algorithm>

#include "single/primality.hpp"

namespace helfgott {
namespace {

constexpr size_t kWalks = 256;   // at a time, so that their tests run side by side
constexpr u64 kLeastJumps = 32;  // in a walk, which spends a prime on each of its ends
constexpr u64 kNone = ~u64{0};

// Positions count the integers from the start of a wheel's bytes. These two return the position of
// the first and of the last set bit in [lo, hi), or kNone. They read no byte outside.
u64 first_set(const u8* bytes, u64 lo, u64 hi) {
  u32 keep = ~u32{kWheel.before[lo % 30]};
  for (u64 byte = lo / 30; 30 * byte < hi; byte += 1, keep = ~0u)
    if (const u32 bits = bytes[byte] & keep) {
      const u64 position = 30 * byte + kSpokes[__builtin_ctz(bits)];
      return position < hi ? position : kNone;
    }
  return kNone;
}

u64 last_set(const u8* bytes, u64 lo, u64 hi) {
  u64 byte = hi / 30;
  u32 bits = hi % 30 ? bytes[byte] & kWheel.before[hi % 30] : 0;
  while (!bits) {
    if (30 * byte <= lo) return kNone;
    bits = bytes[--byte];
  }
  const u64 position = 30 * byte + kSpokes[31 - __builtin_clz(bits)];
  return position >= lo ? position : kNone;
}

// Crosses a stretch from prime to prime. From each it jumps min_gap ahead, and searches backward.
// If that finds nothing, the gap is a long one, and it searches forward for its end.
class Walk {
 public:
  Walk(u64 lo, u64 hi) : settled_(lo), end_(hi) {}

  // The next survivor of the sieve to test, or kNone at the end of the stretch.
  u64 propose(const u8* bytes) {
    if (floor_ < ceiling_) {
      const u64 position = last_set(bytes, floor_, ceiling_);
      if (position != kNone) return ceiling_ = position;
      ceiling_ = floor_;
    }
    const u64 position = settled_ < end_ ? first_set(bytes, settled_, end_) : kNone;
    if (position != kNone) settled_ = position + 1;
    return position;
  }

  // All between this prime and settled_ has been found composite.
  void land(u64 prime, u64 min_gap) {
    floor_ = settled_;
    ceiling_ = settled_ = std::max(settled_, std::min(end_, prime + min_gap));
  }

 private:
  u64 floor_ = 0, ceiling_ = 0;  // what the backward search has left
  u64 settled_;                  // where a forward search goes on
  u64 end_;
};

}  // namespace

void GapCounter::add(PrimeBlock& block, u64 lo, u64 hi) {
  block.window.check(lo, hi);
  const u128 base = block.window.a - block.skew();
  require(last_prime < block.window.a + lo, "spans come in ascending order");
  u64 last = u64(last_prime - base);  // it may wrap, and differences are right all the same
  const auto count = [&](u64 position) {
    const u64 gap = position - last;
    if (__builtin_expect(gap >= lengths.size() || lengths[gap].count == 0, 0)) {
      require(gap < 1 << 24, "spans follow one another");
      if (gap >= lengths.size()) lengths.resize(gap + 1);
      lengths[gap].first = base + position - gap;
    }
    ++lengths[gap].count;
    last = position;
  };
  // The wheel has no bits for 2, 3 and 5, and the first prime of all has no gap before it.
  for (u64 end; lo < hi && (!first_prime || block.window.a + lo < 7); lo = end) {
    end = std::min(hi, lo + 64);
    for (const u64 offset : block.offsets(lo, end)) {
      if (first_prime)
        count(block.skew() + offset);
      else
        last = block.skew() + offset, first_prime = base + last;
    }
  }
  if (!first_prime) return;
  for_each_bit(block.wheel(), block.skew() + lo, block.skew() + hi, count);
  last_prime = base + i64(last);
}

void test_for_gaps(PrimeBlock& block, u64 lo, u64 hi, u64 min_gap, bool proof) {
  block.window.check(lo, hi);
  require(min_gap >= 1 && min_gap <= u64{1} << 40, "a gap lies between 1 and 2^40");
  u8* const bytes = block.wheel();
  const u64 skew = block.skew();
  const u128 base = block.window.a - skew;
  // Spans own whole bytes, as in the other stages, so that threads never share one.
  const auto first_byte = [&](u64 offset) { return offset ? (skew + offset + 29) / 30 : 0; };
  const u64 begin = std::max(skew, 30 * first_byte(lo));
  const u64 end = std::min(skew + block.window.width, 30 * first_byte(hi));
  if (begin >= end) return;

  std::vector<Walk> walks;
  const u64 length = std::max((end - begin) / kWalks + 1, kLeastJumps * min_gap);
  for (u64 start = begin; start < end; start += length)
    walks.emplace_back(start, std::min(end, start + length));
  std::vector<u64> primes;
  while (!walks.empty()) {
    u128 numbers[kWalks];
    u8 verdicts[kWalks];
    size_t count = 0;
    for (Walk& walk : walks)
      if (const u64 position = walk.propose(bytes); position != kNone)
        numbers[count] = base + position, walks[count++] = walk;
    walks.erase(walks.begin() + count, walks.end());
    test_primes(numbers, count, proof, verdicts);
    for (size_t i = 0; i < count; ++i)
      if (verdicts[i]) walks[i].land(primes.emplace_back(u64(numbers[i] - base)), min_gap);
  }
  std::fill(bytes + first_byte(lo), bytes + first_byte(hi), 0);
  for (const u64 position : primes) bytes[position / 30] |= u8(1 << kWheel.bit[position % 30]);
}

}  // namespace helfgott
