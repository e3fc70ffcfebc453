"""sympy's ``Sieve`` on our engine.

A cache is replaced by a longer one and never changed in place, and each method works on the array
that it read or built. So threads need no lock, and an interrupt or a half-read generator leaves
nothing half done. If two threads grow a cache at once, either result is a true prefix.
"""

import math
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import Any, overload

import sympy
from sympy.utilities.misc import as_int

from .._backends import registry
from .._backends.pieces import Column
from .._backends.primality import is_prime
from .._bulk import column_runs, prime_runs, require_room
from .._engine.bounds import open_interval
from .._ranges import mobius_range, primerange_interval, totient_range

# A range that ends below the first limit is always stored. One that ends below the second is stored
# if it covers half of what the cache would hold. Each cache so stays near 128 MiB at most.
_PRIME_LIMITS = (2**24, 2**28)
_COLUMN_LIMITS = (2**20, 2**24)

# sympy's function ``primerange`` stores nothing that shows; ours reads ahead up to here.
_HIDDEN_LIMIT = 2**20
# Up to this many primes ``_list`` grows exactly as sympy's does. A longer one takes all that was
# read ahead, since copying it at each small step would cost more than the sieving.
_EXACT_LENGTH = 2**17

# A call to the engine costs as much as sympy spends on a few hundred integers. So, unless a backend
# is named, the first values come from a table that sympy fills once, and a high range begins with
# single tests and one narrow block, for the reader who wants only a few primes.
_TABLE_PRIMES, _TABLE_COLUMNS = 2**14, 2**10
_TESTED, _NARROW = 2**8, 2**14
_table = sympy.Sieve()
_table.extend(_TABLE_PRIMES)
list(chain(_table.mobiusrange(1, _TABLE_COLUMNS), _table.totientrange(1, _TABLE_COLUMNS)))

_COLUMNS = {"mobius": ("_mlist", mobius_range), "totient": ("_tlist", totient_range)}


