cmake_minimum_required(VERSION 3.18...3.31)
project(sympy_helfgott_kernel LANGUAGES NONE)

option(HELFGOTT_WERROR "Treat compiler warnings as errors" OFF)
set(HELFGOTT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
set(HELFGOTT_VECTOR_BUILDS "avx512;avx2" CACHE STRING "What to build on x86 besides portable code")

# The package works without the kernel, so a machine that cannot build it still installs.
include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER)
  enable_language(CXX)
  find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
endif()
if(NOT Python_FOUND OR MSVC OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8
   OR CMAKE_CXX_BYTE_ORDER STREQUAL "BIG_ENDIAN")
  message(WARNING "The kernel needs GCC or Clang for a little-endian 64-bit machine, and the "
                  "Python headers. Installing without it: only the slower backends will work.")
  return()
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)

# Each instruction set gets a module and a namespace of its own, so the linker cannot mix their
# code. Python imports only what the processor supports.
function(add_kernel name)
  nanobind_add_module(${name} NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
  target_include_directories(${name} PRIVATE .)
  target_compile_definitions(${name} PRIVATE HELFGOTT_MODULE=${name} helfgott=helfgott${name})
  target_compile_options(${name} PRIVATE -O3 -fno-fast-math -fno-math-errno ${ARGN}
                                         -Wall -Wextra -Wno-psabi)
  if(HELFGOTT_WERROR)
    target_compile_options(${name} PRIVATE -Werror)
  endif()
  if(HELFGOTT_SANITIZE)
    target_compile_options(${name} PRIVATE -O1 -g -fsanitize=${HELFGOTT_SANITIZE}
                                           -fno-sanitize-recover=all)
    target_link_options(${name} PRIVATE -fsanitize=${HELFGOTT_SANITIZE})
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION sympy_helfgott/_kernel)
endfunction()

add_kernel(_portable)
if(TARGET nanobind-static)
  set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()

include(CheckCXXSourceCompiles)
check_cxx_source_compiles("int main() { return __x86_64__; }" HELFGOTT_X86)
if(HELFGOTT_X86)
  set(avx2_flags -mavx2 -mfma -mbmi -mbmi2 -mpopcnt)
  set(avx512_flags ${avx2_flags} -mavx512f -mavx512dq -mavx512bw -mavx512vl)
  foreach(build IN LISTS HELFGOTT_VECTOR_BUILDS)
    add_kernel(_${build} ${${build}_flags})
  endforeach()
endif()
