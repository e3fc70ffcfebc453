// Bindings for a window of primes.
#include <nanobind/stl/vector.h>

#include "blocks/prime_block.hpp"
#include "classical/buckets.hpp"
#include "python/objects.hpp"

namespace helfgott {
namespace {

nb::object numbers_of(const PrimeBlock& block, const std::vector<u64>& offsets) {
#if defined(Py_LIMITED_API)
  if (block.window.a >> 64) {  // there a sum is the quickest way to a large int
    const nb::object a = owned(new_int(block.window.a));
    return list_of(offsets.size(), [&](size_t i) {
      return owned(PyNumber_Add(a.ptr(), owned(new_int(offsets[i])).ptr()));
    });
  }
#endif
  return list_of(offsets.size(),
                 [&](size_t i) { return owned(new_int(block.window.a + offsets[i])); });
}

}  // namespace

void bind_primes(nb::module_& module) {
  nb::class_<PrimeBlock>(module, "PrimeBlock")
      .def("__init__", [](PrimeBlock* at, u128 a, u64 width) { new (at) PrimeBlock({a, width}); })
      .def("sieve_small", &PrimeBlock::sieve_small, Unlocked())
      .def("sieve_large", &PrimeBlock::sieve_large, Unlocked())
      .def("sieve_large_alone", &PrimeBlock::sieve_large_alone, Unlocked())
      .def("sieve_lattice", &PrimeBlock::sieve_lattice, nb::arg(), nb::arg(),
           nb::arg("buckets") = nb::none(), nb::arg("alone") = false, Unlocked())
      .def("test", &PrimeBlock::test, Unlocked())
      .def("count", &PrimeBlock::count)
      .def("primes",
           [](PrimeBlock& self, u64 lo, u64 hi) { return numbers_of(self, self.offsets(lo, hi)); })
      .def("offsets",
           [](PrimeBlock& self, u64 lo, u64 hi, u64 shift) {
             const auto offsets = self.offsets(lo, hi);
             return column_of(offsets.size(), [&](size_t i) { return offsets[i] + shift; });
           })
      .def("gap_ends", [](PrimeBlock& self, u64 lo, u64 hi,
                          u64 min_gap) { return numbers_of(self, self.gap_ends(lo, hi, min_gap)); })
      .def("tuplets",
           [](PrimeBlock& self, u64 lo, u64 hi, const std::vector<u64>& distances) {
             return numbers_of(self, self.tuplets(lo, hi, distances));
           })
      .def("lines", [](PrimeBlock& self, u64 lo, u64 hi) {
        const std::string text = unlocked([&] { return self.lines(lo, hi); });
        return owned(PyBytes_FromStringAndSize(text.data(), text.size()));
      });

  nb::class_<Buckets>(module, "PrimeBuckets")
      .def(
          "__init__",
          [](Buckets* at, PrimeBlock& block, bool shared) {
            new (at) Buckets(block.whole(), shared);
          },
          nb::keep_alive<1, 2>())
      .def("fill", &Buckets::fill, Unlocked())
      .def("count", &Buckets::count)
      .def("empty", &Buckets::empty, Unlocked());
}

}  // namespace helfgott
