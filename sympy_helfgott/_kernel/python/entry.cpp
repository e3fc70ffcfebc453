// The one binding that is compiled for each instruction set: it gives the module its name.
#include <nanobind/nanobind.h>

namespace helfgott {
void bind_module(nanobind::module_& module);
}

// The extra level of macro expands the module's name.
#define HELFGOTT_DEFINE_MODULE(name, variable) NB_MODULE(name, variable)

HELFGOTT_DEFINE_MODULE(HELFGOTT_MODULE, module) { helfgott::bind_module(module); }
