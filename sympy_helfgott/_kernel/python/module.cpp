// The kernel as a Python module. interface.pyi describes it. Every stage releases the GIL.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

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
  helfgott::bind_gaps(module);
  helfgott::bind_progressions(module);
  helfgott::bind_forms(module);
  helfgott::bind_lattice(module);
  helfgott::bind_lookup(module);
  helfgott::bind_single(module);
  helfgott::bind_factor_lines(module);
  helfgott::bind_wide_block(module);
  helfgott::bind_counting(module);
  helfgott::prepare_thread();
  module.def("prepare_thread", helfgott::prepare_thread);
  module.def("supported", helfgott::supported);
}
