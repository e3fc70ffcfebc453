// The t in [0, count) at which no form has a small prime factor, or at which all are prime.
//
// A wheel W, a product of small primes, leaves only a few residues of t. Each residue r is a row of
// bits, one for each t = r + jW, and is sieved alone. So the work follows the rows that are left,
// and not the width (Sorenson and Webster, "Two algorithms to find primes in patterns").
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "forms/form.hpp"

namespace helfgott {

class SmallInverses;

class FormBlock {
 public:
  static constexpr u64 kMostTerms = u64{1} << 56, kLargestWheel = u64{1} << 48;
  static constexpr u64 kLongestRow = u64{1} << 24, kHighestBound = u64{1} << 25;

  // Sieves by the primes up to `bound`, which is below every value. The distinct primes of `wheel`
  // are among them. Of the others, those up to `stamped` are laid on as patterns.
  FormBlock(std::vector<Form> forms, u64 count, const std::vector<u32>& wheel, u64 stamped,
            u64 bound);

  u64 rows() const { return rows_; }

  // Sieves the rows [lo, hi), and adds what is left to the finds. Threads may share a block.
  // `screens` drops what Fermat's test refutes, in values of up to kScreenBits bits. `tests`
  // leaves only what test_primes() accepts, and needs every value below 2^kWideLimitBits.
  void sieve(u64 lo, u64 hi, bool screens, bool tests, bool proof);

  u64 found() const { return found_.size(); }

  // The finds in ascending order, once every row is done.
  const std::vector<u64>& terms();

 private:
  void add_to_wheel(u32 p);
  bool has_new_slope(size_t i) const { return i == 0 || forms_[i].slope != forms_[i - 1].slope; }
  void add_roots(size_t lo, size_t hi, const std::vector<SmallInverses>& tables);
  void add_pattern(size_t index);
  int* roots_of(size_t form) const { return roots_.get() + form * primes_.size(); }
  u64 residue_of(u64 row) const;
  void shifts_of(u64 residue, u32 start, size_t lo, size_t hi, int* shifts) const;
  void stamp(u64 residue, u8* row, int* offsets, const int* advances) const;
  void strike(u64 residue, u64* row, u32 start, u32 length, size_t lo, size_t hi) const;
  void finish(std::vector<u64>& terms, bool screens, bool tests, bool proof);

  const std::vector<Form> forms_;
  std::vector<int> bits_;  // of each form's greatest value
  const u64 count_;
  u64 wheel_ = 1, rows_ = 1, length_;
  // For each prime of the wheel, the residues that it allows, each lifted to 0 modulo the others.
  std::vector<std::vector<u64>> spokes_;

  // With w = 1 / W (mod p), p divides a form at bit j of row r if j + rw is its root. For a stamp,
  // the factor is w / 8 instead, which gives the byte of the pattern at which the row starts.
  std::vector<int> primes_;
  std::unique_ptr<int[]> factors_, roots_;
  std::vector<u8> patterns_;
  std::vector<size_t> pattern_starts_;  // for the first primes, which are the stamped ones

  std::mutex lock_;
  std::vector<u64> found_;
  bool sorted_ = false;
};

}  // namespace helfgott
