#include "single/levels.hpp"

#include <algorithm>
#include <atomic>
#include <iterator>
#include <memory>
#include <numeric>

namespace helfgott {
namespace {

// Each level has the bounds that find a prime of its size in about the least time. The optimum is
// flat. Stage 2 needs a stride of 30 mod 60. Each p - 1 costs about a tenth of its level's curves.
constexpr Level kLevels[] = {
    {20, 1, 35, 90, 16, 0},
    {26, 1, 70, 210, 16, 0},
    {30, 2, 125, 210, 32, 0},
    {34, 4, 200, 210, 52, 0},
    {38, 4, 300, 630, 32, 0},
    {44, 12, 600, 630, 72, 1 << 12},
    {52, 24, 1300, 1050, 108, 1 << 14},
    {60, 48, 3200, 2310, 130, 0},
    {67, 80, 8000, 2310, 320, 1 << 17},
    {75, 160, 20000, 4830, 400, 0},
    {84, 320, 50000, 6930, 700, 1 << 20},
    {94, 800, 120000, 11550, 900, 0},
};

std::vector<bool> sieve_to(u32 end) {
  std::vector<bool> prime(end + 1, true);
  for (u32 p = 2; p * p <= end; ++p)
    for (u32 multiple = p * p; prime[p] && multiple <= end; multiple += p) prime[multiple] = false;
  return prime;
}

std::vector<u32> primes_of_powers(u32 bound, const std::vector<bool>& prime) {
  std::vector<u32> roots(bound + 1);
  for (u32 p = 2; p <= bound; ++p)
    for (u64 power = p; prime[p] && power <= bound; power *= p) roots[power] = p;
  return {roots.begin(), std::remove(roots.begin(), roots.end(), 0)};
}

LevelTables make_tables(const Level& level) {
  const auto prime = sieve_to(std::max(level.stride * (level.strides + 1), level.smooth_bound));
  LevelTables tables{{1}, {}, {}, primes_of_powers(level.smooth_bound, prime)};
  for (const u32 p : primes_of_powers(level.bound, prime)) {
    u128 carry = 0;
    for (u64& word : tables.multiplier) word = u64(carry += u128(word) * p), carry >>= 64;
    if (carry) tables.multiplier.push_back(u64(carry));
  }
  for (u16 j = 1; j < level.stride / 2; j += 2)
    if (std::gcd(u32{j}, level.stride) == 1) tables.babies.push_back(j);
  for (u16 giant = 0; giant < level.strides; ++giant) {
    for (u16 baby = 0; baby < tables.babies.size(); ++baby) {
      const u32 centre = (giant + 1) * level.stride, j = tables.babies[baby];
      if (centre + j > level.bound && (prime[centre - j] || prime[centre + j]))
        tables.pairs.push_back({giant, baby});
    }
  }
  tables.pairs.resize(tables.pairs.size() / 4 * 4);
  return tables;
}

}  // namespace

const Level& level_for(int bits, u32 curves) {
  const Level* level = kLevels;
  while (level + 1 != std::end(kLevels) && curves >= level->curves && 2 * level->factor_bits < bits)
    curves -= level++->curves;
  return *level;
}

int bits_searched(u32 curves) {
  int bits = 0;
  for (const Level& level : kLevels) {
    if (curves < level.curves) return bits;
    curves -= level.curves;
    bits = level.factor_bits;
  }
  return bits + 5 * bit_length(curves / std::rbegin(kLevels)->curves);
}

// With no lock, which a fork could leave held: two threads may both make the tables.
const LevelTables& tables_of(const Level& level) {
  static std::atomic<const LevelTables*> kept[std::size(kLevels)];
  auto& place = kept[&level - kLevels];
  const LevelTables* tables = place.load(std::memory_order_acquire);
  if (tables) return *tables;
  auto made = std::make_unique<LevelTables>(make_tables(level));
  return place.compare_exchange_strong(tables, made.get()) ? *made.release() : *tables;
}

}  // namespace helfgott
