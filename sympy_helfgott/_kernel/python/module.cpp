// The kernel as a Python module. interface.pyi describes it. Every stage releases the GIL.
#include <nanobind/nanobind.h>

#include "arithmetic/processor.hpp"

namespace helfgott {

// Each is in the file of its name.
void bind_counting(nanobind::module_& module);
void bind_factor_lines(nanobind::module_& module);
void bind_factors(nanobind::module_& module);
void bind_gaps(nanobind::module_& module);
void bind_forms(nanobind::module_& module);
void bind_lattice(nanobind::module_& module);
void bind_lookup(nanobind::module_& module);
void bind_primes(nanobind::module_& module);
void bind_progressions(nanobind::module_& module);
void bind_signs(nanobind::module_& module);
void bind_single(nanobind::module_& module);
void bind_wide_block(nanobind::module_& module);

namespace {

// Has the thread-local data of the C++ runtime, and of this module, allocated now.
void prepare_thread() {
  static thread_local volatile int touched;
  touched = touched + std::uncaught_exceptions();
}

// The builds that this processor can run, fastest first.
nanobind::object supported() {
  const int level = vector_level();
  return level == 2   ? nanobind::make_tuple("avx512", "avx2", "portable")
         : level == 1 ? nanobind::make_tuple("avx2", "portable")
                      : nanobind::make_tuple("portable");
}

}  // namespace

void bind_module(nanobind::module_& module) {
  // A generator that is still open when Python exits holds its block, and that is no leak.
  nanobind::set_leak_warnings(false);
  bind_primes(module);
  bind_signs(module);
  bind_factors(module);
  bind_gaps(module);
  bind_progressions(module);
  bind_forms(module);
  bind_lattice(module);
  bind_lookup(module);
  bind_single(module);
  bind_factor_lines(module);
  bind_wide_block(module);
  bind_counting(module);
  prepare_thread();
  module.def("prepare_thread", prepare_thread);
  module.def("supported", supported);
  module.attr("compiler") = HELFGOTT_COMPILER;
}

}  // namespace helfgott
