// Bindings for the tests and the splitting of single numbers.
#include <nanobind/stl/vector.h>

#include "arithmetic/window.hpp"
#include "python/wide.hpp"
#include "single/primality.hpp"
#include "single/split.hpp"

namespace helfgott {

void bind_single(nb::module_& module) {
  module.def("is_prime", [](const Wide& n, bool proof) {
    require(bit_length(n) <= kWideLimitBits, "the kernel tests numbers below 2^344");
    return is_prime(n, proof);
  });
  module.def("test_primes", [](const std::vector<Wide>& numbers, bool proof) {
    for (const Wide& n : numbers)
      require(bit_length(n) <= kWideLimitBits, "the kernel tests numbers below 2^344");
    std::vector<u8> verdicts(numbers.size());
    unlocked([&] { test_primes(numbers.data(), numbers.size(), proof, verdicts.data()); });
    return std::vector<bool>(verdicts.begin(), verdicts.end());
  });
  module.def("split", [](u128 n, u64 rough, bool proof) {
    require(n >= 2 && n < kLimit, "the kernel splits numbers between 2 and 2^120");
    u128 primes[kLimitBits];
    return std::vector<u128>(primes, primes + split(n, rough, proof, primes));
  });
}

}  // namespace helfgott
