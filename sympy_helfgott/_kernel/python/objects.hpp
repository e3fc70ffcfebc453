// Python objects from the kernel's buffers. Everything here holds the GIL.
#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <thread>

#include "arithmetic/integers.hpp"
#include "arithmetic/simd.hpp"
#include "blocks/factor_table.hpp"

namespace helfgott {

namespace nb = nanobind;

// Makes a call of Python's C interface that may ask for the GIL. Before 3.14, Python ends a daemon
// thread that asks during shutdown by unwinding it, which would abort the process here. It waits
// for the exit instead.
template <class Call>
auto outlasting_shutdown(Call call) {
  try {
    return call();
  } catch (...) {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

// Releases the GIL for its lifetime.
class Released {
 public:
  Released() = default;
  Released(const Released&) = delete;
  ~Released() {
    outlasting_shutdown([this] { PyEval_RestoreThread(state_); });
  }

 private:
  PyThreadState* const state_ = PyEval_SaveThread();
  const RoundToNearest rounding_;
};

using Unlocked = nb::call_guard<Released>;
using Rounded = nb::call_guard<RoundToNearest>;

template <class Work>
auto unlocked(Work work) {
  const Released released;
  return work();
}

#if defined(Py_LIMITED_API)
// The stable ABI of 3.12 makes no int from bytes. Hexadecimal text takes one allocation too.
template <size_t kWords>
PyObject* new_int_from_words(const u64 (&words)[kWords], bool negative = false) {
  char text[16 * kWords + 2], *first = std::end(text);
  *--first = '\0';
  size_t used = kWords;
  while (used > 1 && !words[used - 1]) --used;
  for (size_t i = 0; i < used; ++i) {
    u64 word = words[i];
    for (int left = 16; left-- && (word || i + 1 < used); word >>= 4)
      *--first = "0123456789abcdef"[word % 16];
  }
  *--first = negative ? '-' : '0';
  return PyLong_FromString(first, nullptr, 16);
}
#endif

// Returns a new reference, or null with the Python error set.
inline PyObject* new_int(u128 bits, bool is_signed = false) {
  if (!(bits >> 64)) return PyLong_FromUnsignedLongLong(u64(bits));
  if (is_signed && i128(bits) == i64(bits)) return PyLong_FromLongLong(i64(bits));
#if defined(Py_LIMITED_API)
  const bool negative = is_signed && i128(bits) < 0;
  const u128 size = negative ? -bits : bits;
  return new_int_from_words({u64(size), u64(size >> 64)}, negative);
#elif PY_VERSION_HEX >= 0x030D0000
  return (is_signed ? PyLong_FromNativeBytes : PyLong_FromUnsignedNativeBytes)(&bits, 16, -1);
#else
  return _PyLong_FromByteArray(reinterpret_cast<u8*>(&bits), 16, PY_LITTLE_ENDIAN, is_signed);
#endif
}

inline nb::object owned(PyObject* object) {
  if (!object) throw nb::python_error();
  return nb::steal(object);
}

// The list of make(i) for i below the count.
template <class Make>
nb::object list_of(size_t count, Make make) {
  nb::object list = owned(PyList_New(count));
#if defined(Py_LIMITED_API)
  for (size_t i = 0; i < count; ++i) PyList_SetItem(list.ptr(), i, make(i).release().ptr());
#else
  for (size_t i = 0; i < count; ++i) PyList_SET_ITEM(list.ptr(), i, make(i).release().ptr());
#endif
  return list;
}

// A bytes object of `count` values, which fill(values) writes without the GIL.
template <class T, class Fill>
nb::object bytes_of(size_t count, Fill fill) {
  nb::object bytes = owned(PyBytes_FromStringAndSize(nullptr, count * sizeof(T)));
  T* const values = reinterpret_cast<T*>(PyBytes_AsString(bytes.ptr()));
  const Released released;
  fill(values);
  return bytes;
}

template <class Make>
nb::object column_of(size_t count, Make make) {
  using T = decltype(make(size_t{}));
  return bytes_of<T>(count, [&](T* values) {
    for (size_t i = 0; i < count; ++i) values[i] = make(i);
  });
}

// Most factors are small, and sharing their objects saves an allocation each. The shared ones live
// as long as the process.
inline nb::object factor_of(u128 n) {
  constexpr u64 kShared = 2048;
  static PyObject* shared[kShared];
  if (n >= kShared) return owned(new_int(n));
  if (!shared[n]) shared[n] = owned(new_int(n)).release().ptr();
  return nb::borrow(shared[n]);
}

inline nb::object dict_of(const Factors& factors) {
  nb::object dict = owned(PyDict_New());
  factors.for_each([&](u128 p, u8 exponent) {
    if (PyDict_SetItem(dict.ptr(), factor_of(p).ptr(), factor_of(exponent).ptr()) < 0)
      throw nb::python_error();
  });
  return dict;
}

inline nb::object list_with_repeats(const Factors& factors) {
  u128 primes[kLimitBits];
  size_t count = 0;
  factors.for_each([&](u128 p, u8 exponent) {
    while (exponent--) primes[count++] = p;
  });
  return list_of(count, [&](size_t i) { return factor_of(primes[i]); });
}

}  // namespace helfgott

namespace nanobind::detail {

template <>
struct type_caster<helfgott::u128> {
  NB_TYPE_CASTER(helfgott::u128, const_name("int"))

  bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
    if (!PyLong_Check(source.ptr())) return false;
    const object shift = steal(PyLong_FromLong(64));
    const object upper = steal(PyNumber_Rshift(source.ptr(), shift.ptr()));
    const helfgott::u128 high = upper.is_valid() ? PyLong_AsUnsignedLongLong(upper.ptr()) : 0;
    if (PyErr_Occurred()) return PyErr_Clear(), false;
    value = high << 64 | PyLong_AsUnsignedLongLongMask(source.ptr());
    return true;
  }

  static handle from_cpp(helfgott::u128 n, rv_policy, cleanup_list*) noexcept {
    return helfgott::new_int(n);
  }
};

template <>
struct type_caster<helfgott::i128> {
  NB_TYPE_CASTER(helfgott::i128, const_name("int"))

  static handle from_cpp(helfgott::i128 n, rv_policy, cleanup_list*) noexcept {
    return helfgott::new_int(helfgott::u128(n), true);
  }
};

}  // namespace nanobind::detail
