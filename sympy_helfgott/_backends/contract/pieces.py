"""Short runs of sieved values, in plain Python, and all that can be read from them.

The native backend has a twin of each class that reads the kernel's buffers instead.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, Protocol

Records = list[tuple[int, int]]  # an index into the piece, and the sum there
Course = tuple[int, Records, Records]  # the final sum, the new highs and the new lows


class ArithmeticFunction(NamedTuple):
    """A function of a factorization. A backend may know a faster way, by its name."""

    name: str
    typecode: Literal["b", "B", "I", "Q"] | None  # of its column; None if it has no fixed width
    of_factors: Callable[[dict[int, int]], int]


# Backends need these three themselves. _api/arithmetic.py has the rest.
MOBIUS = ArithmeticFunction(
    "mobius", "b", lambda f: 0 if sum(f.values()) > len(f) else 1 - len(f) % 2 * 2
)
LIOUVILLE = ArithmeticFunction("liouville", "b", lambda f: 1 - sum(f.values()) % 2 * 2)
PRIMENU = ArithmeticFunction("primenu", "B", len)


class Primes(Protocol):
    """The primes in ``[a, b)``."""

    a: int
    b: int

    def count(self) -> int: ...

    def between(self, a: int, b: int) -> list[int]:
        """Those in a part of the piece."""

    def offsets(self, origin: int) -> memoryview:
        """Each p - origin, as 64 bits."""

    def lines(self) -> bytes:
        """One decimal prime a line."""

    def gap_ends(self, min_gap: int) -> list[int]:
        """The first and the last prime, and between them both ends of each gap that long."""

    def tuplets(self, distances: Sequence[int]) -> list[int]:
        """Those that have a prime in the piece at each of these positive distances."""


class PrimeFlags:
    """Primes, as a byte of 1 or 0 for each integer."""

    def __init__(self, a: int, flags: bytearray) -> None:
        self.a, self.b, self._flags = a, a + len(flags), flags

    @classmethod
    def cut(cls, a: int, flags: bytearray, scratch: int) -> Iterator[Primes]:
        """Pieces short enough that the ints read from one fit the scratch bytes."""
        size = scratch // 8
        return (cls(a + lo, flags[lo : lo + size]) for lo in range(0, len(flags), size))

    def count(self) -> int:
        return self._flags.count(1)

    def between(self, a: int, b: int) -> list[int]:
        return _flagged(self._flags[a - self.a : b - self.a], a)

    def offsets(self, origin: int) -> memoryview:
        return memoryview(array("Q", [p - origin for p in self.between(self.a, self.b)]))

    def lines(self) -> bytes:
        return b"".join(b"%d\n" % p for p in self.between(self.a, self.b))

    def gap_ends(self, min_gap: int) -> list[int]:
        flags = self._flags
        ends, last = [flags.find(1)], flags.rfind(1)
        if last < 0:
            return []
        opening = b"\1".ljust(min(min_gap, len(flags)), b"\0")
        while 0 <= (start := flags.find(opening, ends[-1])) < last:
            ends += start, flags.index(1, start + 1)
        return [self.a + i for i in [*ends, last]]

    def tuplets(self, distances: Sequence[int]) -> list[int]:
        starts = flags = int.from_bytes(self._flags, "little")
        for distance in distances:
            starts &= flags >> 8 * distance
        return _flagged(bytearray(starts.to_bytes(len(self._flags), "little")), self.a)


def _flagged(flags: bytearray, a: int) -> list[int]:
    from ...paper._classical import flagged  # not at import, as it loads gmpy2

    return list(flagged(flags, a))


class Signs:
    """μ or λ from ``a`` on, as signed bytes."""

    def __init__(self, a: int, signs: bytes) -> None:
        self.a, self._signs = a, signs

    @property
    def signs(self) -> bytes:
        return self._signs

    @property
    def values(self) -> memoryview:
        return memoryview(self.signs).cast("b")

    def sliced(self, a: int, part: slice) -> "Signs":
        """Some of the signs, of which the first is that of ``a``."""
        return Signs(a, self.signs[part])

    def total(self) -> int:
        return self.signs.count(1) - self.signs.count(255)

    def follow(self, level: int, top: int, bottom: int) -> Course:
        """Add the signs to ``level``, noting each rise above top and each fall below bottom."""
        highs, lows = [], []
        for i, sign in enumerate(self.values):
            level += sign
            if level > top:
                highs.append((i, top := level))
            if level < bottom:
                lows.append((i, bottom := level))
        return level, highs, lows

    def reciprocal_scale(self) -> int:
        return reciprocal_scale(self.a + len(self.signs))

    def follow_reciprocals(self) -> Course:
        """Sum sign/n exactly as ``follow_reciprocals`` in _kernel/blocks/sums.hpp defines it."""
        highs, lows = [], []
        values = self.values
        level, top, bottom = 0, -1, 1
        spare_bits = self.reciprocal_scale() - 53
        for i in reversed(range(len(self.signs))):
            if level > top:
                highs.append((i, top := level))
            if level < bottom:
                lows.append((i, bottom := level))
            # Taking out a power of two changes no rounding, and spares the floats an overflow.
            exponent = (self.a + i).bit_length() - 1
            term = int(2.0**53 / ((self.a + i) / (1 << exponent))) << spare_bits - exponent
            level -= values[i] * term
        return -level, highs, lows


def reciprocal_scale(b: int) -> int:
    """With this many bits after the point, the double nearest 1/n is a whole number for n < b."""
    return 53 + b.bit_length()


class Table(NamedTuple):
    """Factorizations as columns of machine integers."""

    sizes: memoryview  # for each number, how many primes it has (8 bits)
    primes: memoryview  # the low 64 bits of each prime
    exponents: memoryview  # 8 bits
    high: memoryview  # for each number, the next 64 bits of its last prime


class Factors(Protocol):
    """The factorizations of ``[a, b)``. Methods that give columns raise OverflowError at need."""

    a: int
    b: int

    def dicts(self) -> Iterable[list[dict[int, int]]]:
        """The factorizations, some at a time."""

    def lists(self) -> Iterable[list[list[int]]]:
        """The same as lists of primes, with repeats."""

    def values(self, function: ArithmeticFunction) -> Iterable[int]: ...

    def column(self, function: ArithmeticFunction) -> memoryview: ...

    def table(self) -> Table: ...


def with_repeats(factors: dict[int, int]) -> list[int]:
    return [p for p, e in factors.items() for _ in range(e)]


def column_of(function: ArithmeticFunction, values: Iterable[int]) -> memoryview:
    assert function.typecode is not None
    return memoryview(array(function.typecode, values))


class FactorDicts:
    """Factorizations, as a dict for each integer."""

    def __init__(self, a: int, dicts: list[dict[int, int]]) -> None:
        self.a, self.b, self._dicts = a, a + len(dicts), dicts

    def dicts(self) -> Iterable[list[dict[int, int]]]:
        return [self._dicts]

    def lists(self) -> Iterable[list[list[int]]]:
        return ([with_repeats(factors)] for factors in self._dicts)

    def values(self, function: ArithmeticFunction) -> Iterable[int]:
        return map(function.of_factors, self._dicts)

    def column(self, function: ArithmeticFunction) -> memoryview:
        return column_of(function, self.values(function))

    def table(self) -> Table:
        if any(p >> 64 for factors in self._dicts for p in list(factors)[:-1]):
            raise OverflowError("a number has two primes above 2^64")
        return Table(
            self.column(PRIMENU),
            memoryview(array("Q", [p % 2**64 for factors in self._dicts for p in factors])),
            memoryview(array("B", [e for factors in self._dicts for e in factors.values()])),
            memoryview(array("Q", [max(factors, default=0) >> 64 for factors in self._dicts])),
        )


def each_dict(pieces: Iterable[Factors]) -> Iterator[dict[int, int]]:
    for piece in pieces:
        for dicts in piece.dicts():
            yield from dicts
