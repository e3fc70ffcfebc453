// In a row a set bit is a term that has been struck out.
#include "forms/form_block.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "arithmetic/window.hpp"
#include "classical/wheel.hpp"
#include "forms/moduli.hpp"
#include "forms/screen.hpp"
#include "single/primality.hpp"

namespace helfgott {
namespace {

// Every pattern is laid on this many bytes while they are in registers.
constexpr size_t kStampRegisters = 8, kStampBytes = kStampRegisters * sizeof(Register);
constexpr size_t kPrimeBatch = 512, kFindsAtOnce = 1536;
constexpr u64 kListed = u64{1} << 21;  // integers among which primes are listed at a time
// The primes below a bound strike so many bits at a time: for the first cache, for the second, and
// a whole row.
constexpr struct {
  int below;
  u32 bits;
} kSegments[] = {{1 << 16, 1 << 18}, {1 << 20, 1 << 21}, {1 << 30, FormBlock::kLongestRow}};
// For a form that a prime never divides. Less any shift, it is still past the end of every row.
constexpr int kNoRoot = 1 << 30;

u32 remainder(const Digits& n, u32 p) {
  u64 rest = 0;
  size_t i = n.size();
  if (i > 1) rest = n[--i];  // unreduced, it still fits beside the next digit
  while (i-- > 0) rest = (rest << kDigitBits | n[i]) % p;
  return u32(rest);
}

template <class Number>
Number value_of(const Digits& n) {
  Number value(0);
  for (size_t i = n.size(); i-- > 0;) value = (value << kDigitBits) + Number(n[i]);
  return value;
}

// A slope that overflows the type belongs to a block of one term, and meets only t = 0.
template <class Number>
void keep_primes(const Form& form, bool proof, std::vector<u64>& terms) {
  const Number slope = value_of<Number>(form.slope), first = value_of<Number>(form.first);
  std::vector<Number> values(terms.size());
  std::vector<u8> verdicts(terms.size());
  for (size_t i = 0; i < terms.size(); ++i) values[i] = first + slope * Number(terms[i]);
  test_primes(values.data(), values.size(), proof, verdicts.data());
  size_t kept = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    terms[kept] = terms[i];
    kept += verdicts[i];
  }
  terms.resize(kept);
}

// The bits of the form's value at t < 2^58.
int bits_at(const Form& form, u64 t) {
  Digits value = form.first;
  value.resize(std::max(value.size(), form.slope.size() + 2) + 1);
  u128 carry = 0;
  for (size_t i = 0; i < value.size(); ++i, carry >>= kDigitBits) {
    carry += value[i] + u128(i < form.slope.size() ? form.slope[i] : 0) * t;
    value[i] = u32(carry & kDigitMask);
  }
  while (value.back() == 0) value.pop_back();
  return bit_length(value);
}

bool is_well_formed(const Digits& n) {
  return !n.empty() && n.back() && *std::max_element(n.begin(), n.end()) <= kDigitMask;
}

}  // namespace

