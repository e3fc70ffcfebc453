// NewSegSievFac cut down to what the Möbius and Liouville functions need: 17 bits a number and no
// lists of factors. Python calls the stages in the order of this file. Calls within one stage may
// run at the same time on disjoint spans.
#pragma once

#include <vector>

#include "arithmetic/window.hpp"

namespace helfgott {

class SignBlock {
 public:
  // The classical stages must cover every prime up to the bound, and the lattice the rest up to
  // the square root. `shared` says that several threads will write. With `mobius` it skips work on
  // numbers that a square divides, and otherwise it gives the Liouville function.
  SignBlock(const Window& window, u64 bound, bool shared, bool mobius);

  // Starts the span [lo, hi) of offsets, and sieves it by the primes up to small_bound.
  void sieve_small(u64 lo, u64 hi, u32 small_bound);
  // Sieves the window by the primes in [lo, hi), all above kLastStamped, and passes the hits on.
  void sieve_large(u64 lo, u64 hi, const Sink& also = {});
  // Finds the numbers s * p^2 with s in [lo, hi) that the stages above leave out. All that
  // matter have s below square_cofactors().
  void sieve_squares(u64 lo, u64 hi);
  u64 square_cofactors() const;
  // Sets aside the numbers in the span [lo, hi) of offsets that cannot have two large primes. This
  // spares threads some locking, and must be done if the lattice is to pass hits on.
  void mark(u64 lo, u64 hi);
  // Searches [lo, hi) for divisors. Passes on one hit for each number with two such primes: a
  // multiple of one of them and not of both.
  void sieve_lattice(u64 lo, u64 hi, const Sink& also = {});

  void read(u64 lo, u64 hi, i8* values) const;

  static constexpr u32 kLastStamped = 47;
  const Window window;

 private:
  template <int kStreams>
  void fill_cells(u64 lo, u64 hi, u32 last);
  template <int kStreams>
  void fill_bits(u64 lo, u64 hi, u32 last);
  void add(u64 offset, u16 weight);
  void note_square(u64 offset);
  void set_bits(const Hits& hits);
  template <class Won>
  void claim_bits(const Hits& hits, Won won);

  const u64 bound_;
  const u64 cell_bound_;  // B: primes up to this add to cells, and larger ones set bits
  const bool shared_, mobius_;
  u16 most_marked_ = 0;  // the greatest sum of a marked number
  const std::unique_ptr<u16[]> cells_;
  std::unique_ptr<u32[]> bits_;  // none if B reaches the square root
};

}  // namespace helfgott
