// NewSegSievFac on one window. Only the large factors are stored for the whole window, less than
// one a number. The small ones are sieved when a chunk is read, in cache. Python calls the stages
// in the order of this file. Calls within one stage may run at the same time.
#pragma once

#include <optional>

#include "arithmetic/window.hpp"
#include "blocks/divisor_buckets.hpp"
#include "blocks/factor_table.hpp"
#include "blocks/sign_block.hpp"

namespace helfgott {

class FactorBlock {
 public:
  static constexpr u64 kChunk = DivisorBuckets::kRun;  // also the bound of the small primes

  // Room is set aside for `density` large factors a number. With `lattice`, the block keeps a
  // SignBlock, which Python starts, to know which numbers can still split.
  FactorBlock(const Window& window, u64 bound, double density, bool lattice, bool shared);

  SignBlock* signs() { return signs_ ? &*signs_ : nullptr; }
  // Sieves the window by the primes in [lo, hi), all above kChunk.
  void sieve_large(u64 lo, u64 hi);
  void sieve_lattice(u64 lo, u64 hi);

  // Factors the span [lo, hi) of offsets. What no stage has split counts as one prime, unless
  // `split` asks for it to be tested and split.
  FactorTable table(u64 lo, u64 hi, bool split, bool proof) const;

  const Window window;

 private:
  template <class Word>
  void append_chunk(FactorTable& table, u64 lo, u64 hi, bool split, bool proof) const;

  const u64 bound_;
  DivisorBuckets records_;
  std::optional<SignBlock> signs_;
};

}  // namespace helfgott
