// The kernel as a Python module. interface.pyi describes it. Every stage releases the GIL.
#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "factor_block.hpp"
#include "lattice.hpp"
#include "objects.hpp"
#include "primality.hpp"
#include "prime_block.hpp"
#include "sign_block.hpp"
#include "split.hpp"
#include "sums.hpp"

namespace helfgott {
namespace {

using Unlocked = nb::call_guard<Released>;
using Rounded = nb::call_guard<RoundToNearest>;

template <class Work>
auto unlocked(Work work) {
  const Released released;
  return work();
}

nb::object numbers_of(const PrimeBlock& block, const std::vector<u64>& offsets) {
  return list_of(offsets.size(),
                 [&](size_t i) { return owned(new_int(block.window.a + offsets[i])); });
}

void bind_primes(nb::module_& module) {
  nb::class_<PrimeBlock>(module, "PrimeBlock")
      .def("__init__", [](PrimeBlock* at, u128 a, u64 width) { new (at) PrimeBlock({a, width}); })
      .def("sieve_small", &PrimeBlock::sieve_small, Unlocked())
      .def("sieve_large", &PrimeBlock::sieve_large, Unlocked())
      .def("sieve_lattice", &PrimeBlock::sieve_lattice, Unlocked())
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
}

const i8* signs_in(const nb::bytes& bytes) { return static_cast<const i8*>(bytes.data()); }

void bind_signs(nb::module_& module) {
  nb::class_<SignBlock>(module, "SignBlock")
      .def(
          "__init__",
          [](SignBlock* at, u128 a, u64 width, u64 bound, bool shared, bool mobius) {
            new (at) SignBlock({a, width}, bound, shared, mobius);
          },
          Rounded())
      .def("sieve_small", &SignBlock::sieve_small, Unlocked())
      .def(
          "sieve_large", [](SignBlock& self, u64 lo, u64 hi) { self.sieve_large(lo, hi); },
          Unlocked())
      .def("square_cofactors", &SignBlock::square_cofactors)
      .def("sieve_squares", &SignBlock::sieve_squares, Unlocked())
      .def("mark", &SignBlock::mark, Unlocked())
      .def(
          "sieve_lattice", [](SignBlock& self, u64 lo, u64 hi) { self.sieve_lattice(lo, hi); },
          Unlocked())
      .def("read", [](SignBlock& self, u64 lo, u64 hi) {
        self.window.check(lo, hi);
        return bytes_of<i8>(hi - lo, [&](i8* values) { self.read(lo, hi, values); });
      });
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

template <auto function>
nb::object column(const FactorTable& table) {
  return column_of(table.size(), [&](size_t i) { return (table.*function)(i); });
}

template <auto function>
nb::object ints(const FactorTable& table) {
  return list_of(table.size(), [&](size_t i) { return owned(new_int((table.*function)(i))); });
}

template <auto make>
nb::object objects(const FactorTable& table, size_t lo, size_t hi) {
  require(lo <= hi && hi <= table.size(), "a span leaves its table");
  return list_of(hi - lo, [&](size_t i) { return make(table, lo + i); });
}

template <auto member>
nb::object copy(const FactorTable& table) {
  const auto& values = table.*member;
  return owned(PyBytes_FromStringAndSize(reinterpret_cast<const char*>(values.data()),
                                         values.size() * sizeof values[0]));
}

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

  nb::class_<FactorTable>(module, "FactorTable")
      .def("dicts", objects<dict_of>)
      .def("lists", objects<list_with_repeats>)
      .def("mobius", column<&FactorTable::mobius>)
      .def("liouville", column<&FactorTable::liouville>)
      .def("primenu", column<&FactorTable::primenu>)
      .def("primeomega", column<&FactorTable::primeomega>)
      .def("divisor_count", column<&FactorTable::divisor_count>)
      .def("totient",
           [](FactorTable& self) {
             return column_of(self.size(), [&](size_t i) {
               const u128 value = self.totient(i);
               if (value >> 64) throw std::overflow_error("a totient does not fit 64 bits");
               return u64(value);
             });
           })
      .def("totients", ints<&FactorTable::totient>)
      .def("divisor_sums", ints<&FactorTable::divisor_sum>)
      .def("primes", copy<&FactorTable::primes>)
      .def("exponents", copy<&FactorTable::exponents>)
      .def("high", copy<&FactorTable::high>);
}

// Single steps, for the tests.
void bind_steps(nb::module_& module) {
  module.def(
      "divisors",
      [](u128 a, u64 width, u64 lo, u64 hi, int search) {
        std::vector<std::pair<u64, u64>> found;
        find_divisors({a, width}, lo, hi, Search(search), [&](const Hits& hits) {
          for (size_t i = 0; i < hits.count; ++i)
            found.emplace_back(hits.offsets[i], hits.divisors ? hits.divisors[i] : 0);
        });
        return found;
      },
      Rounded());
  module.def(
      "lattice_points",
      [](u128 a, u64 width, u64 lo, u64 hi, int search) {
        return find_divisors({a, width}, lo, hi, Search(search), [](const Hits&) {});
      },
      Rounded());
  module.def("is_prime", [](u128 n, bool proof) {
    require(n < kLimit, "the kernel tests numbers below 2^120");
    return is_prime(n, proof);
  });
  module.def("test_primes", [](const std::vector<u128>& numbers, bool proof) {
    for (const u128 n : numbers) require(n < kLimit, "the kernel tests numbers below 2^120");
    std::vector<u8> verdicts(numbers.size());
    test_primes(numbers.data(), numbers.size(), proof, verdicts.data());
    return std::vector<bool>(verdicts.begin(), verdicts.end());
  });
  module.def("split", [](u128 n, u64 rough, bool proof) {
    require(n >= 2 && n < kLimit, "the kernel splits numbers between 2 and 2^120");
    u128 primes[kLimitBits];
    return std::vector<u128>(primes, primes + split(n, rough, proof, primes));
  });
}

// Has the thread-local data of the C++ runtime, and of this module, allocated now.
void prepare_thread() {
  static thread_local volatile int touched;
  touched = touched + std::uncaught_exceptions();
}

// The builds that this processor can run, fastest first. Asked of the portable build.
std::vector<std::string> supported() {
  std::vector<std::string> names;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2")) {
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
      names.push_back("avx512");
    names.push_back("avx2");
  }
#endif
  names.push_back("portable");
  return names;
}

}  // namespace
}  // namespace helfgott

// The extra level of macro expands the module's name.
#define HELFGOTT_DEFINE_MODULE(name, variable) NB_MODULE(name, variable)

HELFGOTT_DEFINE_MODULE(HELFGOTT_MODULE, module) {
  // A generator that is still open when Python exits holds its block, and that is no leak.
  nanobind::set_leak_warnings(false);
  helfgott::bind_primes(module);
  helfgott::bind_signs(module);
  helfgott::bind_factors(module);
  helfgott::bind_steps(module);
  helfgott::prepare_thread();
  module.def("prepare_thread", helfgott::prepare_thread);
  module.def("supported", helfgott::supported);
}
