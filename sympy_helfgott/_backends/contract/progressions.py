"""How a backend does a sparse block: at a cost that follows its terms, not its interval."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from math import isqrt
from typing import TYPE_CHECKING

from .block import Block, Kind, Method
from .costs import HIGHEST_BOUND, Rates, cube_root
from .pieces import FactorDicts, Factors, Primes, Signs, each_dict
from .slices import PrimeList
from .thread_pool import ThreadPool

if TYPE_CHECKING:
    from .backend import Backend

_SIGNS = ("mobius", "liouville")


class TermByTerm:
    """Makes a block of each term, which any backend can do by any of its methods."""

    narrowest = 2**8

    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def bound(self, block: Block) -> int:
        """The best bound for a block, whatever bound it has."""
        return self._backend.block(
            block.kind, block.b - 1, block.b, block.method, block.proof
        ).bound

    def seconds(self, block: Block) -> float:
        return block.width * self._backend.seconds(self._alone(block, block.b - 1))

    def memory(self, block: Block) -> int:
        return block.width * {"primes": 16, "factors": 700}.get(block.kind, 700 * block.proof + 4)

    def primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]:
        found = [
            one.a
            for one, quiet in self._each(block, pool)
            if any(piece.count() for piece in self._backend._sieve_primes(one, quiet))
        ]
        return iter([PrimeList(block.a, block.b, found)])

    def factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        pieces = (p for one in self._each(block, pool) for p in self._backend._sieve_factors(*one))
        return iter([FactorDicts(block.a, list(each_dict(pieces)))])

    def signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        pieces = (p for one in self._each(block, pool) for p in self._backend._sieve_signs(*one))
        return iter([Signs(block.a, bytes(sign for piece in pieces for sign in piece.signs))])

    def _each(self, block: Block, pool: ThreadPool) -> Iterator[tuple[Block, ThreadPool]]:
        for done, n in enumerate(block.terms):
            pool.tick(done / block.width)
            yield self._alone(block, n), ThreadPool(1, pool.scratch)

    def _alone(self, block: Block, n: int) -> Block:
        one = block._replace(a=n, b=n + 1, step=1, sparse=False)
        return one._replace(
            bound=self.bound(one) if block.method == "helfgott" else min(block.bound, isqrt(n))
        )

    def block(self, kind: Kind, a: int, b: int, step: int, method: Method, proof: bool) -> Block:
        block = Block(kind, a, b, method, 0, proof, step=step, sparse=True)
        return block._replace(bound=self.bound(block))


class SievedTerms(TermByTerm):
    """The costs of a sieve of the terms, which are those of a window of as many integers.

    It serves ``classical`` and ``partial``. The Diophantine stage needs consecutive integers.
    """

    narrowest = 2**15

    @abstractmethod
    def rates(self, kind: Kind) -> Rates: ...

    def bound(self, block: Block) -> int:
        a, b = block.b - block.width, block.b
        bounds = [self.rates(block.kind).best_bound(block.kind, a, b, block.method, block.proof)]
        if block.method == "partial" and block.kind in _SIGNS and b < HIGHEST_BOUND**3 // 2:
            bounds.append(min(isqrt(b - 1), int(cube_root(b) * (1 + 1e-9)) + 1))
        return min(bounds, key=lambda bound: self.seconds(block._replace(bound=bound)))

    def seconds(self, block: Block) -> float:
        return self.rates_of(block).seconds(self.window(block))

    def window(self, block: Block) -> Block:
        return block._replace(a=block.b - block.width, step=1, sparse=False)

    def rates_of(self, block: Block) -> Rates:
        rates = self.rates(block.kind)
        if block.kind in _SIGNS and (block.bound + 1) ** 3 >= block.b:
            # What is left is p, p² or pq, so one test gives its sign.
            return rates._replace(finish=self.rates("primes").finish)
        return rates
