// Fermat's test to base 2 on many values of one form at once. It only ever proves compositeness.
#pragma once

#include "forms/form.hpp"

namespace helfgott {

constexpr int kScreenBits = 21 * kDigitBits - 4;

// Drops each t whose value n is odd and has 2^(n - 1) != 1 (mod n), and keeps the order of the
// rest. It needs t < 2^58 and 1 < n < 2^bits <= 2^kScreenBits.
void screen(const Form& form, int bits, std::vector<u64>& terms);

}  // namespace helfgott