FormBlock::FormBlock(std::vector<Form> forms, u64 count, const std::vector<u32>& wheel, u64 stamped,
                     u64 bound)
    : forms_(std::move(forms)), count_(count) {
  require(!forms_.empty() && count >= 1 && count <= kMostTerms, "a block has 1 to 2^56 terms");
  require(bound >= 1 && bound <= kHighestBound, "forms are sieved by primes up to 2^25");
  for (const Form& form : forms_) {
    require(is_well_formed(form.slope) && is_well_formed(form.first), "a form has bad digits");
    require(form.first.size() > 1 || form.first[0] > bound, "a value is not above the bound");
    bits_.push_back(bits_at(form, count - 1));
  }
  u32 largest = 0;
  for (const u32 p : wheel) {
    require(p <= bound && is_prime(p, false) && wheel_ % p, "a wheel has distinct sieving primes");
    require(wheel_ <= kLargestWheel / p, "a wheel is at most 2^48");
    wheel_ *= p;
    largest = std::max(largest, p);
  }
  require(bound < 2 || wheel_ % 2 == 0, "2 belongs to the wheel");  // a stamp divides by 8
  length_ = (count + wheel_ - 1) / wheel_;
  require(length_ <= kLongestRow, "a row has at most 2^24 terms");
  for (const u32 p : wheel) add_to_wheel(p);
  const size_t room = size_t(bound / std::max(1.0, std::log(bound) - 1.2));  // just over pi(bound)
  primes_.reserve(room);
  for (u64 lo = 2; lo <= bound; lo += kListed) {
    for_each_prime(lo, std::min(lo + kListed, bound + 1), [&](u64 p) {
      if (p > largest || wheel_ % p) primes_.push_back(int(p));
    });
  }
  factors_ = allocate<int>(primes_.size());
  roots_ = allocate<int>(primes_.size() * forms_.size());
  // A table of inverses repays its making if each entry serves many primes.
  std::vector<SmallInverses> tables(forms_.size());
  for (size_t form = 0; form < forms_.size(); ++form) {
    const Digits& slope = forms_[form].slope;
    if (has_new_slope(form) && slope.size() == 1 && slope[0] <= primes_.size() / 32 / wheel_)
      tables[form] = SmallInverses(u32(slope[0] * wheel_));
  }
  for (size_t lo = 0; lo < primes_.size(); lo += Moduli::kMost)
    add_roots(lo, std::min(lo + Moduli::kMost, primes_.size()), tables);
  for (size_t i = 0; i < primes_.size() && u64(primes_[i]) <= stamped; ++i) add_pattern(i);
}

void FormBlock::add_to_wheel(u32 p) {
  std::vector<bool> struck(p);
  for (const Form& form : forms_) {
    const u64 slope = remainder(form.slope, p), first = remainder(form.first, p);
    if (slope) struck[(p - first) * inverse(u32(slope), p) % p] = true;
    if (!slope && !first) struck.assign(p, true);
  }
  const u64 others = wheel_ / p, unit = others * inverse(u32(others % p), p);
  spokes_.emplace_back();
  for (u32 residue = 0; residue < p; ++residue)
    if (!struck[residue]) spokes_.back().push_back(u64(u128(unit) * residue % wheel_));
  rows_ *= spokes_.back().size();
}

// Finds the factors and the roots of the primes numbered [lo, hi).
void FormBlock::add_roots(size_t lo, size_t hi, const std::vector<SmallInverses>& tables) {
  const int* primes = primes_.data() + lo;
  const size_t count = hi - lo;
  const Moduli moduli(primes, count);
  const auto wheel = moduli.of(double(wheel_));
  Moduli::Residues slope{}, inverted{};  // inverted = 1 / (slope W)
  for (size_t form = 0; form < forms_.size(); ++form) {
    if (has_new_slope(form)) {
      slope = moduli.of(forms_[form].slope);
      inverted = tables[form].serves(primes[0]) ? moduli.inverse(tables[form])
                                                : moduli.inverse(moduli.product(slope, wheel));
    }
    if (form == 0) {
      const bool invertible = std::count(slope.begin(), slope.begin() + count, 0.0) == 0;
      const auto factors = invertible ? moduli.product(inverted, slope) : moduli.inverse(wheel);
      for (size_t i = 0; i < count; ++i) factors_[lo + i] = canonical(factors[i], primes[i]);
    }
    const auto first = moduli.of(forms_[form].first), root = moduli.product(first, inverted);
    int* roots = roots_of(form) + lo;
    for (size_t i = 0; i < count; ++i) {
      roots[i] = slope[i] != 0 ? canonical(-root[i], primes[i]) : kNoRoot;
      if (slope[i] == 0 && first[i] == 0) rows_ = 0;
    }
  }
}

