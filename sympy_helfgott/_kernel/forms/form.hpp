// A linear form, with coefficients of any size.
#pragma once

#include <vector>

#include "arithmetic/integers.hpp"

namespace helfgott {

constexpr int kDigitBits = 29;
constexpr u64 kDigitMask = (u64{1} << kDigitBits) - 1;

// A number in base 2^29, lowest digit first. The last digit is not zero.
using Digits = std::vector<u32>;

inline int bit_length(const Digits& n) {
  return int(n.size() - 1) * kDigitBits + bit_length(u128{n.back()});
}

// The values first + slope * t.
struct Form {
  Digits slope, first;
};

}  // namespace helfgott
