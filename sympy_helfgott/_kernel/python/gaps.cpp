// Bindings for the gaps of a window of primes.
#include "blocks/gaps.hpp"

#include "python/objects.hpp"

namespace helfgott {

void bind_gaps(nb::module_& module) {
  nb::class_<GapCounter>(module, "GapCounter")
      .def(nb::init<>())
      .def("add", &GapCounter::add, Unlocked())
      .def("result", [](const GapCounter& self) {
        nb::dict lengths;
        for (size_t gap = 0; gap < self.lengths.size(); ++gap)
          if (const auto [count, first] = self.lengths[gap]; count)
            lengths[nb::int_(gap)] = nb::make_tuple(count, first);
        return nb::make_tuple(self.first_prime, self.last_prime, lengths);
      });
  module.def("test_for_gaps", test_for_gaps, Unlocked());
}

}  // namespace helfgott
