// Write n = s * r, where s holds the primes up to a bound B, and let its cell be as in
// sign_cells.hpp. A cell is needed only until it is settled into the three bits of its number.
//
// Is r > 1? Let 2^j <= n < 2^(j+2). If r = 1 the sum is at least 255 j. Otherwise r >= 53, and the
// sum is at most 257 (j - 3.5) + 1, which is less because j <= 120. The 32 numbers of a word share
// the j of the first: if one of them has r > 1, then j >= 4 and all are below 2^(j+2).
//
// Is r composite? Not if B reaches the square root. Otherwise B^3 >= 2b, so r is 1, a prime, or a
// product of two primes, and then s < b / B^2. Call a number marked if its sum is at most
// 257 log2(b / B^2) + 1. That takes in all of those, and every marked number has
// s <= 1.25 b / B^2 <= 0.625 B, hence r >= 0.4 B^2 as b <= 2a. A hit is a divisor m: a prime from B
// to the classical bound, or one that the lattice reports from there on. All have
// B - 5 < m < sqrt(b) + 6, and for B >= 64 that puts m between s and r. So a hit on a marked
// number shares a proper factor with r, which is therefore composite; and a composite r gets the
// hit of its smaller prime. One bit a number decides, with no division.
//
// So above the cube root a prime only sets bits, which lie 16 times closer together than cells. A
// number that is not marked starts with its bit set, and hits may come in any order, or twice.
#include "blocks/sign_block.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <utility>

#include "arithmetic/narrow_lanes.hpp"
#include "blocks/strides.hpp"
#include "classical/multiples.hpp"
#include "classical/wheel.hpp"
#include "lattice/lattice.hpp"
#include "lattice/screen.hpp"

