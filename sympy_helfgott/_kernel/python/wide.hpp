// Wide numbers to and from Python's ints. A binding must still check them against kWideLimitBits.
#pragma once

#include "arithmetic/wide.hpp"
#include "python/objects.hpp"

namespace helfgott {

// Returns a new reference, or null with the Python error set.
inline PyObject* new_wide_int(const Wide& n) {
  if (bit_length(n) <= 128) return new_int(n.low());
#if defined(Py_LIMITED_API)
  return new_int_from_words(n.words);
#elif PY_VERSION_HEX >= 0x030D0000
  return PyLong_FromUnsignedNativeBytes(n.words, sizeof n.words, -1);
#else
  return _PyLong_FromByteArray(reinterpret_cast<const u8*>(n.words), sizeof n.words, 1, 0);
#endif
}

// False, with no Python error set, unless the object is an int from 0 to 2^384 - 1.
inline bool read_wide_int(PyObject* object, Wide& n) {
  if (!PyLong_Check(object)) return false;
  int overflow;
  const long long small = PyLong_AsLongLongAndOverflow(object, &overflow);
  if (overflow <= 0) return n = u64(small), small >= 0;  // an overflow gives -1
  [[maybe_unused]] const auto bytes = reinterpret_cast<u8*>(n.words);
#if defined(Py_LIMITED_API)
  n = 0;
  const nb::object shift = nb::steal(PyLong_FromLong(64));
  nb::object rest = nb::borrow(object);
  for (int i = 0; i < Wide::kWords && rest.is_valid(); ++i) {
    n.words[i] = PyLong_AsUnsignedLongLongMask(rest.ptr());
    rest = nb::steal(PyNumber_Rshift(rest.ptr(), shift.ptr()));
    if (rest.is_valid() && PyObject_Not(rest.ptr()) == 1) return true;
  }
#elif PY_VERSION_HEX >= 0x030D0000
  const int flags = Py_ASNATIVEBYTES_LITTLE_ENDIAN | Py_ASNATIVEBYTES_UNSIGNED_BUFFER;
  if (size_t(PyLong_AsNativeBytes(object, bytes, sizeof n.words, flags)) <= sizeof n.words)
    return true;
#else
  if (_PyLong_AsByteArray(reinterpret_cast<PyLongObject*>(object), bytes, sizeof n.words, 1, 0) ==
      0)
    return true;
#endif
  PyErr_Clear();
  return false;
}

}  // namespace helfgott

namespace nanobind::detail {

template <>
struct type_caster<helfgott::Wide> {
  NB_TYPE_CASTER(helfgott::Wide, const_name("int"))

  bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
    return helfgott::read_wide_int(source.ptr(), value);
  }

  static handle from_cpp(const helfgott::Wide& n, rv_policy, cleanup_list*) noexcept {
    return helfgott::new_wide_int(n);
  }
};

}  // namespace nanobind::detail
