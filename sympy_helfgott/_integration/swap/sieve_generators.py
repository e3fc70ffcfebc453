"""The generators that a sieve's ranges return, as sympy's do."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..._api.ranges import primerange_interval
from ..._backends.contract.primality import is_prime

# A high range begins with single tests and one narrow block, for the reader who wants only a few.
_TESTED, _NARROW = 2**8, 2**14


def each(values: Iterable[int]) -> Iterator[int]:
    yield from values


def joined(*parts: Iterable[int]) -> Iterator[int]:
    """Unlike ``chain`` it can be closed, which stops the engine."""
    for part in parts:
        yield from part


def gathering_pace(a: int, b: Any) -> Iterator[int]:
    """Yield the primes of ``[a, b)``, where ``a > 2``, at little cost for the first few."""
    for n in range(a | 1, min(a + _TESTED, b), 2):
        if is_prime(n, proof=False):
            yield n
    for start, end in ((a + _TESTED, min(a + _NARROW, b)), (a + _NARROW, b)):
        if start < end:
            yield from primerange_interval(start, end)
