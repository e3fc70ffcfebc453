// Bindings for a window of primes past kLimit.
#include "blocks/wide_block.hpp"

#include "python/objects.hpp"

namespace helfgott {

void bind_wide_block(nb::module_& module) {
  nb::class_<WideBlock>(module, "WideBlock")
      .def("__init__", [](WideBlock* at, const nb::bytes& a,
                          u64 width) { new (at) WideBlock({a.c_str(), a.size()}, width); })
      .def("sieve", &WideBlock::sieve, Unlocked())
      .def("test", &WideBlock::test, Unlocked())
      .def("strike", &WideBlock::strike)
      .def("survivors",
           [](const WideBlock& self, u64 lo, u64 hi) {
             const auto offsets = self.survivors(lo, hi);
             return list_of(offsets.size(), [&](size_t i) { return owned(new_int(offsets[i])); });
           })
      .def("flags", [](const WideBlock& self, u64 lo, u64 hi) {
        self.check(lo, hi);
        return bytes_of<u8>(hi - lo, [&](u8* flags) { self.write_flags(lo, hi, flags); });
      });
}

}  // namespace helfgott
