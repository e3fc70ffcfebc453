// NewSegSievFac cut down to what the Möbius and Liouville functions need: three bits a number and
// no lists of factors. Python calls the stages in the order of this file. Calls within one stage
// may run at the same time on disjoint spans.
#pragma once

#include <utility>

#include "arithmetic/window.hpp"
#include "blocks/bit_copies.hpp"
#include "blocks/sign_cells.hpp"

namespace helfgott {

class SignBlock {
 public:
  // The classical stages must cover every prime up to the bound, and the lattice the rest up to
  // the square root, which the bound must not pass. `shared` says that several threads will write.
  // With `mobius` it skips work on numbers that a square divides, and otherwise it gives the
  // Liouville function.
  SignBlock(const Window& window, u64 bound, bool shared, bool mobius);

  // B: primes up to this add to cells, and larger ones set bits.
  u64 cell_bound() const { return cell_bound_; }

  // Lets each further thread take a bit a number until merge_copies(), and so never wait for
  // another.
  void allow_copies();
  // Starts the span [lo, hi) of offsets, and sieves it by the primes up to B and up to small_bound.
  // It takes a cell for each number, or kCachedCells if B allows. SharedCells can stand in for it.
  void sieve_small(u64 lo, u64 hi, u32 small_bound);
  // Sieves the window by the primes in [lo, hi), all above B.
  void sieve_large(u64 lo, u64 hi);
  // The same for some multiples of such primes, which another sieve has found.
  void note_large(const Hits& hits);
  // Finds the numbers s * p^2 with s in [lo, hi) that the stages above leave out. All that
  // matter have s below square_cofactors().
  void sieve_squares(u64 lo, u64 hi);
  u64 square_cofactors() const;
  // Searches [lo, hi) for divisors. Passes on one hit for each number with two such primes: a
  // multiple of one of them and not of both.
  void sieve_lattice(u64 lo, u64 hi, const Sink& also = {});
  void merge_copies();

  void read(u64 lo, u64 hi, i8* values) const;
  i64 total(u64 lo, u64 hi) const;

  const Window window;

 private:
  friend class SharedCells;

  // Takes the cells of the span [lo, hi), which begins a word.
  void settle(const u16* cells, u64 lo, u64 hi);
  // The numbers of a word whose value is -1 unless it is 0, and those whose value is 0.
  u32 negative(size_t word) const { return bits_ ? ~(odd_[word] ^ bits_[word]) : odd_[word]; }
  u32 zero(size_t word) const { return squares_ ? squares_[word] : 0; }
  void check_readable(u64 lo, u64 hi) const;
  template <class Work>
  void with_own_bits(Work work);
  template <int kStreams>
  void fill_bits(u64 lo, u64 hi, u32 last);
  template <class Offset>
  void set_bits(u32* words, const Offset* offsets, size_t count);
  template <class Offset, class Won>
  void claim_bits(const Offset* offsets, size_t count, Won won);

  const u64 bound_, cell_bound_;
  const bool shared_, mobius_;
  u16 most_marked_ = 0;  // the greatest sum of a marked number
  std::unique_ptr<u32[]> memory_;
  u32* odd_;                // the number of primes is odd, provided that its bit is set
  u32* squares_ = nullptr;  // only for the Möbius function
  u32* bits_ = nullptr;     // none if B reaches the square root
  std::unique_ptr<BitCopies> copies_;
};

// Starts a block whose B is too high for a thread to list those primes for each of its spans. The
// block is taken a part at a time, and each part goes through the stages in the order below.
class SharedCells {
 public:
  // A part has at most `room` numbers.
  SharedCells(SignBlock& block, u64 room);

  // These take offsets in the block.
  void move_to(u64 lo, u64 hi);
  void sieve_small(u64 lo, u64 hi, u32 small_bound);
  // Sieves the part by the primes in [lo, hi), up to B.
  void sieve_large(u64 lo, u64 hi);
  void settle(u64 lo, u64 hi);

 private:
  std::pair<u64, u64> words_of(u64 lo, u64 hi, u64 least, u64 most) const;

  SignBlock& block_;
  const u64 room_;
  const std::unique_ptr<u16[]> cells_;
  u64 lo_ = 0, hi_ = 0;
};

}  // namespace helfgott
