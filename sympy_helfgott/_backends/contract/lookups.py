"""What a backend may offer to a program that asks about one number after another.

A lookup answers from its table of small numbers, or from a window that it was given to hold, or
else by working on that one number, which is a *miss*. It decides nothing: now and then it shows its
latest misses to a reviewer, who may make the table grow or have a window sieved.

A question takes any object, and gives None unless that is an exact ``int`` within the lookup's
reach. Answers are new objects, and as sure as ``"partial"`` without a proof. Every method is safe
from many threads and under an interrupt.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from .block import Block
from .pieces import ArithmeticFunction

# Takes the latest misses in order, and how many there were in all. Gives how many more to wait for.
Review = Callable[[list[int], int], int]


class LookupCosts(NamedTuple):
    table_limit: int  # the table grows no further, for its memory's sake
    table_seconds: float  # for each integer that the table grows by
    widest: int  # the most integers in a window, for the same reason
    miss_seconds: Callable[[int], float]  # from the bit length: what a hit saves over a miss


class Lookup(Protocol):
    costs: LookupCosts

    def table_end(self) -> int: ...

    def grow(self, end: int, /) -> None:
        """Make the table reach at least this far, in one step that Ctrl-C cannot enter."""

    def hold(self, slot: int, block: Block, /) -> None:
        """Sieve a block above the table's limit, and keep it in place of the slot's last one."""

    def take_hits(self) -> list[int]:
        """For each slot, the misses that its window has spared since the last call."""


class PrimeLookup(Lookup, Protocol):
    """Only a prime counts as a hit or a miss, since most other numbers cost next to nothing."""

    def is_prime(self, n: object, /) -> bool | None: ...

    def next_prime(self, n: object, /) -> int | None: ...

    def previous_prime(self, n: object, /) -> int | None: ...

    # The last three reach only as far as the table.

    def count(self, n: object, /) -> int | None:
        """π(n)."""

    def nth(self, index: object, /) -> int | None: ...

    def between(self, a: int, b: int, /) -> list[int] | None:
        """The primes of ``[a, b)``, where ``0 <= a, b < 2**64``."""


class FactorLookup(Lookup, Protocol):
    """Its questions reach only numbers that split too soon for Ctrl-C or a cache to matter."""

    splits_below: int  # up to here, `split` takes a fraction of a second at most

    def split(self, n: int, /) -> dict[int, int]:
        """The factorization of any ``n >= 1``, however long that takes."""

    def take_recent(self) -> list[int]:
        """The numbers asked about since the last call, or the latest thousand or so."""

    def factors(self, n: object, /) -> dict[int, int] | None: ...

    def primes(self, n: object, /) -> list[int] | None: ...

    def divisors(self, n: object, ascending: bool, most: int, /) -> list[int] | None:
        """As `divisors_of`, but None if there are more than ``most``."""

    def function(self, function: ArithmeticFunction, /) -> Callable[[object], int | None]: ...


class Lookups(NamedTuple):
    """Makes a backend's lookups, each with empty tables."""

    primes: Callable[[Review], PrimeLookup]
    factors: Callable[[Review], FactorLookup]


def divisors_of(factors: dict[int, int], ascending: bool) -> list[int]:
    """Ascending, or else with the exponent of the least prime changing fastest."""
    divisors = [1]
    for p, e in factors.items():
        last = divisors
        for _ in range(e):
            last = [d * p for d in last]
            divisors += last
    if ascending:
        divisors.sort()
    return divisors


def through_factors(
    lookup: FactorLookup, function: ArithmeticFunction
) -> Callable[[object], int | None]:
    factors, of_factors = lookup.factors, function.of_factors
    return lambda n: None if (found := factors(n)) is None else of_factors(found)
