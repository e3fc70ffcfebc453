#include "tables/prime_table.hpp"

namespace helfgott {

void PrimeTable::grow(u64 end) {
  require(end <= u64{1} << 32, "the counts of a table of primes have 32 bits");
  const size_t old = words.size(), size = (end + kSpan - 1) / kSpan;
  if (size <= old) return;
  // Sieved apart, so that a failed allocation leaves the table as it was.
  std::vector<u64> more(size - old + 1);
  sieve_wheel(reinterpret_cast<u8*>(more.data()), 8 * (size - old), 8 * old,
              u32(isqrt(kSpan * size)));
  before_.reserve(size + 1);
  words.reserve(size);
  words.insert(words.end(), more.begin(), more.end() - 1);
  for (size_t i = old; i < size; ++i)
    before_.push_back(before_[i] + u32(__builtin_popcountll(words[i])));
  hi = kSpan * size;
}

u64 PrimeTable::count(u64 n) const {
  return before_[n / kSpan] + __builtin_popcountll(words[n / kSpan] & kBelow[n % kSpan + 1]);
}

}  // namespace helfgott
