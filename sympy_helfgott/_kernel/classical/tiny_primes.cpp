// Pre-sieving: the primes that strike nearly every vector of bytes are stamped in from patterns.
#include "classical/cycles.hpp"
#include "classical/patterns.hpp"

namespace helfgott {
namespace {

// The primes of each pattern; 0 fills a row.
constexpr u32 kStamped[][4] = {{7, 11, 13, 17}, {19, 23, 29}, {31, 167}, {37, 163}, {41, 157},
                               {43, 151},       {47, 149},    {53, 139}, {59, 137}, {61, 131},
                               {67, 127},       {71, 113},    {73, 109}, {79, 107}, {83, 103},
                               {89, 101},       {97}};

const Patterns<u8>& kTinyPatterns = []() -> auto& {
  auto& patterns = *new Patterns<u8>;  // never freed: a daemon thread may sieve during exit
  for (const auto& primes : kStamped) {
    size_t period = 1;
    for (const u32 p : primes) period *= std::max(p, 1u);
    std::vector<u8> bytes(period, 0xff);
    for (const u32 p : primes)
      for (size_t start = 0; p && start < period; start += p)
        strike_clipped({bytes.data(), period, 0}, start, p);
    patterns.add(bytes);
  }
  return patterns;
}();

}  // namespace

void stamp_tiny_primes(const WheelSpan& span) {
  const auto [bytes, count, first] = span;
  std::vector<size_t> phases = kTinyPatterns.phases(first);
  kTinyPatterns.stamp(bytes, count, phases, ~u64{0}, [](Register x, Register y) { return x & y; });

  // The patterns strike their own primes, and leave the number 1.
  if (first > kLastStamped / 30) return;
  for (const auto& primes : kStamped)
    for (const u32 p : primes)
      if (p && p / 30 - first < count) bytes[p / 30 - first] |= u8(~mask_without(p));
  if (first == 0 && count) bytes[0] &= mask_without(1);
}

}  // namespace helfgott
