// The classical sieve on the terms of a progression, so that the cost follows their number whatever
// the step. A prime divides every p-th term, or all of them, or none. The large primes are filed
// under the chunks that they strike; the small ones are sieved when a chunk is read, in cache.
//
// Python calls sieve_large, and then any reader. Calls within one stage may run at the same time.
#pragma once

#include <mutex>
#include <vector>

#include "blocks/factor_table.hpp"
#include "progressions/progression.hpp"

namespace helfgott {

class ProgressionBlock {
 public:
  static constexpr u64 kChunk = 1 << 14;  // also the bound of the small primes

  // Room is set aside for `density` large factors a term.
  ProgressionBlock(const Progression& terms, u64 bound, double density);

  // Sieves by the primes in [lo, hi), all above kChunk.
  void sieve_large(u64 lo, u64 hi);

  // Each of these reads the indices [lo, hi), which lie in one chunk. What the sieve leaves of a
  // term is tested and split, unless it is too small to be composite. Without `split`, a table
  // takes it for one prime.
  FactorTable table(u64 lo, u64 hi, bool split, bool proof) const;
  void signs(u64 lo, u64 hi, bool mobius, bool proof, i8* signs) const;
  std::vector<u128> primes(u64 lo, u64 hi, bool proof) const;

 private:
  struct __attribute__((packed)) Record {
    u64 prime;
    u16 place;  // within its chunk
  };
  struct SmallPrime {
    u32 prime, first, stride;
  };

  void check(u64 lo, u64 hi) const;
  // Calls strike(p, first, stride) for each sieving prime, with indices counted from lo.
  template <class Strike>
  void for_each_divisor(u64 lo, u64 hi, Strike strike) const;
  // Calls visit(i, p, e) wherever p^e exactly divides term lo + i, and returns what is left.
  template <class Visit>
  std::vector<u128> divide(u64 lo, u64 hi, Visit visit) const;
  template <class Word, class Visit>
  std::vector<u128> divide_words(u64 lo, u64 hi, Visit visit) const;
  // The places of the composites among numbers that have no prime factor up to the bound.
  std::vector<u32> composites(const std::vector<u128>& rests, bool proof) const;

  const Progression terms_;
  const u64 bound_;
  std::vector<SmallPrime> small_primes_;  // those that divide some term
  std::vector<std::vector<Record>> chunks_;
  std::mutex recording_;
};

}  // namespace helfgott
