"""sympy's ``Sieve`` on our engine.

A cache grows in place and to the same length as sympy's, since programs read it. It is always a
true prefix of its sequence and never shrinks (a reset puts a new array there), and each method
works on the array that it read. So threads need no lock, and an interrupt or a half-read generator
leaves nothing half done. What is sieved beyond the request waits in a second array, out of sight.
"""

import math
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, overload

import sympy
from sympy.utilities.misc import as_int

from ..._api.buffers import prime_runs, require_room
from ..._api.ranges import primerange_interval
from ..._backends import registry
from ..._backends.contract.primality import is_prime
from ..._basics.digits import to_text
from ..._basics.public import public
from .sieve_arguments import range_bounds, slice_indices
from .sieve_arrays import between, packed, written
from .sieve_columns import Column
from .sieve_generators import each, gathering_pace, joined

# A range that ends below the first limit is always stored. One that ends below the second is stored
# if it covers half of what the cache would hold. Each cache so stays near 128 MiB at most.
_PRIME_LIMITS = (2**24, 2**28)
_COLUMN_LIMITS = (2**20, 2**24)

# sympy's function ``primerange`` stores nothing that shows; ours reads ahead up to here.
_HIDDEN_LIMIT = 2**20

# A call to the engine costs as much as sympy spends on a few hundred integers. So, unless a backend
# is named, the first primes come from a table that sympy fills once.
_TABLE_PRIMES = 2**14
_table = sympy.Sieve()
_table.extend(_TABLE_PRIMES)

_TYPECODES = {name: getattr(_table, name).typecode for name in ("_list", "_mlist", "_tlist")}
_UNPICKLED = ("_ahead", "_passed", "_mobius", "_totient")
_ITERATED_AT_ONCE = 2**7
_LEAST_AHEAD = 2**16  # integers, which cost about as much as the call that sieves them


