// The stages of the sieve on the wheel of 30, one for each size of prime. Each clears the bits of
// proper multiples of its primes, and may leave out those that a stamped prime divides.
#pragma once

#include "arithmetic/window.hpp"

namespace helfgott {

// The bytes for the integers from 30 * first on.
struct WheelSpan {
  u8* bytes;
  size_t count;
  u128 first;
};

// Large primes strike a span more quickly if it consists of aligned words of four bytes.
constexpr size_t whole_words(size_t bytes) { return (bytes + 3) / 4 * 4; }

constexpr u32 kLastStamped = 167;
constexpr u32 kLastSmall = 16 << 10, kLastMedium = 128 << 10;

// Fills the span, sieved by the primes up to kLastStamped.
void stamp_tiny_primes(const WheelSpan& span);

// These two take ascending primes, and a span of under 2^30 bytes.
void strike_small_primes(const WheelSpan& span, const u32* begin, const u32* end);
void strike_medium_primes(const WheelSpan& span, const u32* begin, const u32* end);

// Bits to clear, numbered 8 * byte + bit from the byte `origin` of a span.
struct Strikes {
  static constexpr size_t kMost = 1024,
                          kReach = size_t{1} << 27;  // the origin is a multiple of this
  size_t origin;
  const u32* bits;
  size_t count;
};
using StrikeSink = std::function<void(const Strikes&)>;

// Reports the bits that the primes in [lo, hi) strike, for 11 < lo and hi <= 2^50.
void find_large_strikes(const WheelSpan& span, u64 lo, u64 hi, const StrikeSink& sink);
// Clears bits in bytes that no other thread is using, of which there are at most Strikes::kReach.
void clear_owned(u8* bytes, size_t size, const u32* bits, size_t count);
// Clears those bits. No other thread may use the span.
void strike_large_primes(const WheelSpan& span, u64 lo, u64 hi);

}  // namespace helfgott
