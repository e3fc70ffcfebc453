// A segment of the wheel from which primes are struck one at a time, themselves included, and
// which can tell after each how many numbers are left up to any point.
//
// Striking keeps a tally for each group of eight words. Before a round of questions the tallies
// are summed. If there will be many, the single words are summed instead, which costs eight times
// as much and makes each answer one lookup.
#pragma once

#include <vector>

#include "counting/coprimes.hpp"
#include "counting/prime_table.hpp"

namespace helfgott {

class RoughSieve {
 public:
  static constexpr size_t kGroup = 8, kMostWords = 4096;
  static constexpr u64 kMostSpan = (kMostWords - 1) * kWordSpan;

  explicit RoughSieve(u64 span)
      : bits_(std::min(span, kMostSpan) / kWordSpan + 2 * kGroup + 2),
        tallies_(bits_.size() / kGroup),
        before_(bits_.size()) {}

  // Holds the members of Coprimes in [lo, hi), a span no longer than the constructor was told.
  void reset(u64 lo, u64 hi) {
    base_ = lo - lo % kWordSpan;
    const size_t last = (hi - 1 - base_) / kWordSpan;
    groups_ = last / kGroup + 1;
    stamp(8 * (last + 1));
    if (lo > base_) bits_[0] &= ~kWordMasks.up_to[lo - base_ - 1];
    bits_[last] &= kWordMasks.up_to[(hi - 1) % kWordSpan];
    std::fill(&bits_[last + 1], &bits_[groups_ * kGroup + 1], 0);
    left_ = 0;
    for (size_t group = 0; group < groups_; ++group) {
      u32 tally = 0;
      for (size_t i = 0; i < kGroup; ++i) tally += __builtin_popcountll(bits_[group * kGroup + i]);
      left_ += tallies_[group] = tally;
    }
  }

  u32 left() const { return left_; }

  // Each cycle of p bytes holds eight multiples of p, at the same places.
  void strike(u32 p) {
    u8* const bytes = reinterpret_cast<u8*>(bits_.data());
    u32* const tallies = tallies_.data();
    const size_t size = 8 * kGroup * groups_;  // the byte at this index is spare, and 0
    u32 places[8], bits[8], struck = 0;
    for (size_t i = 0; i < 8; ++i)
      places[i] = p * kSpokes[i] / 30, bits[i] = kWheel.bit[p * kSpokes[i] % 30];
    const auto strike_at = [&](size_t at, u32 bit) {
      const u32 byte = bytes[at], was = byte >> bit & 1;
      bytes[at] = u8(byte ^ was << bit);
      tallies[at / (8 * kGroup)] -= was;
      struck += was;
    };
    const auto strike_clipped = [&](size_t start) {
      for (size_t i = 0; i < 8; ++i) strike_at(std::min(start + places[i], size), bits[i]);
    };
    size_t start = -size_t(base_ / 30 % p);
    strike_clipped(start);
    for (start += p; start + p <= size; start += p)
#pragma GCC unroll 8
      for (size_t i = 0; i < 8; ++i) strike_at(start + places[i], bits[i]);
    strike_clipped(start);
    left_ -= struck;
  }

  // Calls ask(up_to), where up_to(n) is how many numbers are left in [lo, n], for lo <= n < hi.
  template <class Ask>
  void answer(size_t questions, Ask ask) {
    const u64* const bits = bits_.data();
    u32* const before = before_.data();
    const u64 base = base_;
    const size_t groups = groups_;
    const auto in_word = [=](u32 offset) -> u32 {
      return __builtin_popcountll(bits[offset / kWordSpan] & kWordMasks.up_to[offset % kWordSpan]);
    };
    u32 sum = 0;
    if (2 * questions > groups) {
#pragma GCC unroll 8
      for (size_t i = 0; i < groups * kGroup; ++i)
        before[i] = sum, sum += __builtin_popcountll(bits[i]);
      ask([=](u64 n) { return before[u32(n - base) / kWordSpan] + in_word(u32(n - base)); });
    } else {
#pragma GCC unroll 8
      for (size_t i = 0; i < groups; ++i) before[i] = sum, sum += tallies_[i];
      ask([=](u64 n) {
        const u32 word = u32(n - base) / kWordSpan;
        u32 count = before[word / kGroup] + in_word(u32(n - base));
        for (u32 i = word - word % kGroup; i < word; ++i) count += __builtin_popcountll(bits[i]);
        return count;
      });
    }
  }

 private:
  void stamp(size_t size) {
    constexpr size_t kPeriod = Coprimes::kPeriod / 30;
    u8* const bytes = reinterpret_cast<u8*>(bits_.data());
    const u32 phase = u32(base_ % Coprimes::kPeriod);
    for (u32 at = 0; at < std::min(size, kPeriod); ++at) {
      bytes[at] = 0;
      for (u32 bit = 0; bit < 8; ++bit) {
        const u32 n = phase + 30 * at + kSpokes[bit];
        bytes[at] |= u8((n % 7 && n % 11) << bit);
      }
    }
    for (size_t done = kPeriod; done < size; done *= 2)
      std::memcpy(bytes + done, bytes, std::min(done, size - done));
  }

  std::vector<u64> bits_;
  std::vector<u32> tallies_, before_;
  u64 base_ = 0;
  size_t groups_ = 0;
  u32 left_ = 0;
};

}  // namespace helfgott
