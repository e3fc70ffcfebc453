// The partial sieve for primes in a window of any height above 2^64.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "arithmetic/integers.hpp"

namespace helfgott {

// Spans are of offsets from the start a. Threads may sieve at once, or else test separate spans.
class WideBlock {
 public:
  // `start` holds the bytes of a, the lowest first. Every odd number begins as a survivor.
  WideBlock(std::string_view start, u64 width);

  // Strikes from a span the multiples of the primes in [least, end), where end <= 2^50.
  void sieve(u64 lo, u64 hi, u64 least, u64 end);

  // Strikes the survivors that fail Baillie-PSW. The window must end by 2^kWideLimitBits.
  void test(u64 lo, u64 hi);

  void strike(u64 offset);
  std::vector<u64> survivors(u64 lo, u64 hi) const;

  // A byte for each integer of the span: 1 for a survivor, and 0 for any other.
  void write_flags(u64 lo, u64 hi, u8* flags) const;

  void check(u64 lo, u64 hi) const;

 private:
  // The first cell at or past an offset, and the offset of a cell.
  u64 cell_at(u64 offset) const { return (offset + 1 - first_odd_) / 2; }
  u64 offset_of(u64 cell) const { return 2 * cell + first_odd_; }

  std::vector<u8> start_;
  u64 width_, first_odd_;
  std::unique_ptr<u8[]> cells_;  // one for each odd number
};

}  // namespace helfgott