class Sieve(sympy.Sieve):  # type: ignore[misc]
    """A ``sympy.Sieve`` that is fast and answers at any height.

    Ranges and ``in`` store nothing when they lie high. Indexing, ``search``, ``extend`` and
    ``extend_to_no`` store every prime up to the one they need, at 8 bytes each.

    Parameters
    ----------
    sieve_interval : int
        Accepted as by sympy. It changes nothing, because the engine sizes its own blocks.

    Examples
    --------
    >>> from sympy_helfgott import Sieve
    >>> s = Sieve()
    >>> s[10], s.search(25)
    (29, (9, 10))
    >>> [p - 10**18 for p in s.primerange(10**18, 10**18 + 40)]
    [3, 9, 31]
    """

    _backend: str | None = None

    def __init__(self, sieve_interval: int = 1_000_000) -> None:
        super().__init__(sieve_interval)
        self._list: array[int]
        # The engine's own types, so that its buffers are copied whole.
        self._mlist: array[int] = array("b", self._mlist)
        self._tlist: array[int] = array("Q", self._tlist)
        self._start_from(self._list)

    def extend(self, n: Any) -> None:
        """Store every prime up to and including ``n``.

        >>> s = Sieve()
        >>> s.extend(30)
        >>> s[10]
        29
        """
        self._extend(n)

    def extend_to_no(self, i: Any) -> None:
        """Store at least the first ``i`` primes.

        >>> s = Sieve()
        >>> s.extend_to_no(1000)
        >>> s[1000]
        7919
        """
        self._extend_to_no(i)

    def primerange(self, a: Any, b: Any = None) -> Iterator[int]:
        """Generate the primes of ``[a, b)``, or of ``[2, a)`` if ``b`` is left out.

        >>> list(Sieve().primerange(7, 19))
        [7, 11, 13, 17]
        """
        a, b = _bounds(2, 2, a) if b is None else _bounds(2, a, b)
        primes = self._list
        if a < b and b <= primes[-1]:
            return _joined(primes[bisect_left(primes, a) : bisect_left(primes, b)])
        if a < b and _worth_storing(a, b, _PRIME_LIMITS):
            self._extend(b)
        return self._primes(a, b)

    def mobiusrange(self, a: Any, b: Any) -> Iterator[int]:
        """Generate μ(n) for n in ``[a, b)``. A start below 1 counts as 1.

        >>> list(Sieve().mobiusrange(10**18, 10**18 + 4))
        [0, -1, 1, -1]
        """
        return self._column("mobius", *_bounds(1, a, b))

    def totientrange(self, a: Any, b: Any) -> Iterator[int]:
        """Generate φ(n) for n in ``[a, b)``. A start below 1 counts as 1.

        >>> list(Sieve().totientrange(7, 12))
        [6, 4, 6, 4, 10]
        """
        return self._column("totient", *_bounds(1, a, b))

    def search(self, n: Any) -> tuple[int, int]:
        """Return the indices of the primes on both sides of ``n``, equal if ``n`` is prime.

        >>> Sieve().search(23), Sieve().search(25)
        ((9, 9), (9, 10))
        """
        n = as_int(n)
        if n < 2:
            raise ValueError(f"n must be at least 2, not {n}")
        primes = self._extend(n)
        index = bisect_right(primes, n)
        return index, index + (primes[index - 1] != n)

    def __contains__(self, n: object) -> bool:
        try:
            m = as_int(n)
        except ValueError:
            return False
        if m < 3 or m % 2 == 0:
            return bool(m == 2)
        if m > self._list[-1] and not _worth_storing(m, m + 1, _PRIME_LIMITS):
            return m in self._primes(m, m + 1)
        primes = self._extend(m)
        return bool(primes[bisect_right(primes, m) - 1] == m)

    def __iter__(self) -> Iterator[int]:
        primes = self._list
        for index in count():
            if index == len(primes):
                primes = self._extend_to_no(index + 1)
            yield primes[index]

    @overload
    def __getitem__(self, n: int) -> int: ...
    @overload
    def __getitem__(self, n: slice) -> "array[int]": ...
    def __getitem__(self, n: int | slice) -> "int | array[int]":
        primes = self._list
        if type(n) is int and 0 < n <= len(primes):
            return primes[n - 1]
        if isinstance(n, slice):
            if n.start is None or n.start < 1:
                raise IndexError(f"primes are numbered from 1, so no slice starts at {n.start}")
            # A stop below 1 must not count from the end of whatever happens to be stored.
            stop = max(1, as_int(n.stop))
            return self._extend_to_no(stop)[n.start - 1 : stop - 1 : n.step]
        if n < 1:
            raise IndexError(f"primes are numbered from 1, so {n} is no index")
        return self._extend_to_no(n)[n - 1]

    # The next four keep the names and meanings that sympy relies on.

    def _reset(self, prime: Any = None, totient: Any = None, mobius: Any = None) -> None:
        """Empty the caches whose argument is true, or all if none is given."""
        super()._reset(prime, totient, mobius)
        self._start_from(self._list)

    def _extend(self, n: Any) -> "array[int]":
        n = int(n)
        primes = self._list
        if n <= primes[-1]:
            return primes
        _, ahead = self._read_ahead(n + 1)
        length = len(ahead) if len(primes) > _EXACT_LENGTH else bisect_right(ahead, n)
        if length > len(primes):
            primes = ahead if length == len(ahead) else ahead[:length]
            if primes[-1] > self._list[-1]:  # another thread may have gone further
                self._list = primes
        return primes

    def _extend_to_no(self, i: Any) -> "array[int]":
        i = as_int(i)
        primes = self._list
        if len(primes) < i:
            require_room(8 * i)
        while len(primes) < i:
            last = primes[-1]
            primes = self._extend(last * 3 // 2)  # sympy's step, on which its tests insist
            if primes[-1] == last:  # impossible from 8 on, by Nagura's theorem and inspection
                raise ArithmeticError(f"the backend finds no prime in ({last}, {last * 3 // 2}]")
        return primes

    def _primerange(self, a: Any, b: Any, _list: object = None) -> Iterator[int]:
        """Generate the primes strictly between ``a`` and ``b``; ``_list`` is not needed."""
        return self._unstored_primerange(a + 1, b)

    def _unstored_primerange(self, a: Any, b: Any = None) -> Iterator[int]:
        """Stand in for sympy's function ``primerange``, which leaves ``_list`` as it is."""
        a, b = _bounds(2, 2, a) if b is None else _bounds(2, a, b)
        if a < b <= _HIDDEN_LIMIT:
            self._read_ahead(b)
        return self._primes(a, b)

    def _start_from(self, primes: "array[int]") -> None:
        self._list = primes
        # An end and every prime below it, in one attribute so that they change together.
        self._ahead = (primes[-1] + 1, primes)

    def _is_free(self) -> bool:
        """Whether no backend is named, so that any shortcut may be taken."""
        return self._backend is None and registry.requested() is None

    def _read_ahead(self, b: int) -> "tuple[int, array[int]]":
        """Return an end of at least ``b`` and every prime below it.

        It sieves more than is asked, so that a run of small requests makes few calls.
        """
        start, primes = self._ahead
        if b <= start:
            return start, primes
        end = max(b, start + start // 4, _TABLE_PRIMES)
        if end == _TABLE_PRIMES and self._is_free():
            primes = _table._list[:]
        else:
            require_room(8 * end // math.ceil(math.log(end)))
            primes = primes[: bisect_left(primes, start)]
            _append(primes, prime_runs(start, end, backend=self._backend))
        self._ahead = (end, primes)
        return end, primes

    def _primes(self, a: int, b: Any) -> Iterator[int]:
        """Take what is stored of ``[a, b)`` and sieve the rest."""
        end, primes = self._ahead
        stored = primes[bisect_left(primes, a) : bisect_left(primes, min(b, end))]
        start = max(a, end)
        if start >= b:
            return _joined(stored)
        if self._is_free():
            return _joined(stored, _gathering_pace(start, b))
        return _joined(stored, primerange_interval(start, b, backend=self._backend))

    def _column(self, name: Column, a: int, b: Any) -> Iterator[int]:
        if a >= b:
            return _joined(())
        attribute, sieve_range = _COLUMNS[name]
        values = getattr(self, attribute)
        if len(values) < b and _worth_storing(a, b, _COLUMN_LIMITS):
            values = values[:]
            if b <= _TABLE_COLUMNS and self._is_free():
                values.fromlist(getattr(_table, attribute)[len(values) : b].tolist())
            else:
                runs = column_runs(name, len(values), b, backend=self._backend)
                _append(values, (run for _, run in runs))
            setattr(self, attribute, values)
        if b <= len(values):
            return _joined(values[a:b])
        return _joined(values[a:], sieve_range(max(a, len(values)), b, backend=self._backend))


def _bounds(least: int, a: Any, b: Any) -> tuple[int, Any]:
    """Return ``a`` as an integer of at least ``least``, and ``b`` as an integer or infinity."""
    if type(a) is not int or type(b) is not int:
        a, b = open_interval(a, b)
    return a if a > least else least, math.inf if b is None else b


def _worth_storing(a: int, b: int, limits: tuple[int, int]) -> bool:
    always, at_most = limits
    return b <= always or 2 * a <= b <= at_most


def _joined(stored: Iterable[int], rest: Iterable[int] = ()) -> Iterator[int]:
    """Chain as a generator, which is what sympy returns; closing it stops the engine."""
    yield from stored
    yield from rest


def _gathering_pace(a: int, b: Any) -> Iterator[int]:
    """Yield the primes of ``[a, b)``, where ``a > 2``, at little cost for the first few."""
    for n in range(a | 1, min(a + _TESTED, b), 2):
        if is_prime(n, proof=False):
            yield n
    for start, end in ((a + _TESTED, min(a + _NARROW, b)), (a + _NARROW, b)):
        if start < end:
            yield from primerange_interval(start, end)


def _append(values: "array[int]", runs: Iterable[memoryview]) -> None:
    for run in runs:
        if run.itemsize == values.itemsize:
            values.frombytes(run.cast("B"))
        else:  # sympy's array("L") has 4 bytes an item on Windows
            values.extend(run)


sieve = Sieve()
