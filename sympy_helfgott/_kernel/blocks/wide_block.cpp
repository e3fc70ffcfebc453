#include "blocks/wide_block.hpp"

#include <cstring>

#include "arithmetic/window.hpp"
#include "classical/wheel.hpp"
#include "single/primality.hpp"

namespace helfgott {
namespace {

// The digits of so many bits, at most 32, of the number with these bytes. The highest comes first.
std::vector<double> digits_of(const std::vector<u8>& bytes, int bits) {
  std::vector<double> digits;
  u64 held = 0;
  int count = 0;
  for (const u8 byte : bytes) {
    held |= u64{byte} << count;
    for (count += 8; count >= bits; count -= bits, held >>= bits)
      digits.push_back(double(held & ((u64{1} << bits) - 1)));
  }
  digits.push_back(double(held));
  return {digits.rbegin(), digits.rend()};
}

// Long division by a batch of primes, all below 2^(52 - bits). A rest stays below p in size, so the
// next dividend is below 2^52, and its quotient is at most 2^32. That quotient errs by less than
// 2^-19 before it is rounded, and its product with p is an integer below 2^53, so the rest is
// exact.
void divide(const std::vector<double>& digits, int bits, const u64* primes, size_t count,
            double* rests) {
  double moduli[Hits::kMost], inverses[Hits::kMost];
  for (size_t i = 0; i < count; ++i) moduli[i] = double(i64(primes[i])), rests[i] = 0;
  for (size_t i = 0; i < count; ++i) inverses[i] = 1 / moduli[i];
  const double base = double(u64{1} << bits);
  for (const double digit : digits) {
    for (size_t i = 0; i < count; ++i) {
      const double dividend = rests[i] * base + digit;
      rests[i] = dividend - ((dividend * inverses[i] + kRounder) - kRounder) * moduli[i];
    }
  }
}

}  // namespace

WideBlock::WideBlock(std::string_view start, u64 width)
    : start_(start.begin(), start.end()), width_(width) {
  require(width >= 1 && width <= u64{1} << 40, "a window holds from 1 to 2^40 integers");
  // So no sieving prime lies in the window.
  require(start_.size() > 8 && start_.back(), "a wide window starts at 2^64 or above");
  first_odd_ = start_[0] % 2 == 0;
  cells_ = allocate<u8>(cell_at(width));
  std::memset(cells_.get(), 1, cell_at(width));
}

void WideBlock::check(u64 lo, u64 hi) const {
  require(lo <= hi && hi <= width_, "a span leaves its window");
}

void WideBlock::sieve(u64 lo, u64 hi, u64 least, u64 end) {
  check(lo, hi);
  require(least > 2 && end <= u64{1} << 50, "sieving primes lie between 2 and 2^50");
  if (least >= end) return;
  const int bits = std::min(32, 52 - bit_length(end - 1));
  const std::vector<double> digits = digits_of(start_, bits);
  const u64 first = cell_at(lo), size = cell_at(hi) - first, shift = offset_of(first);
  u8* const cells = cells_.get() + first;
  list_primes(least, end, [&](const u64* primes, size_t count) {
    double rests[Hits::kMost];
    divide(digits, bits, primes, count, rests);
    for (size_t i = 0; i < count; ++i) {
      const u64 p = primes[i];
      // The distance from the first cell's number to the next multiple, and then to an odd one.
      u64 distance = to_multiple(u64(i64(rests[i])) + p + shift, p);
      distance += p & -(distance % 2);
      for (u64 cell = distance / 2; cell < size; cell += p)
        __atomic_store_n(cells + cell, 0, __ATOMIC_RELAXED);
    }
  });
}

void WideBlock::test(u64 lo, u64 hi) {
  Wide a = 0;
  require(start_.size() <= kWideLimitBits / 8, "the kernel tests numbers below 2^344");
  std::memcpy(a.words, start_.data(), start_.size());
  require(bit_length(a + (width_ - 1)) <= kWideLimitBits, "the kernel tests numbers below 2^344");
  const std::vector<u64> offsets = survivors(lo, hi);
  constexpr size_t kBatch = 256;
  for (size_t done = 0; done < offsets.size(); done += kBatch) {
    const size_t count = std::min(kBatch, offsets.size() - done);
    Wide numbers[kBatch];
    u8 verdicts[kBatch];
    for (size_t i = 0; i < count; ++i) numbers[i] = a + offsets[done + i];
    test_primes(numbers, count, false, verdicts);
    for (size_t i = 0; i < count; ++i) cells_[cell_at(offsets[done + i])] = verdicts[i];
  }
}

void WideBlock::strike(u64 offset) {
  require(offset < width_, "an offset leaves its window");
  if (offset % 2 == first_odd_) cells_[cell_at(offset)] = 0;
}

std::vector<u64> WideBlock::survivors(u64 lo, u64 hi) const {
  check(lo, hi);
  std::vector<u64> offsets;
  const u8 *cell = cells_.get() + cell_at(lo), *const end = cells_.get() + cell_at(hi);
  for (; (cell = static_cast<const u8*>(std::memchr(cell, 1, end - cell))); ++cell)
    offsets.push_back(offset_of(cell - cells_.get()));
  return offsets;
}

void WideBlock::write_flags(u64 lo, u64 hi, u8* flags) const {
  std::memset(flags, 0, hi - lo);
  for (const u64 offset : survivors(lo, hi)) flags[offset - lo] = 1;
}

}  // namespace helfgott