void FormBlock::add_pattern(size_t index) {
  const u32 p = primes_[index];
  factors_[index] = int(u64(factors_[index]) * inverse(8 % p, p) % p);
  const size_t start = patterns_.size(), bytes = p + kStampBytes;
  pattern_starts_.push_back(start);
  patterns_.resize(start + bytes);
  for (size_t form = 0; form < forms_.size(); ++form)
    for (size_t bit = roots_of(form)[index]; bit < 8 * bytes; bit += p)
      patterns_[start + bit / 8] |= u8(1 << bit % 8);
}

u64 FormBlock::residue_of(u64 row) const {
  u64 sum = 0;
  for (const auto& spokes : spokes_) {
    sum += spokes[row % spokes.size()];
    row /= spokes.size();
  }
  return sum % wheel_;
}

// (residue * factor + start) mod p, for the primes numbered [lo, hi). The residue is below 2^48,
// and the sum below 2^49 + 2^24, so reduced() is exact.
void FormBlock::shifts_of(u64 residue, u32 start, size_t lo, size_t hi,
                          int* __restrict shifts) const {
  const int *primes = primes_.data() + lo, *factors = factors_.get() + lo;
  const double r = double(residue), added = start;
  for (size_t i = 0; i < hi - lo; ++i) {
    const double p = primes[i], reciprocal = 1 / p;
    const double sum = reduced(r, p, reciprocal) * factors[i] + added;
    shifts[i] = canonical(reduced(sum, p, reciprocal), primes[i]);
  }
}

// A pattern repeats after p bytes. `advances` holds kStampBytes mod p.
void FormBlock::stamp(u64 residue, u8* row, int* __restrict offsets, const int* advances) const {
  const size_t stamps = pattern_starts_.size();
  const int* primes = primes_.data();
  shifts_of(residue, 0, 0, stamps, offsets);
  for (size_t at = 0; 8 * at < length_; at += kStampBytes) {
    Register struck[kStampRegisters] = {};
    for (size_t i = 0; i < stamps; ++i) {
      const u8* pattern = patterns_.data() + pattern_starts_[i] + offsets[i];
      for (size_t k = 0; k < kStampRegisters; ++k) {
        Register bits;
        std::memcpy(&bits, pattern + k * sizeof bits, sizeof bits);
        struck[k] |= bits;
      }
    }
    for (size_t k = 0; k < kStampRegisters; ++k) {
      const Register bits = struck[k];
      std::memcpy(row + at + k * sizeof bits, &bits, sizeof bits);
    }
    for (size_t i = 0; i < stamps; ++i) {
      const int next = offsets[i] + advances[i];
      offsets[i] = next - (next >= primes[i] ? primes[i] : 0);
    }
  }
}

// Strikes the bits [start, start + length) of a row by the primes numbered [lo, hi).
// A prime hits length / p times for sure, and perhaps once more. Those last hits are collected
// without a branch, so that the length of every loop can be predicted.
void FormBlock::strike(u64 residue, u64* row, u32 start, u32 length, size_t lo, size_t hi) const {
  const auto set = [words = row + start / 64](u32 bit) { words[bit / 64] |= u64{1} << bit % 64; };
  for (; lo < hi; lo += kPrimeBatch) {
    const size_t size = std::min(kPrimeBatch, hi - lo);
    const int* primes = primes_.data() + lo;
    int shifts[kPrimeBatch];
    shifts_of(residue, start, lo, lo + size, shifts);
    for (size_t form = 0; form < forms_.size(); ++form) {
      const int* roots = roots_of(form);
      u32 next[kPrimeBatch];
      for (size_t i = 0; i < size; ++i) {
        const int first = roots[lo + i] - shifts[i];
        next[i] = first + (first < 0 ? primes[i] : 0);
      }
      for (size_t i = 0; i < size && u32(primes[i]) <= length; ++i) {
        const u32 p = primes[i];
        u32 bit = next[i];
        if (bit >= p) continue;  // no root
        for (const u32 last = bit + length - p; bit <= last; bit += p) set(bit);
        next[i] = bit;
      }
      size_t hits = 0;
      for (size_t i = 0; i < size; ++i) {
        const u32 bit = next[i];
        next[hits] = bit;
        hits += bit < length;
      }
      for (size_t i = 0; i < hits; ++i) set(next[i]);
    }
  }
}

