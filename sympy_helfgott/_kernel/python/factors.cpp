// Bindings for a window of factorizations.

#include "blocks/arithmetic_functions.hpp"
#include "blocks/factor_block.hpp"
#include "python/objects.hpp"

namespace helfgott {
namespace {

// The result of make(function) for the function of this name, or None if there is none.
template <class Make>
nb::object with_function(std::string_view name, Make make) {
  nb::object made = nb::none();
  for_each_function([&](std::string_view known, auto function) {
    if (known == name) made = make(function);
  });
  return made;
}

template <class T>
T in_a_word(T value) {
  return value;
}

u64 in_a_word(u128 value) {
  if (value >> 64) throw std::overflow_error("a value does not fit 64 bits");
  return u64(value);
}

nb::object column(const FactorTable& table, const char* name) {
  return with_function(name, [&](auto function) {
    return column_of(table.size(), [&](size_t i) { return in_a_word(function(table[i])); });
  });
}

nb::object values(const FactorTable& table, const char* name) {
  return with_function(name, [&](auto function) {
    return list_of(table.size(),
                   [&](size_t i) { return owned(new_int(u128(function(table[i])), true)); });
  });
}

template <auto make>
nb::object objects(const FactorTable& table, size_t lo, size_t hi) {
  require(lo <= hi && hi <= table.size(), "a span leaves its table");
  return list_of(hi - lo, [&](size_t i) { return make(table[lo + i]); });
}

template <auto member>
nb::object copy(const FactorTable& table) {
  const auto& values = table.*member;
  return owned(PyBytes_FromStringAndSize(reinterpret_cast<const char*>(values.data()),
                                         values.size() * sizeof values[0]));
}

// The primes are most of a table, so they are lent and not copied.
int lend_primes(PyObject* self, Py_buffer* view, int flags) {
  if (!nb::inst_ready(self)) return PyErr_SetString(PyExc_BufferError, "the table is unset"), -1;
  auto& primes = nb::inst_ptr<FactorTable>(self)->primes;
  return PyBuffer_FillInfo(view, self, primes.data(), primes.size() * sizeof(u64), 1, flags);
}

PyType_Slot kTableSlots[] = {{Py_bf_getbuffer, reinterpret_cast<void*>(lend_primes)}, {0, nullptr}};

}  // namespace

void bind_factors(nb::module_& module) {
  nb::class_<FactorBlock>(module, "FactorBlock")
      .def(
          "__init__",
          [](FactorBlock* at, u128 a, u64 width, u64 bound, double density, bool lattice,
             bool shared) { new (at) FactorBlock({a, width}, bound, density, lattice, shared); },
          Rounded())
      .def_ro_static("CHUNK", &FactorBlock::kChunk)
      .def("signs", &FactorBlock::signs, nb::rv_policy::reference_internal)
      .def("sieve_large", &FactorBlock::sieve_large, Unlocked())
      .def("sieve_lattice", &FactorBlock::sieve_lattice, Unlocked())
      .def("table", &FactorBlock::table, Unlocked());

  nb::class_<FactorTable>(module, "FactorTable", nb::type_slots(kTableSlots))
      .def("dicts", objects<dict_of>)
      .def("lists", objects<list_with_repeats>)
      .def("column", column)
      .def("values", values)
      .def("exponents", copy<&FactorTable::exponents>)
      .def("high", copy<&FactorTable::high>);
}

}  // namespace helfgott
