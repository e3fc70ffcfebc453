"""Supplies the values of μ and φ that a sieve stores."""

from array import array
from collections.abc import Iterable
from itertools import chain

import sympy

from ..._api.arithmetic import mobius_range, totient_range
from ..._api.buffers import column_runs
from .sieve_arrays import packed

# A call to the engine costs as much as sympy spends on a few hundred integers. So, unless a backend
# is named, the first values come from a table that sympy fills once; and small steps share a call.
_TABLE_END = _AHEAD = 2**10
_table = sympy.Sieve()
list(chain(_table.mobiusrange(1, _TABLE_END), _table.totientrange(1, _TABLE_END)))

_COLUMNS = {"mobius": ("_mlist", mobius_range), "totient": ("_tlist", totient_range)}


class Column:
    """One function of one sieve, and the values that wait beyond those that it stores."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.attribute, self.range = _COLUMNS[name]
        self._first: array[int] = getattr(_table, self.attribute)
        self._ahead = (0, self._first[:0])  # a start, and the values from there on

    def parts(self, a: int, b: int, backend: str | None) -> "Iterable[array[int]]":
        """The values of ``[a, b)``, in arrays of sympy's type."""
        start, ahead = self._ahead
        if start <= a and b <= start + len(ahead):
            return [ahead[a - start : b - start]]
        if b <= _TABLE_END and backend is None:
            return [self._first[a:b]]
        if b - a >= _AHEAD // 2:
            return self._sieved(a, b, backend)
        ahead = ahead[:0]
        for part in self._sieved(a, a + _AHEAD, backend):
            ahead += part
        self._ahead = (a, ahead)
        return [ahead[: b - a]]

    def _sieved(self, a: int, b: int, backend: str | None) -> "Iterable[array[int]]":
        runs = column_runs(self._name, a, b, backend=backend)
        return (packed(self._first.typecode, run) for _, run in runs)
