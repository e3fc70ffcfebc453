"""The sieve for linear forms, which serves tuplets, chains and the primes of a progression.

A wheel W leaves only the residues at which no form vanishes. Each is a *row* of terms r + jW, which
is sieved by every form. What is left is tested, unless the sieve reached the square root.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from math import isqrt
from time import monotonic
from typing import ClassVar, NamedTuple

from .form_costs import FormRates, Forms, Layout, cheapest_layout, shape_of
from .pieces import Primes
from .slices import PrimeList
from .thread_pool import ThreadPool

_HAND_OVER_SECONDS = 0.02  # a find waits no longer than this for company


class FormBlock(NamedTuple):
    """The n of ``range(a, b, step)``, which is not empty, at which each m·n + c is prime.

    The sieve runs up to ``bound``. ``proof`` means what it does in a `Block` of ``partial``.
    """

    forms: Forms
    a: int
    b: int
    step: int = 1
    bound: int = 1
    proof: bool = False

    @property
    def width(self) -> int:
        return (self.b - self.a - 1) // self.step + 1

    @property
    def firsts(self) -> list[int]:
        return [m * self.a + c for m, c in self.forms]

    @property
    def lasts(self) -> list[int]:
        last = self.a + (self.width - 1) * self.step
        return [m * last + c for m, c in self.forms]

    @property
    def root(self) -> int:
        """The bound that leaves nothing to test, or some bound beyond every sieve's reach."""
        return isqrt(min(max(1, *self.lasts), 2**62))


def first_above(forms: Forms, value: int) -> int:
    """The least n at which every form is greater than this."""
    return max((value - c) // m + 1 for m, c in forms)


class FormSieve(ABC):
    """A backend's way with forms. Its pieces hold the n that it finds, in ascending order.

    Each piece has the ``a`` and ``b`` of the whole block.
    """

    rates: ClassVar[FormRates]

    @abstractmethod
    def _sieve(self, block: FormBlock, layout: Layout, pool: ThreadPool) -> Iterator[Primes]:
        """Do a block whose values are all above its bound."""

    def layout(self, block: FormBlock, bound: int | None, scratch: int = 2**20) -> Layout:
        """The cheapest wheel for this bound, or with None the cheapest bound too."""
        shape = shape_of(block.forms, block.step, block.a % block.step)
        bits = tuple(max(2, value).bit_length() for value in block.lasts)
        return cheapest_layout(
            self.rates, shape, block.width, bits, block.proof, block.root, bound, scratch
        )

    def sieve(self, block: FormBlock, pool: ThreadPool) -> Iterator[Primes]:
        """Do the eager work now, and leave the tests in Python until a piece is asked for.

        A sieving prime would strike itself out. So the terms with a value up to the bound make a
        block of their own, whose bound is lower. That ends with the values below 2.
        """
        block = block._replace(
            forms=tuple(sorted(block.forms, key=lambda f: f[0] * block.a + f[1]))
        )
        low = max(0, -((block.a - first_above(block.forms, block.bound)) // block.step))
        start = block.a + low * block.step
        parts = []
        if low and block.bound > 1:
            head = block._replace(b=min(start, block.b), bound=isqrt(block.bound))
            parts.append(self.sieve(head, ThreadPool(1, pool.scratch, lambda _: pool.tick(0.0))))
        if start < block.b:
            rest = block._replace(a=start)
            parts.append(self._sieve(rest, self.layout(rest, rest.bound, pool.scratch), pool))
        return (piece for part in parts for piece in part)


def tested(
    block: FormBlock,
    candidates: Iterable[int],
    is_prime: Callable[[int], bool],
    tick: Callable[[int], None],
) -> Iterator[Primes]:
    """The candidates at which every form passes, handed over soon after they are found."""
    found: list[int] = []
    due = monotonic() + _HAND_OVER_SECONDS
    for n in candidates:
        for m, c in block.forms:
            if not is_prime(m * n + c):
                break
        else:
            found.append(n)
        if monotonic() >= due:
            tick(n)
            if found:
                yield PrimeList(block.a, block.b, found)
            found, due = [], monotonic() + _HAND_OVER_SECONDS
    yield PrimeList(block.a, block.b, found)


def ticker(block: FormBlock, layout: Layout, pool: ThreadPool) -> Callable[[int], None]:
    """Reports that the tests in Python have reached an n."""
    eager = layout.eager / layout.seconds
    return lambda n: pool.tick(eager + (1 - eager) * ((n - block.a) / (block.b - block.a)))
