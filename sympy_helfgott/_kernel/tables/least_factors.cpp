#include "tables/least_factors.hpp"

namespace helfgott {

void LeastFactors::grow(u64 to) {
  require(to <= u64{1} << 32, "a least factor must fit 16 bits");
  const u64 from = least_.size(), size = (to + 1) / 2;
  if (size <= from) return;
  std::vector<u64> primes;
  for_each_prime(3, isqrt(2 * size) + 1, [&](u64 p) { primes.push_back(p); });
  least_.reserve(size);
  least_.resize(size);
  constexpr u64 kCached = 1 << 15;
  for (u64 lo = from; lo < size; lo += kCached) {
    const u64 hi = std::min(size, lo + kCached);
    for (auto p = primes.rbegin(); p != primes.rend(); ++p) {  // the least writes last
      const u64 square = *p * *p / 2;  // the odd multiples lie p entries apart
      for (u64 i = square >= lo ? square : lo + to_multiple(lo - square, *p); i < hi; i += *p)
        least_[i] = u16(*p);
    }
  }
}

}  // namespace helfgott
