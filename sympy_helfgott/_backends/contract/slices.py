"""Pieces of a progression: some of the values of another piece, in either order.

Where the step is not 1, ``a`` is the first number of a piece of signs or factors, and ``b - a`` is
how many it has.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise

from .block import Block
from .pieces import ArithmeticFunction, FactorDicts, Factors, Primes, Signs, Table


class PrimeList:
    """Primes of ``[a, b)``, in the order of a list."""

    def __init__(self, a: int, b: int, primes: list[int]) -> None:
        self.a, self.b, self._primes = a, b, primes

    def count(self) -> int:
        return len(self._primes)

    def between(self, a: int, b: int) -> list[int]:
        if a <= self.a and self.b <= b:
            return self._primes
        return [p for p in self._primes if a <= p < b]

    def offsets(self, origin: int) -> memoryview:
        return memoryview(array("Q", [p - origin for p in self._primes]))

    def lines(self) -> bytes:
        return b"%d\n" * len(self._primes) % tuple(self._primes)

    def gap_ends(self, min_gap: int) -> list[int]:
        ends = [end for p, q in pairwise(self._primes) if q - p >= min_gap for end in (p, q)]
        return [*self._primes[:1], *ends, *self._primes[-1:]]

    def tuplets(self, distances: Sequence[int]) -> list[int]:
        primes = set(self._primes)
        return [p for p in self._primes if all(p + distance in primes for distance in distances)]


class SlicedFactors:
    def __init__(self, a: int, whole: Factors, part: slice) -> None:
        self.a, self.b = a, a + len(range(whole.b - whole.a)[part])
        self._whole, self._part = whole, part

    def dicts(self) -> list[list[dict[int, int]]]:
        return [list(chain.from_iterable(self._whole.dicts()))[self._part]]

    def lists(self) -> Iterable[list[list[int]]]:
        return [list(chain.from_iterable(self._whole.lists()))[self._part]]

    def values(self, function: ArithmeticFunction) -> Iterable[int]:
        return list(self._whole.values(function))[self._part]

    def column(self, function: ArithmeticFunction) -> memoryview:
        try:
            column = self._whole.column(function)
        except OverflowError:  # perhaps only for a number that is left out
            return FactorDicts(self.a, self.dicts()[0]).column(function)
        return memoryview(array(column.format, column[self._part].tobytes()))

    def table(self) -> Table:
        import numpy as np  # only `arrays` asks for a table

        try:
            sizes, primes, exponents, high = map(np.asarray, self._whole.table())
        except OverflowError:  # perhaps only for a number that is left out
            return FactorDicts(self.a, self.dicts()[0]).table()
        kept, high = sizes[self._part].copy(), high[self._part].copy()
        # Each row moves by the difference between its old end and its new one.
        moves = sizes.cumsum(dtype=np.intp)[self._part] - kept.cumsum(dtype=np.intp)
        places = moves.repeat(kept)
        places += np.arange(len(places))
        return Table(kept.data, primes[places].data, exponents[places].data, high.data)


def thinned_primes(pieces: Iterator[Primes], block: Block) -> Iterator[Primes]:
    """The terms of the block, from pieces of its whole interval."""
    step, residue = block.step, block.a % block.step
    for piece in pieces:
        primes = piece.between(piece.a, piece.b)
        yield PrimeList(piece.a, piece.b, [p for p in primes if p % step == residue])


def thinned_signs(pieces: Iterator[Signs], block: Block) -> Iterator[Signs]:
    for piece in pieces:
        skip = (block.a - piece.a) % block.step
        yield piece.sliced(piece.a + skip, slice(skip, None, block.step))


def thinned_factors(pieces: Iterator[Factors], block: Block) -> Iterator[Factors]:
    for piece in pieces:
        if (skip := (block.a - piece.a) % block.step) < piece.b - piece.a:
            yield SlicedFactors(piece.a + skip, piece, slice(skip, None, block.step))


def reversed_primes(piece: Primes, step: int) -> Primes:
    return PrimeList(piece.a, piece.b, piece.between(piece.a, piece.b)[::-1])


def reversed_signs(piece: Signs, step: int) -> Signs:
    return piece.sliced(piece.a + (len(piece.signs) - 1) * step, slice(None, None, -1))


def reversed_factors(piece: Factors, step: int) -> Factors:
    return SlicedFactors(piece.a + (piece.b - piece.a - 1) * step, piece, slice(None, None, -1))
