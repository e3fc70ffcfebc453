"""NumPy arrays filled from the sieve's buffers, with no Python object for each value.

Intervals are half-open, numbers below 1 are left out, and ``step`` and the options are those of
the ranges.

Examples
--------
>>> from sympy_helfgott import arrays
>>> arrays.primes(10, 30).tolist()
[11, 13, 17, 19, 23, 29]
>>> arrays.factors(10**21, 10**21 + 10)[0]
{2: 21, 5: 21}
"""

from __future__ import annotations

import math as _math
import typing as _typing

try:
    import numpy as _np
except ImportError as error:
    raise ImportError(
        "sympy_helfgott.arrays needs NumPy: run `pip install numpy`, or install the 'numpy' extra"
    ) from error

from ._api import arithmetic as _arithmetic
from ._api import buffers as _buffers
from ._basics import digits as _digits
from ._engine.request import bounds as _bounds
from ._engine.request import request as _request
from ._engine.streaming import stream as _stream

if _typing.TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from numpy.typing import DTypeLike, NDArray
    from typing_extensions import Unpack

    from ._engine.request.options import Options

__all__ = [
    "FactorTable",
    "divisor_count",
    "factors",
    "liouville",
    "mobius",
    "prime_offsets",
    "primenu",
    "primeomega",
    "primes",
    "totient",
]


class _DoesNotFit(OverflowError, ValueError):
    """A value too large for its dtype, which is also a bad bound."""


def primes(
    a: object, b: object, *, step: int = 1, **options: Unpack[Options]
) -> NDArray[_np.uint64]:
    """The primes in ``[a, b)`` as uint64, for ``b <= 2**64``."""
    terms = _request.finite_terms(a, b, step)
    low, high = _extent(terms)
    if high > max(low, 2**64):
        raise _DoesNotFit(
            f"{'b is above' if terms[2] > 0 else 'a is at least'} 2^64, "
            "so a prime may not fit uint64; "
            "use arrays.prime_offsets or primerange_interval"
        )
    return _primes(terms, 0, options)


def prime_offsets(
    a: object, b: object, *, step: int = 1, **options: Unpack[Options]
) -> NDArray[Any]:
    """p − a for each prime p in ``[a, b)`` at any height: as uint64, or int64 if they descend."""
    terms = start, _, stride = _request.finite_terms(a, b, step)
    low, high = _extent(terms)
    if stride > 0:
        if high > low and high - start > 2**64:
            raise _DoesNotFit("b - a is above 2^64, so p - a may not fit; use primerange_interval")
        return _primes(terms, start, options)
    if high > low and start - low > 2**63:
        raise _DoesNotFit("a - b is above 2^63, so p - a may not fit; use primerange_interval")
    offsets = _primes(terms, start - 2**63, options)
    offsets ^= _np.uint64(2**63)
    return offsets.view(_np.int64)


def _array_function(entry: _arithmetic.Entry) -> Callable[..., NDArray[Any]]:
    name, dtype = entry.function.name, _np.dtype(entry.function.typecode)

    def function(
        a: object, b: object, *, step: int = 1, **options: Unpack[Options]
    ) -> NDArray[Any]:
        return _column(name, dtype, _request.finite_terms(a, b, step), options)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"For each n in ``[a, b)``, {entry.summary}, as {dtype} if every one fits."
    return function


_COLUMNS = {
    name: _array_function(entry)
    for name, entry in _arithmetic.FUNCTIONS.items()
    if entry.function.typecode
}
globals().update(_COLUMNS)
__all__ += [name for name in _COLUMNS if name not in __all__]

if _typing.TYPE_CHECKING:
    mobius: Callable[..., NDArray[_np.int8]]
    liouville: Callable[..., NDArray[_np.int8]]
    primenu: Callable[..., NDArray[_np.uint8]]
    primeomega: Callable[..., NDArray[_np.uint8]]
    divisor_count: Callable[..., NDArray[_np.uint32]]
    totient: Callable[..., NDArray[_np.uint64]]


