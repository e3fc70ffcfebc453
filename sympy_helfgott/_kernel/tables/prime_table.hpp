// Primes held as bits on the wheel of 30, to answer about one number. 2, 3 and 5 have no bit.
#pragma once

#include <array>
#include <vector>

#include "classical/wheel.hpp"

namespace helfgott {

// The primes at the positions [lo, hi) from `base`, a multiple of 30. All other bits are clear.
struct PrimeBits {
  static constexpr u64 kSpan = 240;  // the integers of one word

  // The bits of a word that stand for less than r.
  static constexpr auto kBelow = [] {
    std::array<u64, kSpan + 1> masks{};
    for (u64 r = 0; r <= kSpan; ++r)
      for (int bit = 0; bit < 64; ++bit) masks[r] |= u64{kWheel.value[bit] < r} << bit;
    return masks;
  }();

  u128 base = 0;
  u64 lo = 0, hi = 0;
  std::vector<u64> words;

  bool covers(u128 n) const { return n - base - lo < hi - lo; }  // below the start, it wraps

  static u64 bit_of(u64 position) {
    return kBelow[position % kSpan + 1] ^ kBelow[position % kSpan];
  }

  // These take a covered n. The last two give 0 if the answer lies outside.
  bool has(u128 n) const { return words[u64(n - base) / kSpan] & bit_of(u64(n - base)); }

  u128 at_least(u128 n) const {
    size_t i = u64(n - base) / kSpan;
    u64 word = words[i] & ~kBelow[u64(n - base) % kSpan];
    while (!word && ++i < words.size()) word = words[i];
    return word ? base + kSpan * i + kWheel.value[__builtin_ctzll(word)] : 0;
  }

  u128 at_most(u128 n) const {
    size_t i = u64(n - base) / kSpan;
    u64 word = words[i] & kBelow[u64(n - base) % kSpan + 1];
    while (!word && i > 0) word = words[--i];
    return word ? base + kSpan * i + kWheel.value[63 - __builtin_clzll(word)] : 0;
  }
};

// The primes from 0 on, with a running count for each word.
class PrimeTable : public PrimeBits {
 public:
  void grow(u64 end);

  u64 size() const { return before_.back(); }

  // How many primes are at most n, for 5 <= n < hi.
  u64 count(u64 n) const;

  // The prime of this index, for 3 < index <= size().
  u64 nth(u64 index) const {
    const size_t i = std::lower_bound(before_.begin(), before_.end(), index) - before_.begin() - 1;
    u64 word = words[i];
    for (u64 seen = before_[i] + 1; seen < index; ++seen) word &= word - 1;
    return kSpan * i + kWheel.value[__builtin_ctzll(word)];
  }

 private:
  std::vector<u32> before_ = {3};
};

}  // namespace helfgott
