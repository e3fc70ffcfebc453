"""Fills and reads the arrays that a sieve stores."""

import sys
from array import array
from bisect import bisect_left

_SIGN_BYTES = bytes(128) + b"\xff" * 128


def between(primes: "array[int]", a: int, b: int) -> "array[int]":
    """Those in ``[a, b)``. Each step of a search makes an int, so both searches are kept short."""
    length = len(primes)
    low = length - 2 - (primes[length - 1] - a) // 2  # at most one of them is even
    first = bisect_left(primes, a, low if 0 < low < length else 0)
    high = first + b - a
    return primes[first : bisect_left(primes, b, first, high if first <= high < length else length)]


def packed(typecode: str, run: memoryview) -> "array[int]":
    """Copy a run of the engine's into an array of sympy's type."""
    values = array(typecode)
    size = values.itemsize
    if run.itemsize == size:
        values.frombytes(run.cast("B"))
    elif run.format == "b":  # widened by strides, which makes no int for each value
        narrow = run.tobytes()
        signs, wide = narrow.translate(_SIGN_BYTES), bytearray(size * len(narrow))
        lowest = 0 if sys.byteorder == "little" else size - 1
        for place in range(size):
            wide[place::size] = narrow if place == lowest else signs
        values.frombytes(wide)
    else:  # sympy's array("L") has 4 bytes an item on Windows
        values.extend(run)
    return values


def written(values: "array[int]", index: int, more: "array[int]") -> "array[int]":
    """Write ``more`` at ``index <= len(values)``; return ``values``, or a copy if it cannot grow.

    This is one step for the interpreter, so no thread or interrupt sees it half done. Unlike an
    append it does no harm if another thread has written the same values meanwhile.
    """
    try:
        values[index : index + len(more)] = more
    except (BufferError, TypeError):  # the user has a view of it, or put another type there
        return array(more.typecode, values[:index]) + more
    return values