class FactorTable:
    """The factorizations of a range of integers, as `factors` returns them.

    ``table[i]`` is the dict of ``table.a + i * table.step``. Its primes and exponents are also at
    the positions from ``starts[i]`` to ``starts[i + 1]`` of the columns ``primes`` and
    ``exponents``.
    """

    a: int
    step: int = 1
    starts: NDArray[_np.int64]
    exponents: NDArray[_np.uint8]
    _primes: NDArray[_np.uint64]
    _high: NDArray[_np.uint64]  # the next 64 bits of each last prime; empty below 2^64

    @property
    def primes(self) -> NDArray[_np.uint64]:
        if self._high.any():
            raise _DoesNotFit("a prime does not fit uint64; use table[i] or factorint_interval")
        return self._primes

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> dict[int, int]:
        i = _bounds.integer(index, "an index into a factor table")
        if not -len(self) <= i < len(self):
            raise IndexError(
                f"index {_digits.to_text(i)} is outside a table of {len(self)} numbers"
            )
        i %= len(self)
        span = slice(self.starts[i], self.starts[i + 1])
        found = self._primes[span].tolist()
        if found and len(self._high):
            found[-1] += int(self._high[i]) << 64
        return dict(zip(found, self.exponents[span].tolist(), strict=True))

    def __iter__(self) -> Iterator[dict[int, int]]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        a, b, step = map(_digits.to_text, (self.a, self.a + len(self) * self.step, self.step))
        if self.step == 1:
            return f"<FactorTable of [{a}, {b})>"
        return f"<FactorTable of range({a}, {b}, {step})>"


def factors(a: object, b: object, *, step: int = 1, **options: Unpack[Options]) -> FactorTable:
    """The factorization of each n in ``[a, b)``, where ``a >= 1``, as a compact table."""
    terms = start, end, stride = _request.finite_terms(a, b, step)
    if stride > 0 and start < min(1, end):
        raise ValueError(
            f"a must be at least 1, not {_digits.to_text(start)}; "
            "factorint_interval takes any start"
        )
    low, high = _extent(terms)
    size, wide = _bounds.count_terms(low, high, abs(stride)), high > 2**64
    request = _request.request_for("factors", start, end, options, stride)
    # The mean of ω(n) is ln ln n + 0.26.
    expected = size * _math.ceil(100 * _math.log(_math.log(max(high, 3))) + 30) // 100 + 64
    _buffers.require_room(8 * size * (1 + wide) + 9 * expected)
    parts = _stream.factors(request, lambda piece: piece.table(), ramp=False)
    sizes, last = _Filling("B", size), _Filling("Q", size * wide)
    found, exponents = _Filling("Q", expected), _Filling("B", expected)
    try:
        for part in parts:
            sizes.add(part.sizes)
            found.add(part.primes)
            exponents.add(part.exponents)
            if wide:
                last.add(part.high)
    except OverflowError as error:
        raise _DoesNotFit(f"the table is too narrow ({error}); use factorint_interval") from None
    table = FactorTable()
    table.a, table.step, table.starts = start, stride, _np.zeros(size + 1, _np.int64)
    table.starts[1:] = sizes.finished()
    _np.cumsum(table.starts, out=table.starts)
    table.exponents, table._primes = exponents.finished(), found.finished()
    table._high = last.finished()
    return table


class _Filling:
    """An array that is filled from the front, and grows if its size was underestimated."""

    def __init__(self, dtype: DTypeLike, expected: int) -> None:
        _buffers.require_room(expected * _np.dtype(dtype).itemsize)
        self._array = _np.empty(expected, dtype)
        self._size = 0

    def add(self, values: memoryview) -> None:
        end = self._size + len(values)
        if end > len(self._array):
            self._array.resize(end + end // 8, refcheck=False)
        self._array[self._size : end] = _np.frombuffer(values, self._array.dtype)
        self._size = end

    def finished(self) -> NDArray[Any]:
        self._array.resize(self._size, refcheck=False)
        return self._array


def _extent(terms: tuple[int, int, int]) -> tuple[int, int]:
    """The least positive term, and one more than the greatest."""
    low, high = _request.positive_terms("factors", *terms)
    assert high is not None
    return low, high


def _primes(terms: tuple[int, int, int], origin: int, options: Options) -> NDArray[Any]:
    a, b, step = terms
    runs = _buffers.prime_runs(a, b, origin, step, **options)
    low, high = _extent(terms)
    count = _bounds.count_terms(low, high, abs(step)) if _math.gcd(a, step) == 1 else 1
    # Below b there are about b / (ln b - 1) primes.
    found = _Filling("Q", int(count / (_math.log(max(high, 10)) - 1.1)) + 64)
    for run in runs:
        found.add(run)
    return found.finished()


def _column(
    name: str, dtype: DTypeLike, terms: tuple[int, int, int], options: Options
) -> NDArray[Any]:
    column = _Filling(dtype, _bounds.count_terms(*_extent(terms), abs(terms[2])))
    try:
        for _, run in _buffers.column_runs(name, *terms, **options):
            column.add(run)
    except OverflowError:
        raise _DoesNotFit(f"a value does not fit {dtype}; use {name}_range") from None
    return column.finished()
