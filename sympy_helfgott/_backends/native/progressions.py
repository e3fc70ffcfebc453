"""Runs the kernel's sieve of a progression on one sparse block."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from math import gcd, log
from typing import TYPE_CHECKING, TypeVar

from ... import _kernel
from ..contract.block import Block, Kind
from ..contract.costs import SMALL, Rates
from ..contract.pieces import Factors, Primes, Signs
from ..contract.progressions import SievedTerms
from ..contract.slices import PrimeList
from ..contract.thread_pool import ThreadPool
from .costs import finishing
from .pieces import NativeFactors, NativeSigns
from .tasks import Stages

if TYPE_CHECKING:
    from ..._kernel.interface import ProgressionBlock

T = TypeVar("T")

_TERM_BYTES = 256  # of scratch, while a term is being read
_RECORD_BYTES = 10.5
_TERM_TIMES = {"primes": 5, "factors": 70}  # nanoseconds
_SIGN_TIME = 20


class NativeProgressions(SievedTerms):
    def rates(self, kind: Kind) -> Rates:
        dense = self._backend.rates("primes" if kind == "primes" else "factors", "partial")
        each = _TERM_TIMES.get(kind, _SIGN_TIME)
        return Rates(call=2e5, integer=each, prime=50, strike=15, hit=0, arc=0, finish=dense.finish)

    def memory(self, block: Block) -> int:
        # Primes and signs are all read at once, and a dense run of primes is a third of the terms.
        held = {"primes": 16, "factors": 0}.get(block.kind, 1)
        return int((_RECORD_BYTES * _density(block) + held) * block.width)

    def primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]:
        def read(sieved: ProgressionBlock, lo: int, hi: int) -> Primes:
            terms = block.terms[lo:hi]
            return PrimeList(terms[0], terms[-1] + 1, sieved.primes(lo, hi, block.proof))

        return self._read(block, pool, read, at_once=None)

    def factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        def read(sieved: ProgressionBlock, lo: int, hi: int) -> Factors:
            table = sieved.table(lo, hi, block.method == "partial", block.proof)
            return NativeFactors(table, block.terms[lo], block.terms[lo] + hi - lo)

        return self._read(block, pool, read, at_once=pool.threads)

    def signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        def read(sieved: ProgressionBlock, lo: int, hi: int) -> Signs:
            signs = sieved.signs(lo, hi, block.kind == "mobius", block.proof)
            return NativeSigns(_kernel.load(), block.terms[lo], signs)

        return self._read(block, pool, read, at_once=None)

    def _read(
        self,
        block: Block,
        pool: ThreadPool,
        read: Callable[[ProgressionBlock, int, int], T],
        at_once: int | None,
    ) -> Iterator[T]:
        """Sieve by the large primes, and read so many spans at a time, or else all of them."""
        rates = self.rates_of(block)
        stages = Stages(self.window(block), rates, pool)
        sieved = _kernel.load().ProgressionBlock(
            block.a, block.step, block.width, block.bound, _density(block)
        )
        pool.run(sieved.sieve_large, stages.over_primes(sieved.CHUNK + 1))
        each = rates.integer + (finishing(block, rates) if block.method == "partial" else 0)
        span = min(stages.span(each, block.width), pool.scratch // _TERM_BYTES, sieved.CHUNK)
        # A power of two, so that no span straddles two of the kernel's chunks.
        tasks = stages.over_integers(each, 1 << span.bit_length() - 1)

        def next_pieces() -> list[T]:
            return pool.run(lambda lo, hi: read(sieved, lo, hi), islice(tasks, at_once))

        if at_once is None:
            return iter(next_pieces())
        return (piece for pieces in iter(next_pieces, []) for piece in pieces)


def _density(block: Block) -> float:
    """The mean number of sieving primes above SMALL in a term, at most."""
    if block.bound <= SMALL:
        return 0.0
    common = int(log(gcd(block.a, block.step), SMALL))  # these divide every term
    return log(log(block.bound) / log(SMALL)) + 0.005 + common
