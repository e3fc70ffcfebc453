// Bindings for the tests and the splitting of single numbers.
#include <nanobind/stl/vector.h>

#include "arithmetic/window.hpp"
#include "python/objects.hpp"
#include "single/primality.hpp"
#include "single/split.hpp"

namespace helfgott {

void bind_single(nb::module_& module) {
  module.def("is_prime", [](u128 n, bool proof) {
    require(n < kLimit, "the kernel tests numbers below 2^120");
    return is_prime(n, proof);
  });
  module.def("test_primes", [](const std::vector<u128>& numbers, bool proof) {
    for (const u128 n : numbers) require(n < kLimit, "the kernel tests numbers below 2^120");
    std::vector<u8> verdicts(numbers.size());
    test_primes(numbers.data(), numbers.size(), proof, verdicts.data());
    return std::vector<bool>(verdicts.begin(), verdicts.end());
  });
  module.def("split", [](u128 n, u64 rough, bool proof) {
    require(n >= 2 && n < kLimit, "the kernel splits numbers between 2 and 2^120");
    u128 primes[kLimitBits];
    return std::vector<u128>(primes, primes + split(n, rough, proof, primes));
  });
}

}  // namespace helfgott
