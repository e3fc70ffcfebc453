// Bindings for counting without sieving.
#include "counting/prime_count.hpp"
#include "counting/sign_sum.hpp"
#include "python/objects.hpp"

namespace helfgott {

void bind_counting(nb::module_& module) {
  nb::class_<PrimeCount>(module, "PrimeCount")
      .def("__init__",
           [](PrimeCount* at, u64 x, u64 y) { unlocked([&] { new (at) PrimeCount(x, y); }); })
      .def("tabulate", &PrimeCount::tabulate, Unlocked())
      .def("hard_leaves", &PrimeCount::hard_leaves, Unlocked())
      .def("easy_leaves", &PrimeCount::easy_leaves, Unlocked())
      .def("result", &PrimeCount::result);
  nb::class_<SignSum>(module, "SignSum")
      .def(nb::init<u64, u64, bool>(), Rounded())
      .def("tabulate", &SignSum::tabulate, Unlocked())
      .def("add_span", &SignSum::add_span, Unlocked())
      .def("result", &SignSum::result);
  module.def("count_primes_up_to", count_primes_up_to, Unlocked());
}

}  // namespace helfgott
