"""The twins of the classes in contract/pieces.py that read the kernel's buffers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from ..contract.pieces import (
    PRIMENU,
    ArithmeticFunction,
    Course,
    Signs,
    Table,
    column_of,
    each_dict,
)

if TYPE_CHECKING:
    from ..._kernel.interface import FactorTable, GapCounter, Kernel, PrimeBlock, SignBlock

T = TypeVar("T")

_BATCH = 64  # objects at a time: few enough for the cache, and for Python's spare dicts


class NativePrimes:
    def __init__(self, sieved: PrimeBlock, start: int, lo: int, hi: int) -> None:
        self.a, self.b = start + lo, start + hi
        self._sieved, self._start, self._span = sieved, start, (lo, hi)

    def count(self) -> int:
        return self._sieved.count(*self._span)

    def between(self, a: int, b: int) -> list[int]:
        return self._sieved.primes(a - self._start, b - self._start)

    def offsets(self, origin: int) -> memoryview:
        return memoryview(self._sieved.offsets(*self._span, self._start - origin)).cast("Q")

    def lines(self) -> bytes:
        return self._sieved.lines(*self._span)

    def add_gaps(self, counter: GapCounter) -> None:
        counter.add(self._sieved, *self._span)

    def gap_ends(self, min_gap: int) -> list[int]:
        return self._sieved.gap_ends(*self._span, min(min_gap, self.b - self.a))

    def tuplets(self, distances: Sequence[int]) -> list[int]:
        return self._sieved.tuplets(*self._span, distances)


class NativeSigns(Signs):
    def __init__(self, kernel: Kernel, a: int, signs: bytes) -> None:
        super().__init__(a, signs)
        self._kernel = kernel

    def sliced(self, a: int, part: slice) -> Signs:
        return NativeSigns(self._kernel, a, self.signs[part])

    def total(self) -> int:
        return self._kernel.total(self.signs)

    def follow(self, level: int, top: int, bottom: int) -> Course:
        return self._kernel.follow(self.signs, level, top, bottom)

    def follow_reciprocals(self) -> Course:
        return self._kernel.follow_reciprocals(self.signs, self.a)


class SievedSigns(NativeSigns):
    """A span of a block, which is turned into bytes only if more than its sum is wanted."""

    def __init__(self, kernel: Kernel, sieved: SignBlock, start: int, lo: int, hi: int) -> None:
        self.a, self._kernel, self._sieved, self._span = start + lo, kernel, sieved, (lo, hi)

    @cached_property
    def signs(self) -> bytes:
        return self._sieved.read(*self._span)

    def total(self) -> int:
        return self._sieved.total(*self._span)


class NativeFactors:
    def __init__(self, table: FactorTable, a: int, b: int) -> None:
        self.a, self.b, self.rows = a, b, table

    def dicts(self) -> Iterable[list[dict[int, int]]]:
        return self._in_batches(self.rows.dicts)

    def lists(self) -> Iterable[list[list[int]]]:
        return self._in_batches(self.rows.lists)

    def _in_batches(self, make: Callable[[int, int], list[T]]) -> Iterable[list[T]]:
        size = self.b - self.a
        return (make(lo, min(size, lo + _BATCH)) for lo in range(0, size, _BATCH))

    def values(self, function: ArithmeticFunction) -> Iterable[int]:
        if function.typecode in ("b", "B", "I"):  # these cannot overflow below the kernel's limit
            return self.column(function)
        known = self.rows.values(function.name)
        return map(function.of_factors, each_dict([self])) if known is None else known

    def column(self, function: ArithmeticFunction) -> memoryview:
        known = self.rows.column(function.name)
        if known is None or function.typecode is None:
            return column_of(function, map(function.of_factors, each_dict([self])))
        return memoryview(known).cast(function.typecode)

    def table(self) -> Table:
        return Table(
            self.column(PRIMENU),
            memoryview(self.rows).cast("Q"),
            memoryview(self.rows.exponents()),
            memoryview(self.rows.high()).cast("Q"),
        )