namespace helfgott {
namespace {

constexpr size_t kNearBits = 160 << 10;  // a segment for the first level of cache
constexpr u64 kCachedBits = 1 << 22;     // hits on more than these are fetched ahead

// For each set of eight bits, eight bytes: `set` for those in it, and `clear` for the others.
constexpr std::array<u64, 256> spread_bits(u8 set, u8 clear) {
  std::array<u64, 256> table = {};
  for (u32 bits = 0; bits < 256; ++bits)
    for (u32 i = 0; i < 8; ++i) table[bits] |= u64{bits >> i & 1 ? set : clear} << 8 * i;
  return table;
}
constexpr auto kSignBytes = spread_bits(0xff, 1), kKeptBytes = spread_bits(0, 0xff);

// B, or the classical bound if that is less or the window too wide for the argument above.
u64 cell_bound_for(const Window& window, u64 bound) {
  if (window.width > window.a) return bound;
  // 1.26 is above the cube root of 2 by far more than any rounding.
  return std::min(bound, u64(1.26 * std::cbrt(double(window.end()))) + 64);
}

// Rounding both ends of a span up to a word keeps the bits of two threads apart.
u64 word_boundary(const Window& window, u64 offset) {
  return std::min(window.width, (offset + 31) / 32 * 32);
}

}  // namespace

SignBlock::SignBlock(const Window& sieved, u64 bound, bool shared, bool mobius)
    : window(sieved),
      bound_(std::max<u64>(bound, kLastStampedCell)),
      cell_bound_(cell_bound_for(window, bound_)),
      shared_(shared),
      mobius_(mobius) {
  const u64 B = cell_bound_, words = (window.width + 31) / 32, root = isqrt(window.end() - 1);
  const bool has_pairs = B < root;
  require(!has_pairs || bound_ <= root, "the primes that set bits end at the square root");
  require(!has_pairs || (B >= 64 && (B >> 41 || u128(B) * B * B >= 2 * window.end()) &&
                         window.width <= window.a),
          "the Diophantine stage needs B >= 64, B^3 >= 2b and b <= 2a");
  memory_ = allocate<u32>(words * (1 + mobius + has_pairs));
  odd_ = memory_.get() + has_pairs * words;
  if (mobius) squares_ = odd_ + words;
  if (!has_pairs) return;
  most_marked_ = u16(257 * std::log2(double(window.end()) / (double(B) * double(B))) + 1);
  bits_ = memory_.get();
}

void SignBlock::sieve_small(u64 lo, u64 hi, u32 small_bound) {
  window.check(lo, hi);
  require(hi - lo < u64{1} << 27 && std::max<u64>(small_bound, cell_bound_) < 1 << 28 &&
              small_bound <= bound_,
          "a span of cells is too long, or its bound too high");
  lo = word_boundary(window, lo), hi = word_boundary(window, hi);
  if (lo == hi) return;
  const size_t room =
      cell_bound_ <= kLastCachedCell ? std::min<u64>(hi - lo, kCachedCells) : hi - lo;
  sieve_cells(
      window.a + lo, hi - lo, u32(cell_bound_), mobius_, allocate<u16>(room).get(), room,
      [&](const u16* cells, size_t begin, size_t end) { settle(cells, lo + begin, lo + end); });
  if (bits_) mobius_ ? fill_bits<3>(lo, hi, small_bound) : fill_bits<4>(lo, hi, small_bound);
}

// A marked number is first taken to have a composite r. Reading undoes that if its bit is still 0.
void SignBlock::settle(const u16* cells, u64 lo, u64 hi) {
  const u16 unmarked = bits_ ? most_marked_ + 1 : 0, vanishes = mobius_ ? kSquare : 0;
  u32 *const odd = odd_, *const squares = squares_, *const bits = bits_;
  const auto settle_word = [&](const u16* from, size_t word, u16 smooth) {
    Cells low, high;
    std::memcpy(&low, from, sizeof low), std::memcpy(&high, from + 16, sizeof high);
    const auto plane = [&](auto top) { return top_bits(top(low), top(high)); };
    // The top bits say: the number is marked; s has an odd number of primes; r > 1.
    const auto marked = [&](Cells cell) { return (cell & (kSquare - 1)) - unmarked; };
    odd[word] = plane(
        [&](Cells cell) { return marked(cell) ^ cell << 15 ^ ((cell & (kSquare - 1)) - smooth); });
    if (bits) bits[word] = ~plane([&](Cells cell) { return marked(cell) & ~(cell & vanishes); });
    if (squares) squares[word] = top_bits(low, high);
  };
  while (lo < hi) {
    const int j = bit_length(window.a + lo) - 1;
    const u64 end = u64(std::min<u128>(hi, (u128{2} << j) - window.a));
    for (; lo < end && lo + 32 <= hi; lo += 32, cells += 32)
      settle_word(cells, lo / 32, u16(255 * j));
    if (lo >= end) continue;
    u16 last[32] = {};
    std::copy_n(cells, hi - lo, last);
    return settle_word(last, lo / 32, u16(255 * j));
  }
}

template <int kStreams>
void SignBlock::fill_bits(u64 lo, u64 hi, u32 last) {
  const size_t count = hi - lo;
  const u128 start = window.a + lo;
  u32* const words = &bits_[lo / 32];
  const auto set = [words](size_t at, u32 bit) { words[at / 32] |= bit << at % 32; };
  StrideTier<kStreams> near(kNearBits);
  const u64 last_tiered =
      std::max(cell_bound_, std::min<u64>({last, kNearBits / 6, count / kManyMultiples}));
  for_each_prime(cell_bound_ + 1, last_tiered + 1,
                 [&](u64 p) { near.add(stride_of<kStreams>(u32(p), start, 1)); });
  for (size_t begin = 0, end; begin < count; begin = end) {
    end = std::min(count, begin + kNearBits);
    near.strike(end, end == count, set);
  }
  strike_primes<kStreams>(last_tiered + 1, last + 1, start, count, [](u64) { return u16{1}; }, set);
}

// Sets the bits of the hits, and calls won(i) for each that this very call has set. Locking is
// dear, so it reads first.
template <class Offset, class Won>
void SignBlock::claim_bits(const Offset* offsets, size_t count, Won won) {
  u32* const words = bits_;
  u16 open[Hits::kMost];
  size_t opened = 0;
  for (size_t i = 0; i < count; ++i) {
    const u64 at = offsets[i];
    __builtin_prefetch(words + offsets[std::min(i + kLookAhead, count - 1)] / 32);
    open[opened] = u16(i);
    opened += ~__atomic_load_n(&words[at / 32], __ATOMIC_RELAXED) >> at % 32 & 1;
  }
  for (size_t j = 0; j < opened; ++j) {
    const u64 at = offsets[open[j]];
    u32& word = words[at / 32];
    const u32 bit = u32{1} << at % 32;
    const bool was_set = shared_ ? __atomic_fetch_or(&word, bit, __ATOMIC_RELAXED) & bit
                                 : std::exchange(word, word | bit) & bit;
    if (!was_set) won(open[j]);
  }
}

void SignBlock::allow_copies() {
  if (bits_) copies_ = std::make_unique<BitCopies>(bits_, (window.width + 31) / 32);
}

void SignBlock::merge_copies() {
  if (copies_) std::exchange(copies_, nullptr)->merge();
}

// Calls work(words) with bits that this thread alone writes, or with null if there are none.
template <class Work>
void SignBlock::with_own_bits(Work work) {
  copies_ ? copies_->lend(work) : work(shared_ ? nullptr : bits_);
}

template <class Offset>
void SignBlock::set_bits(u32* words, const Offset* offsets, size_t count) {
  if (!words) return claim_bits(offsets, count, [](size_t) {});
  const auto set = [=](size_t i) { words[offsets[i] / 32] |= u32{1} << offsets[i] % 32; };
  const size_t ahead = std::min(count, kLookAhead + 16);
  size_t i = 0;
  if (window.width > kCachedBits) {
    for (size_t j = 0; j < ahead; ++j) __builtin_prefetch(words + offsets[j] / 32, 1);
#pragma GCC unroll 4
    for (; i < count - ahead; ++i) __builtin_prefetch(words + offsets[i + ahead] / 32, 1), set(i);
  }
#pragma GCC unroll 4
  for (; i < count; ++i) set(i);
}

void SignBlock::sieve_large(u64 lo, u64 hi) {
  require(lo > cell_bound_ && hi <= bound_ + 1, "large primes lie between the two bounds");
  if (!bits_) return;
  with_own_bits([&](u32* own) {
    find_multiples(window, lo, hi,
                   [&](const Hits& hits) { set_bits(own, hits.offsets, hits.count); });
  });
}

void SignBlock::note_large(const Hits& hits) {
  if (bits_) set_bits(shared_ ? nullptr : bits_, hits.offsets, hits.count);
}

u64 SignBlock::square_cofactors() const {
  return mobius_ ? u64((window.end() - 1) / (u128(cell_bound_ + 1) * (cell_bound_ + 1))) + 1 : 1;
}

void SignBlock::sieve_squares(u64 lo, u64 hi) {
  require(lo >= 1 && hi <= square_cofactors(), "a cofactor of a square is out of range");
  // The margin of 2^-49 covers sixteen roundings where there are seven, so no s with a square in
  // the window is passed over.
  const double low = std::sqrt(double(window.a)) * (1 - 0x1p-49);
  const double high = std::sqrt(double(window.end())) * (1 + 0x1p-49);
  for (u64 first = lo; first < hi; first += kLanes) {
    Reals scale = to_reals(first + lane_numbers());
    for (int lane = 0; lane < kLanes; ++lane) scale[lane] = 1 / std::sqrt(scale[lane]);
    const Reals top = high * scale;  // `floor` holds below 2^51
    const SignedWords open = (floor(top) >= low * scale) | (top >= 0x1p50);
    if (!any(open)) continue;
    for (u64 s = first; s < std::min(hi, first + kLanes); ++s) {
      if (!open[s - first]) continue;
      const u64 last = isqrt((window.end() - 1) / s);
      for (u64 p = std::max(isqrt((window.a - 1) / s), cell_bound_) + 1; p <= last; ++p) {
        const u64 at = u64(u128(p) * p * s - window.a);  // p need not be prime
        __atomic_fetch_or(&squares_[at / 32], u32{1} << at % 32, __ATOMIC_RELAXED);
      }
    }
  }
}

void SignBlock::sieve_lattice(u64 lo, u64 hi, const Sink& also) {
  require(bits_ != nullptr && lo > bound_, "the Diophantine stage starts above the bound");
  if (!also) {
    // Over a third of all hits have a small square, and would miss the cache for nothing.
    const OffsetScreen<9, 25> screen(window.a);
    const u32 phase = u32(window.a);
    return with_own_bits([&](u32* own) {
      find_divisors(
          window, lo, hi, Sought::kOffsets,
          [&](const Hits& hits) { set_bits(own, hits.offsets, hits.count); },
          [&](const u32* offsets, size_t count) {
            if (!mobius_ || window.width <= kCachedBits) return set_bits(own, offsets, count);
            u32 kept[Hits::kMost];
            set_bits(own, kept, keep_passing(kept, offsets, count, [&](Halves x) {
                       return screen.passes(x) & -((x + phase) & 3);
                     }));
          });
    });
  }
  require(!copies_, "hits cannot be passed on while the bits have copies");
  find_divisors(window, lo, hi, Sought::kDivisors, [&](const Hits& hits) {
    u64 offsets[Hits::kMost], divisors[Hits::kMost];
    size_t count = 0;
    claim_bits(hits.offsets, hits.count, [&](size_t i) {
      divisors[count] = hits.divisors[i], offsets[count++] = hits.offsets[i];
    });
    also({offsets, divisors, count});
  });
}

void SignBlock::check_readable(u64 lo, u64 hi) const {
  window.check(lo, hi);
  require(!copies_, "the copies of the bits have not been merged");
}

void SignBlock::read(u64 lo, u64 hi, i8* __restrict values) const {
  check_readable(lo, hi);
  const auto read_word = [this](size_t word, i8* to) {
    const u32 minus = negative(word), none = zero(word);
#pragma GCC unroll 4
    for (int i = 0; i < 32; i += 8) {
      const u64 eight = kSignBytes[u8(minus >> i)] & kKeptBytes[u8(none >> i)];
      std::memcpy(to + i, &eight, 8);
    }
  };
  while (lo < hi) {
    for (; lo % 32 == 0 && lo + 32 <= hi; lo += 32, values += 32) read_word(lo / 32, values);
    if (lo == hi) return;
    i8 signs[32];
    read_word(lo / 32, signs);
    const u64 count = std::min(hi - lo, 32 - lo % 32);
    values = std::copy_n(signs + lo % 32, count, values), lo += count;
  }
}

i64 SignBlock::total(u64 lo, u64 hi) const {
  check_readable(lo, hi);
  const auto sum_of = [this](size_t word, u32 counted) {
    counted &= ~zero(word);
    return __builtin_popcount(counted) - 2 * __builtin_popcount(counted & negative(word));
  };
  const auto sum_before = [&](u64 at) {
    return at % 32 ? sum_of(at / 32, (u32{1} << at % 32) - 1) : 0;
  };
  i64 sum = sum_before(hi) - sum_before(lo);
  for (size_t word = lo / 32; word < hi / 32; ++word) sum += sum_of(word, ~u32{0});
  return sum;
}

SharedCells::SharedCells(SignBlock& block, u64 room)
    : block_(block), room_(room + 32), cells_(allocate<u16>(room_)) {}

void SharedCells::move_to(u64 lo, u64 hi) {
  std::tie(lo, hi) = words_of(lo, hi, 0, block_.window.width);
  require(hi - lo <= room_, "there are too few cells");
  lo_ = lo, hi_ = hi;
}

std::pair<u64, u64> SharedCells::words_of(u64 lo, u64 hi, u64 least, u64 most) const {
  block_.window.check(lo, hi);
  lo = word_boundary(block_.window, lo), hi = word_boundary(block_.window, hi);
  require(least <= lo && hi <= most, "a span leaves its cells");
  return {lo, hi};
}

void SharedCells::sieve_small(u64 lo, u64 hi, u32 small_bound) {
  std::tie(lo, hi) = words_of(lo, hi, lo_, hi_);
  require(small_bound <= block_.cell_bound_, "the primes of cells end at their bound");
  sieve_cells(block_.window.a + lo, hi - lo, small_bound, block_.mobius_, &cells_[lo - lo_],
              hi - lo, [](const u16*, size_t, size_t) {});
}

void SharedCells::sieve_large(u64 lo, u64 hi) {
  require(hi <= block_.cell_bound_ + 1, "the primes of cells end at their bound");
  if (lo_ < hi_)
    strike_cells({block_.window.a + lo_, hi_ - lo_}, lo, hi, block_.shared_, cells_.get());
}

void SharedCells::settle(u64 lo, u64 hi) {
  std::tie(lo, hi) = words_of(lo, hi, lo_, hi_);
  block_.settle(&cells_[lo - lo_], lo, hi);
}

}  // namespace helfgott