void FormBlock::sieve(u64 lo, u64 hi, bool screens, bool tests, bool proof) {
  require(lo <= hi && hi <= rows_, "a span leaves the rows");
  require(!tests || *std::max_element(bits_.begin(), bits_.end()) <= kWideLimitBits,
          "forms are tested below 2^344");
  std::vector<u64> row((length_ + 8 * kStampBytes - 1) / (8 * kStampBytes) * kStampBytes / 8),
      terms;
  const size_t stamps = pattern_starts_.size();
  std::vector<int> offsets(stamps), advances(offsets);
  for (size_t i = 0; i < advances.size(); ++i) advances[i] = int(kStampBytes) % primes_[i];
  for (u64 index = lo; index < hi; ++index) {
    const u64 residue = residue_of(index);
    if (residue >= count_) continue;
    stamp(residue, reinterpret_cast<u8*>(row.data()), offsets.data(), advances.data());
    size_t done = stamps;
    for (const auto [below, bits] : kSegments) {
      const size_t end =
          std::lower_bound(primes_.begin() + done, primes_.end(), below) - primes_.begin();
      for (u32 start = 0; start < length_; start += bits)
        strike(residue, row.data(), start, std::min(bits, u32(length_) - start), done, end);
      done = end;
    }
    const u64 length = (count_ - residue + wheel_ - 1) / wheel_, words = (length + 63) / 64;
    if (length % 64) row[words - 1] |= ~u64{0} << length % 64;
    for (u64 start = 0; start < words; start += 64) {
      // Most words are empty or hold one term, at random, so they are found without a branch.
      u8 live[64];
      size_t lives = 0;
      for (u64 i = 0; i < std::min<u64>(64, words - start); ++i) {
        live[lives] = u8(i);
        lives += row[start + i] != ~u64{0};
      }
      for (size_t i = 0; i < lives; ++i) {
        const u64 word = start + live[i];
        for (u64 open = ~row[word]; open; open &= open - 1)
          terms.push_back(residue + (64 * word + __builtin_ctzll(open)) * wheel_);
      }
      if (terms.size() >= kFindsAtOnce) finish(terms, screens, tests, proof);
    }
  }
  finish(terms, screens, tests, proof);
}

// Moves those of the terms that pass to the finds. All forms are screened before any is tested, so
// the full test is spent only on what will almost surely be a find.
void FormBlock::finish(std::vector<u64>& terms, bool screens, bool tests, bool proof) {
  for (size_t i = 0; screens && i < forms_.size(); ++i)
    if (bits_[i] <= kScreenBits) screen(forms_[i], bits_[i], terms);
  for (size_t i = 0; tests && i < forms_.size() && !terms.empty(); ++i)
    (bits_[i] <= kLimitBits ? keep_primes<u128> : keep_primes<Wide>)(forms_[i], proof, terms);
  const std::lock_guard<std::mutex> held(lock_);
  found_.insert(found_.end(), terms.begin(), terms.end());
  sorted_ = false;
  terms.clear();
}

// The finds are spread evenly, so dealing them into buckets leaves each close to its place.
const std::vector<u64>& FormBlock::terms() {
  if (sorted_) return found_;
  const int shift = std::max(0, bit_length(u128{count_}) - bit_length(u128{found_.size() / 2}));
  std::vector<size_t> ends((count_ >> shift) + 2);
  for (const u64 t : found_) ++ends[(t >> shift) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<u64> sorted(found_.size());
  for (const u64 t : found_) sorted[ends[t >> shift]++] = t;
  for (size_t i = 1; i < sorted.size(); ++i)
    for (size_t j = i; j > 0 && sorted[j] < sorted[j - 1]; --j) std::swap(sorted[j], sorted[j - 1]);
  found_ = std::move(sorted);
  sorted_ = true;
  return found_;
}

}  // namespace helfgott
