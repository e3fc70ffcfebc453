// Bindings for the sieve of linear forms.
#include <nanobind/stl/vector.h>

#include "arithmetic/window.hpp"
#include "forms/form_block.hpp"
#include "python/objects.hpp"

namespace helfgott {

void bind_forms(nb::module_& module) {
  nb::class_<FormBlock>(module, "FormBlock")
      .def("__init__",
           [](FormBlock* at, const std::vector<Digits>& slopes, const std::vector<Digits>& firsts,
              u64 count, const Digits& wheel, u64 stamped, u64 bound) {
             require(slopes.size() == firsts.size(), "each form has a slope and a first value");
             const Released released;
             std::vector<Form> forms;
             for (size_t i = 0; i < slopes.size(); ++i) forms.push_back({slopes[i], firsts[i]});
             new (at) FormBlock(std::move(forms), count, wheel, stamped, bound);
           })
      .def("rows", &FormBlock::rows)
      .def("sieve", &FormBlock::sieve, Unlocked())
      .def("found", &FormBlock::found)
      .def("terms", [](FormBlock& self, u64 lo, u64 hi, u64 origin, u64 step) {
        require(lo <= hi && hi <= self.found(), "a span leaves the finds");
        const u64* terms = unlocked([&] { return self.terms().data(); });
        return column_of(hi - lo, [&](size_t i) { return origin + step * terms[lo + i]; });
      });
}

}  // namespace helfgott
