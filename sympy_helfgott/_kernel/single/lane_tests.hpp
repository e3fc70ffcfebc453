// The tests of primality.hpp on a vector of numbers at a time. Call them through that file.
#pragma once

#include "arithmetic/wide.hpp"

namespace helfgott {

constexpr size_t kTestBatch = 256;

enum class Tests { kBailliePsw, kThirteenBases };

// Sets *verdicts[i] to 1 if numbers[i] passes, and leaves the others alone. It takes at most
// kTestBatch odd numbers above 2^64, and overwrites both arrays.
void test_in_lanes(Tests tests, Wide* numbers, u8** verdicts, size_t count);

}  // namespace helfgott
