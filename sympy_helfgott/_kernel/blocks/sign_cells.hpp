// The cells of a stretch of numbers n = s * r, where s holds the primes up to a bound. A cell sums
// a weight for each prime of s, with multiplicity, and its top bit says that a square divides n.
// Weights are odd, so the low bit is the parity of the number of primes. Each is within log2(p) of
// 256 log2(p), so
//     255 log2(s)  <=  sum  <=  257 log2(s)  <  2^15.
// For the Möbius function the sum may fall short where the top bit is set, and is not used there.
#pragma once

#include "arithmetic/window.hpp"

namespace helfgott {

constexpr u32 kLastStampedCell = 47;  // the least bound
constexpr u16 kSquare = 1 << 15;

// Up to this bound, a stretch of any length can pass through so many cells, which stay in cache.
constexpr size_t kCachedCells = 120 << 10;
constexpr u32 kLastCachedCell = kCachedCells / 4;

// Receives the finished cells for the offsets [begin, end) of the stretch.
using CellSink = std::function<void(const u16* cells, size_t begin, size_t end)>;

// Sieves [start, start + count) by the primes up to `last`, where count and last are below 2^28.
// The array has `room` cells: at least `count`, or else kCachedCells, with last <= kLastCachedCell.
void sieve_cells(u128 start, size_t count, u32 last, bool mobius, u16* cells, size_t room,
                 const CellSink& sink);

// Goes on with the primes in [lo, hi), above those so far. If `shared`, other threads do so too.
void strike_cells(const Window& stretch, u64 lo, u64 hi, bool shared, u16* cells);

}  // namespace helfgott
