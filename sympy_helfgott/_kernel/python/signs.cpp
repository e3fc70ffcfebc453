// Bindings for a window of signs, and their running sums.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "blocks/sign_block.hpp"
#include "blocks/sums.hpp"
#include "python/objects.hpp"

namespace helfgott {
namespace {

const i8* signs_in(const nb::bytes& bytes) { return static_cast<const i8*>(bytes.data()); }

}  // namespace

void bind_signs(nb::module_& module) {
  nb::class_<SignBlock>(module, "SignBlock")
      .def(
          "__init__",
          [](SignBlock* at, u128 a, u64 width, u64 bound, bool shared, bool mobius) {
            new (at) SignBlock({a, width}, bound, shared, mobius);
          },
          Rounded())
      .def("sieve_small", &SignBlock::sieve_small, Unlocked())
      .def("cell_bound", &SignBlock::cell_bound)
      .def("sieve_large", &SignBlock::sieve_large, Unlocked())
      .def("square_cofactors", &SignBlock::square_cofactors)
      .def("sieve_squares", &SignBlock::sieve_squares, Unlocked())
      .def(
          "sieve_lattice", [](SignBlock& self, u64 lo, u64 hi) { self.sieve_lattice(lo, hi); },
          Unlocked())
      .def("allow_copies", &SignBlock::allow_copies)
      .def("merge_copies", &SignBlock::merge_copies, Unlocked())
      .def("total", &SignBlock::total, Unlocked())
      .def("read", [](SignBlock& self, u64 lo, u64 hi) {
        self.window.check(lo, hi);
        return bytes_of<i8>(hi - lo, [&](i8* values) { self.read(lo, hi, values); });
      });
  nb::class_<SharedCells>(module, "SharedCells")
      .def(nb::init<SignBlock&, u64>(), nb::keep_alive<1, 2>())
      .def("move_to", &SharedCells::move_to)
      .def("sieve_small", &SharedCells::sieve_small, Unlocked())
      .def("sieve_large", &SharedCells::sieve_large, Unlocked())
      .def("settle", &SharedCells::settle, Unlocked());
  module.def("total", [](nb::bytes signs) { return total(signs_in(signs), signs.size()); });
  module.def("follow", [](nb::bytes signs, i64 level, i64 top, i64 bottom) {
    return follow(signs_in(signs), signs.size(), level, top, bottom);
  });
  module.def(
      "follow_reciprocals",
      [](nb::bytes signs, u128 a) {
        require(signs.size() <= size_t{1} << 30, "too many signs at once");
        return follow_reciprocals(signs_in(signs), signs.size(), Window(a, signs.size()).a);
      },
      Rounded());
}

}  // namespace helfgott
