// Bindings for the tests and the splitting of single numbers.
#include <nanobind/stl/vector.h>

#include "arithmetic/window.hpp"
#include "python/wide.hpp"
#include "single/primality.hpp"
#include "single/search.hpp"
#include "single/split.hpp"

namespace helfgott {
namespace {

// Lets Ctrl-C and other threads into a long search.
void check_signals() {
  unlocked([] {});
  if (PyErr_CheckSignals() < 0) throw nb::python_error();
}

}  // namespace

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
  module.def("split", [](const Wide& n, u64 rough, bool proof) {
    require(Wide(1) < n && bit_length(n) <= kWideLimitBits,
            "the kernel splits numbers between 2 and 2^344");
    if (n < kLimit) {
      u128 primes[kLimitBits];
      const auto work = [&] { return split(n.low(), rough, proof, primes); };
      const int count = n.words[1] ? unlocked(work) : work();  // one word takes microseconds
      return list_of(count, [&](size_t i) { return factor_of(primes[i]); });
    }
    Wide primes[kWideLimitBits];
    const int count = split(n, rough, proof, primes, check_signals);
    return list_of(count, [&](size_t i) { return owned(new_wide_int(primes[i])); });
  });
  nb::class_<Search>(module, "Search")
      .def(nb::init<>())
      .def("bits_searched", &Search::bits_searched)
      .def("step", [](Search& self, const Wide& n) {
        require(bit_length(n) > 64 && bit_length(n) <= kWideLimitBits && n.words[0] % 2,
                "the kernel searches odd numbers between 2^64 and 2^344");
        return unlocked([&] { return self.step(n); });
      });
}

}  // namespace helfgott
