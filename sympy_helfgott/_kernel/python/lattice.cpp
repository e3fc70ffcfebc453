// Bindings for the Diophantine stage alone, which the tests examine.
#include "lattice/lattice.hpp"

#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "python/objects.hpp"

namespace helfgott {

void bind_lattice(nb::module_& module) {
  module.def(
      "divisors",
      [](u128 a, u64 width, u64 lo, u64 hi, int search) {
        std::vector<std::pair<u64, u64>> found;
        find_divisors({a, width}, lo, hi, Sought(search), [&](const Hits& hits) {
          for (size_t i = 0; i < hits.count; ++i)
            found.emplace_back(hits.offsets[i], hits.divisors ? hits.divisors[i] : 0);
        });
        return found;
      },
      Rounded());
  module.def(
      "lattice_points",
      [](u128 a, u64 width, u64 lo, u64 hi, int search) {
        return find_divisors({a, width}, lo, hi, Sought(search), [](const Hits&) {});
      },
      Rounded());
}

}  // namespace helfgott