@public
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
    _owed = 0  # how far sympy would have sieved for the calls that stored nothing here

    def __init__(self, sieve_interval: int = 1_000_000) -> None:
        super().__init__(sieve_interval)
        self._list: array[int]
        self._start_from(self._list)
        self._start_columns()

    def extend(self, n: Any) -> None:
        """Store every prime up to and including ``n``.

        >>> s = Sieve()
        >>> s.extend(30)
        >>> s[10]
        29
        """
        if type(n) is not int:
            n = int(n)
        if n < self._owed:
            n = self._owed
        if n > self._list[-1]:
            self._store(n)

    def extend_to_no(self, i: Any) -> None:
        """Store at least the first ``i`` primes.

        >>> s = Sieve()
        >>> s.extend_to_no(1000)
        >>> s[1000]
        7919
        """
        if type(i) is not int or i > len(self._list):
            self._store_first(as_int(i))
        if self._owed:
            self._store(self._owed)

    def primerange(self, a: Any, b: Any = None) -> Iterator[int]:
        """Generate the primes of ``[a, b)``, or of ``[2, a)`` if ``b`` is left out.

        >>> list(Sieve().primerange(7, 19))
        [7, 11, 13, 17]
        """
        a, b = range_bounds(2, 2, a) if b is None else range_bounds(2, a, b)
        if a >= b:
            return each(())
        if b <= self._list[-1]:
            return each(between(self._list, a, b))
        if _worth_storing(a, b, _PRIME_LIMITS):
            return self._stored_primes(a, b, None if b < self._ahead[0] else self._named_backend())
        self._owe(b)
        return self._primes(a, b)

    def mobiusrange(self, a: Any, b: Any) -> Iterator[int]:
        """Generate μ(n) for n in ``[a, b)``. A start below 1 counts as 1.

        >>> list(Sieve().mobiusrange(10**18, 10**18 + 4))
        [0, -1, 1, -1]
        """
        return self._column(self._mobius, a, b)

    def totientrange(self, a: Any, b: Any) -> Iterator[int]:
        """Generate φ(n) for n in ``[a, b)``. A start below 1 counts as 1.

        >>> list(Sieve().totientrange(7, 12))
        [6, 4, 6, 4, 10]
        """
        return self._column(self._totient, a, b)

    def search(self, n: Any) -> tuple[int, int]:
        """Return the indices of the primes on both sides of ``n``, equal if ``n`` is prime.

        >>> Sieve().search(23), Sieve().search(25)
        ((9, 9), (9, 10))
        """
        if type(n) is not int:
            n = as_int(n)
        if n < 2:
            raise ValueError(f"n must be at least 2, not {to_text(n)}")
        primes = self._list
        if n > primes[-1]:
            primes = self._store(n)
        index = len(primes)
        if n < primes[index - 1]:
            index = bisect_right(primes, n)
        return index, index + (primes[index - 1] != n)

    def __contains__(self, n: object) -> bool:
        try:
            m = n if type(n) is int else as_int(n)
        except ValueError:
            return False
        if m < 3 or m % 2 == 0:
            return bool(m == 2)
        primes = self._list
        if m > primes[-1]:
            if not _worth_storing(m, m + 1, _PRIME_LIMITS):
                self._owe(m)
                if m >= self._ahead[0] and self._named_backend() is None:
                    return is_prime(m, proof=False)
                return m in self._primes(m, m + 1)
            primes = self._store(m)
        last = primes[-1]
        return bool(m == (last if m >= last else primes[bisect_right(primes, m) - 1]))

    def __iter__(self) -> Iterator[int]:
        index = 0
        while True:
            primes = self._store_first(index + 1)
            for p in primes[index : index + _ITERATED_AT_ONCE]:
                yield p
                index += 1
                if self._list is not primes:  # a reset, after which sympy stores them again
                    break

    @overload
    def __getitem__(self, n: int) -> int: ...
    @overload
    def __getitem__(self, n: slice) -> "array[int]": ...
    def __getitem__(self, n: int | slice) -> "int | array[int]":
        primes = self._list
        if type(n) is int and 0 < n <= len(primes):
            return primes[n - 1]
        if isinstance(n, slice):
            start, stop = n.start, n.stop
            if type(start) is type(stop) is int and n.step is None and 0 < start < stop:
                return self._store_first(stop)[start - 1 : stop - 1]
            indices = slice_indices(n)
            start, stop, step = indices.start, indices.stop, indices.step
            primes = self._store_first(max(start, stop) if step < 0 else stop)
            return primes[start - 1 : stop - 1 if stop else None : step] if indices else primes[:0]
        if n < 1:
            shown = to_text(n) if isinstance(n, int) else n
            raise IndexError(f"primes are numbered from 1, so {shown} is no index")
        index: int = as_int(n)
        return self._store_first(index)[index - 1]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _UNPICKLED}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Take copies, so that a clone grows alone. Older pickles hold other types of array."""
        self.__dict__.update(state)
        for name, typecode in _TYPECODES.items():
            setattr(self, name, array(typecode, getattr(self, name)))
        self._start_from(self._list, self._owed)
        self._start_columns()

    # The next four keep the names and meanings that sympy relies on.

    def _reset(self, prime: Any = None, totient: Any = None, mobius: Any = None) -> None:
        """Empty the caches whose argument is true, or all if none is given."""
        primes = self._list
        super()._reset(prime, totient, mobius)
        if self._list is not primes:
            self._start_from(self._list)
        self._start_columns()

    def _extend(self, n: Any) -> "array[int]":
        """Grow a copy: sympy after 1.14, which calls this, expects its arrays not to change."""
        if int(n) > self._list[-1]:
            self._list = self._list[:]
        return self._store(int(n))

    def _extend_to_no(self, i: Any) -> "array[int]":
        if as_int(i) > len(self._list):
            self._list = self._list[:]
        return self._store_first(as_int(i))

    def _primerange(self, a: Any, b: Any, _list: object = None) -> Iterator[int]:
        """Generate the primes strictly between ``a`` and ``b``; ``_list`` is not needed."""
        return self._unstored_primerange(a + 1, b)

    def _unstored_primerange(self, a: Any, b: Any = None) -> Iterator[int]:
        """Stand in for sympy's function ``primerange``, which leaves ``_list`` as it is."""
        a, b = range_bounds(2, 2, a) if b is None else range_bounds(2, a, b)
        last = self._list[-1]
        if b <= last:
            return iter(between(self._list, a, b))
        end, ahead = self._ahead_of(last)
        if b <= end and ahead[0] <= a:
            return iter(between(ahead, a, b))
        if a < b and end < b <= _HIDDEN_LIMIT:
            self._read_ahead(last, b, self._named_backend())
        return self._primes(a, b)

    def _start_from(self, primes: "array[int]", owed: int = 0) -> None:
        self._list, self._owed = primes, owed
        # An end and the last primes below it, in one attribute so that they change together.
        self._ahead = (primes[-1] + 1, primes[-1:])
        self._passed = 0  # a guess of how many primes come before those

    def _start_columns(self) -> None:
        self._mobius, self._totient = Column("mobius"), Column("totient")

    def _named_backend(self) -> str | None:
        """Return None if no backend is named, so that any shortcut may be taken."""
        return self._backend or registry.requested()

    def _owe(self, n: Any) -> None:
        """Leave the primes up to ``n`` to the next explicit extension, unless they are too many."""
        if self._owed < n <= _PRIME_LIMITS[1]:
            self._owed = n

    def _store(self, n: int, backend: str | None = None) -> "array[int]":
        """Return ``_list`` with every prime up to ``n``, having added no other."""
        primes = self._list
        length = len(primes)
        last = primes[length - 1]
        if n <= last:
            return primes
        end, ahead = self._ahead
        first = length - self._passed
        size = len(ahead)
        if not (n < end and 0 < first < size and ahead[first - 1] == last):
            return self._store_afresh(primes, length, n, backend)
        if n < ahead[first]:
            return primes
        high = first + (n - last) // 2 + 1
        more = ahead[first : bisect_right(ahead, n, first, high if high < size else size)]
        try:
            primes[length : length + len(more)] = more  # the usual case of `written`, a call sooner
        except (BufferError, TypeError):
            return self._write("_list", primes, length, [more])
        return primes

    def _store_afresh(
        self, primes: "array[int]", length: int, n: int, backend: str | None
    ) -> "array[int]":
        """As `_store`, where the next primes are not at hand."""
        last = primes[length - 1]
        end, ahead = self._ahead_of(last)
        if end <= n < _next_end(end):
            end, ahead = self._read_ahead(last, n + 1, backend or self._named_backend())
        first = bisect_right(ahead, last)
        self._passed = length - first
        more = ahead[first : bisect_right(ahead, n, first)]
        if n < end:
            return self._write("_list", primes, length, [more] if more else [])
        # A long step goes straight into the list, so that its primes are never held twice.
        _require_room_below(n + 1)
        runs = prime_runs(end, n + 1, backend=backend or self._backend)
        parts = chain([more], (packed(ahead.typecode, run) for run in runs))
        primes = self._write("_list", primes, length, parts)
        newest = primes[bisect_right(primes, n) - 1]
        self._ahead = (n + 1, array(ahead.typecode, [newest]))
        return primes

    def _store_first(self, i: int) -> "array[int]":
        """Return ``_list`` with at least ``i`` primes, grown by sympy's steps of one half."""
        primes = self._list
        if len(primes) < i:
            require_room(8 * i)
        while len(primes) < i:
            last, owed = primes[-1], self._owed
            end = last * 3 // 2
            if last < owed < end:  # sympy's steps would set out from there
                primes = self._store(owed)
                if primes[-1] > last:
                    continue
            primes = self._store(end)
            if primes[-1] == last:  # impossible from 8 on, by Nagura's theorem and inspection
                raise ArithmeticError(f"the backend finds no prime in ({last}, {end}]")
        return primes

    def _write(
        self, attribute: str, values: "array[int]", index: int, parts: "Iterable[array[int]]"
    ) -> "array[int]":
        """Continue the cache ``values`` from ``index`` on, and return it."""
        for part in parts:
            grown = written(values, index, part)
            if grown is not values:
                setattr(self, attribute, grown)
            values, index = grown, index + len(part)
        return values

    def _ahead_of(self, last: int) -> "tuple[int, array[int]]":
        """Return an end, and the primes below it from the prime ``last`` or an earlier one on."""
        end, ahead = self._ahead
        if ahead[0] <= last < end:
            return end, ahead
        return last + 1, array(ahead.typecode, [last])

    def _read_ahead(self, last: int, b: int, backend: str | None) -> "tuple[int, array[int]]":
        """As `_ahead_of`, with an end of at least ``b``."""
        start, ahead = self._ahead_of(last)
        if b <= start:
            return start, ahead
        end = max(b, _next_end(start))
        if end == _TABLE_PRIMES and backend is None:
            ahead = array(ahead.typecode, _table._list)
        else:
            _require_room_below(end)
            ahead = ahead[bisect_right(ahead, last) - 1 :]
            for run in prime_runs(start, end, backend=backend):
                ahead += packed(ahead.typecode, run)
        self._ahead = (end, ahead)
        return end, ahead

    def _stored_primes(self, a: int, b: int, backend: str | None) -> Iterator[int]:
        """Store at the first ``next``, as sympy does."""
        yield from between(self._store(b, backend), a, b)

    def _primes(self, a: int, b: Any) -> Iterator[int]:
        """Take what is known of ``[a, b)`` and sieve the rest."""
        if a >= b:
            return each(())
        primes = self._list
        last = primes[-1]
        end, ahead = self._ahead_of(last)
        start = max(a, end)
        rest: Iterator[int]
        if start >= b:
            rest = each(())
        elif self._named_backend() is None:
            rest = gathering_pace(start, b)
        else:
            rest = primerange_interval(start, b, backend=self._backend)
        if a >= end:
            return rest
        stored = between(primes, a, min(b, last + 1)) if a <= last else ()
        return joined(stored, between(ahead, max(a, last + 1), min(b, end)), rest)

    def _column(self, column: Column, a: Any, b: Any) -> Iterator[int]:
        a, b = range_bounds(1, a, b)
        if a >= b:
            return each(())
        values = getattr(self, column.attribute)
        length = len(values)
        if b <= length:
            return each(values[a:b])
        if _worth_storing(a, b, _COLUMN_LIMITS):
            return self._stored_column(column, a, b, self._named_backend())
        return joined(values[a:length], column.range(max(a, length), b, backend=self._backend))

    def _stored_column(self, column: Column, a: int, b: int, backend: str | None) -> Iterator[int]:
        values = getattr(self, column.attribute)
        if (length := len(values)) < b:
            values = self._write(column.attribute, values, length, column.parts(length, b, backend))
        yield from values[a:b]


def _next_end(end: int) -> int:
    """How far to sieve for a small step past ``end``, so that a run of them makes few calls."""
    return _TABLE_PRIMES if end < _TABLE_PRIMES else end + max(end // 4, _LEAST_AHEAD)


def _require_room_below(end: int) -> None:
    require_room(8 * end // math.ceil(math.log(end)))


def _worth_storing(a: int, b: int, limits: tuple[int, int]) -> bool:
    always, at_most = limits
    return b <= always or 2 * a <= b <= at_most


sieve = Sieve()
