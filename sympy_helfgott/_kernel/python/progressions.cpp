// Bindings for the sieves of a progression.
#include "progressions/progression_block.hpp"
#include "progressions/smooth.hpp"
#include "python/objects.hpp"

namespace helfgott {

void bind_progressions(nb::module_& module) {
  nb::class_<ProgressionBlock>(module, "ProgressionBlock")
      .def(
          "__init__",
          [](ProgressionBlock* at, u128 a, u128 step, u64 count, u64 bound, double density) {
            new (at) ProgressionBlock({a, step, count}, bound, density);
          },
          Rounded())
      .def_ro_static("CHUNK", &ProgressionBlock::kChunk)
      .def("sieve_large", &ProgressionBlock::sieve_large, Unlocked())
      .def("table", &ProgressionBlock::table, Unlocked())
      .def("signs",
           [](ProgressionBlock& self, u64 lo, u64 hi, bool mobius, bool proof) {
             require(hi - lo <= self.kChunk, "a span lies in one chunk");
             return bytes_of<i8>(hi - lo, [&](i8* to) { self.signs(lo, hi, mobius, proof, to); });
           })
      .def("primes", [](ProgressionBlock& self, u64 lo, u64 hi, bool proof) {
        const auto primes = unlocked([&] { return self.primes(lo, hi, proof); });
        return list_of(primes.size(), [&](size_t i) { return owned(new_int(primes[i])); });
      });

  module.def("smooth", [](u128 a, u128 step, u64 count, u32 bound) {
    const Progression terms(a, step, count);
    const auto found = unlocked([&] { return smooth_indices(terms, bound); });
    return list_of(found.size(), [&](size_t i) { return owned(new_int(terms[found[i]])); });
  });
}

}  // namespace helfgott
