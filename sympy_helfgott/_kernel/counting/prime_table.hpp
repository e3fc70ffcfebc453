// The primes of a span as bits, with running counts: one lookup tells how many lie up to n.
#pragma once

#include <vector>

#include "classical/wheel.hpp"

namespace helfgott {

// A word of the wheel stands for this many integers.
constexpr u32 kWordSpan = 240;

// The bits of a word that stand for the integers up to each offset.
struct WordMasks {
  u64 up_to[kWordSpan] = {};
  constexpr WordMasks() {
    for (u32 bit = 0; bit < 64; ++bit)
      for (u32 n = bit / 8 * 30 + kSpokes[bit % 8]; n < kWordSpan; ++n) up_to[n] |= u64{1} << bit;
  }
};
inline constexpr WordMasks kWordMasks;

class PrimeCounts {
 public:
  // It counts the primes from lo on, or from 2 if lo is 0. Any other lo must be at least 7.
  PrimeCounts(u64 lo, u64 hi) : base_(lo - lo % kWordSpan) {
    require((lo == 0 || lo >= 7) && lo < hi && hi - lo < u64{1} << 31 && hi < u64{1} << 50,
            "a table of primes is too long or too high");
    bits_.resize((hi - 1 - base_) / kWordSpan + 1);
    sieve_wheel(reinterpret_cast<u8*>(bits_.data()), 8 * bits_.size(), base_ / 30,
                u32(isqrt(hi - 1)));
    if (lo > base_) bits_[0] &= ~kWordMasks.up_to[lo - base_ - 1];
    before_.resize(bits_.size());
    u32 count = lo == 0 ? 3 : 0;  // the wheel has no bits for 2, 3 and 5
    for (size_t i = 0; i < bits_.size(); ++i) {
      before_[i] = count;
      count += __builtin_popcountll(bits_[i]);
    }
  }

  // For max(lo, 5) <= n < hi.
  u32 up_to(u64 n) const {
    const u32 offset = u32(n - base_), word = offset / kWordSpan;
    return before_[word] + __builtin_popcountll(bits_[word] & kWordMasks.up_to[offset % kWordSpan]);
  }

 private:
  const u64 base_;
  std::vector<u64> bits_;
  std::vector<u32> before_;
};

}  // namespace helfgott
