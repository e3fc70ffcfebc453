# If this fails, tools/build_backend.py installs the package without the kernel.
cmake_minimum_required(VERSION 3.18...3.31)
project(sympy_helfgott_kernel LANGUAGES CXX)

option(HELFGOTT_WERROR "Treat compiler warnings as errors" OFF)
set(HELFGOTT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
set(HELFGOTT_VECTOR_BUILDS "native" CACHE STRING
    "What to build on x86 besides portable code: native, all, none, or a list of avx512 and avx2")

if(MSVC OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8 OR CMAKE_CXX_BYTE_ORDER STREQUAL "BIG_ENDIAN")
  message(FATAL_ERROR "The kernel needs GCC or Clang for a little-endian 64-bit machine.")
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module
             OPTIONAL_COMPONENTS ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
if(SKBUILD_SABI_COMPONENT)
  if(NOT TARGET Python::SABIModule)
    message(FATAL_ERROR "The stable ABI needs CMake 3.26 or later.")
  endif()
  set(stable_abi STABLE_ABI)
endif()

# An install joins the sources into a few units, which spares much parsing. So a name that is private to
# one source must still differ from those of the others.
if(SKBUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

set(avx2_flags -mavx2 -mfma -mbmi -mbmi2 -mpopcnt)
set(avx512_flags ${avx2_flags} -mavx512f -mavx512dq -mavx512bw -mavx512vl)
set(portable_level -O3)

include(CheckCXXSourceCompiles)
check_cxx_source_compiles("int main() { return __x86_64__; }" HELFGOTT_X86)
set(vector_builds ${HELFGOTT_VECTOR_BUILDS})
if(NOT HELFGOTT_X86 OR "${vector_builds}" STREQUAL "none")
  set(vector_builds "")
elseif("${vector_builds}" STREQUAL "native" AND NOT CMAKE_CROSSCOMPILING)
  try_run(level compiled ${CMAKE_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/probe.cpp)
  if(level EQUAL 0)
    set(vector_builds "")
  else()
    set(vector_builds avx2)
    if(NOT level EQUAL 1)
      list(APPEND vector_builds avx512)
    endif()
    # Here the portable build only stands by, so it is compiled in half the time.
    set(portable_level -O1)
  endif()
elseif("${vector_builds}" MATCHES "^(native|all)$")
  set(vector_builds avx2 avx512)
endif()

function(set_options target)
  target_include_directories(${target} PRIVATE .)
  target_compile_options(${target} PRIVATE ${ARGN} -fno-fast-math -fno-math-errno -fno-stack-protector
                         -Wall -Wextra -Wno-psabi $<$<BOOL:${HELFGOTT_WERROR}>:-Werror>
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  if(HELFGOTT_SANITIZE)
    target_compile_options(${target} PRIVATE "SHELL:-g1 -O1" -fsanitize=${HELFGOTT_SANITIZE}
                                             -fno-sanitize-recover=all)
    target_link_options(${target} PRIVATE -fsanitize=${HELFGOTT_SANITIZE})
  endif()
endfunction()

file(GLOB bindings CONFIGURE_DEPENDS python/*.cpp)
file(GLOB singles CONFIGURE_DEPENDS single/*.cpp)
file(GLOB loops CONFIGURE_DEPENDS */*.cpp)
list(REMOVE_ITEM loops ${bindings})
list(FILTER bindings EXCLUDE REGEX "/entry\\.cpp$")
set_source_files_properties(${loops} PROPERTIES UNITY_GROUP sieves)
set_source_files_properties(${singles} PROPERTIES UNITY_GROUP singles)

# The bindings are compiled once, as portable code. So no vector may pass between them and the
# loops, or lie in a class that they see.
add_library(bindings OBJECT ${bindings})
set_options(bindings -O2)
target_compile_definitions(bindings PRIVATE
                           HELFGOTT_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")

# Each instruction set gets a module of its own, and Python imports only what the processor runs.
function(add_kernel name)
  if(NOT name MATCHES "^(portable|avx2|avx512)$")
    message(FATAL_ERROR "HELFGOTT_VECTOR_BUILDS names the unknown build ${name}.")
  endif()
  add_library(${name}_loops OBJECT ${loops})
  set_options(${name}_loops ${ARGN})
  set_target_properties(${name}_loops PROPERTIES UNITY_BUILD_MODE GROUP)
  # Of an inline function the linker keeps the first copy, which must be that of the loops.
  nanobind_add_module(_${name} NOMINSIZE NB_SUPPRESS_WARNINGS ${stable_abi}
                      NB_DOMAIN sympy_helfgott_${name} python/entry.cpp
                      $<TARGET_OBJECTS:${name}_loops> $<TARGET_OBJECTS:bindings>)
  set_options(_${name} -O1)
  target_compile_definitions(_${name} PRIVATE HELFGOTT_MODULE=_${name})
  install(TARGETS _${name} LIBRARY DESTINATION sympy_helfgott/_kernel)
endfunction()

foreach(build IN LISTS vector_builds)
  add_kernel(${build} -O3 ${${build}_flags})
endforeach()
add_kernel(portable ${portable_level})

get_target_property(runtime _portable LINK_LIBRARIES)
list(FILTER runtime INCLUDE REGEX "^nanobind")
target_link_libraries(bindings PRIVATE ${runtime})
target_compile_options(${runtime} PRIVATE -O2)
set_target_properties(${runtime} PROPERTIES UNITY_BUILD ON)
