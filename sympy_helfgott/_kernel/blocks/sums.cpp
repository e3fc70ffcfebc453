#include "blocks/sums.hpp"

#include <algorithm>
#include <cmath>

namespace helfgott {

i64 total(const i8* signs, size_t count) {
  i64 sum = 0;
  for (size_t begin = 0; begin < count; begin += 1 << 14) {
    std::int16_t part = 0;  // narrow lanes add more signs at once
    const size_t end = std::min<size_t>(count, begin + (1 << 14));
    for (size_t i = begin; i < end; ++i) part = std::int16_t(part + signs[i]);
    sum += part;
  }
  return sum;
}

Course<i64> follow(const i8* signs, size_t count, i64 level, i64 top, i64 bottom) {
  constexpr i64 kLeap = 64;
  Records<i64> highs, lows;
  for (size_t i = 0; i < count;) {
    // No record can fall within this many steps.
    const i64 safe = std::min({top - level, level - bottom, i64(count - i)}) / kLeap * kLeap;
    if (safe > 0) {
      level += total(signs + i, safe), i += safe;
      continue;
    }
    for (const size_t end = std::min<size_t>(count, i + kLeap); i < end; ++i) {
      level += signs[i];
      if (level > top) highs.emplace_back(i, top = level);
      if (level < bottom) lows.emplace_back(i, bottom = level);
    }
  }
  return {level, highs, lows};
}

Course<i128> follow_reciprocals(const i8* signs, size_t count, u128 a) {
  const double unit = std::ldexp(1.0, 53 + bit_length(a + count));
  Records<i128> highs, lows;
  i128 level = 0, top = -1, bottom = 1;
  for (size_t i = count; i-- > 0;) {
    if (level > top) highs.emplace_back(i, top = level);
    if (level < bottom) lows.emplace_back(i, bottom = level);
    const u128 n = a + i;
    const double term = signs[i] * unit / (n >> 63 ? double(n) : double(i64(n)));
    level -= std::abs(term) < 0x1p63 ? i64(term) : i128(term);
  }
  return {-level, highs, lows};
}

}  // namespace helfgott
