"""The ``native`` backend past 2^120, where only ``partial`` goes on, and ``limit=``."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ..contract.backend import Backend
from ..contract.block import Block, Kind, Method
from ..contract.costs import Rates
from ..contract.counting import Counter
from ..contract.forms import FormSieve
from ..contract.pieces import Factors, Primes, Signs
from ..contract.progressions import TermByTerm
from ..contract.thread_pool import ThreadPool
from ..gmpy2.backend import Gmpy2Backend
from . import wide_costs, wide_primes

# A higher bound would save nothing beside the curves, and could part two close factors.
_FACTOR_BOUND = 1024
_FACTOR_BYTES = 3000  # for each integer: two blocks of dicts, and the state of a search


class WideBackend(Backend):
    name = "native"
    threaded = True
    skips_ahead = True

    def __init__(self, narrow: Backend) -> None:
        self._narrow, self.description = narrow, narrow.description

    @cached_property
    def in_python(self) -> Backend:
        return Gmpy2Backend()  # not before it is needed, as gmpy2 is slow to load

    def prepare_thread(self) -> None:
        self._narrow.prepare_thread()

    def counter(self) -> Counter | None:
        return self._narrow.counter()

    def form_sieve(self) -> FormSieve:
        return self._narrow.form_sieve()

    def progressions(self, method: Method) -> TermByTerm:
        return _SplitTerms(self) if method == "partial" else self.in_python.progressions(method)

    def rates(self, kind: Kind, method: Method) -> Rates:
        return wide_costs.PRIMES if kind == "primes" else wide_costs.FACTORS

    def block(self, kind: Kind, a: int, b: int, method: Method, proof: bool) -> Block:
        if kind == "primes":
            return self.skipping_block(a, b, 1, proof)
        return Block(kind, a, b, method, _FACTOR_BOUND, proof)

    def skipping_block(self, a: int, b: int, min_gap: int, proof: bool) -> Block:
        block = Block("primes", a, b, "partial", 0, proof, min_gap=min_gap)
        rates = wide_costs.prime_rates(block)
        return block._replace(bound=rates.best_bound("primes", a, b, "partial", proof))

    def seconds(self, block: Block) -> float:
        if block.kind == "primes":
            return wide_costs.prime_rates(block).seconds(block)
        return super().seconds(block)

    def memory(self, block: Block) -> int:
        width = block.b - block.a
        if block.kind == "primes":
            return width // 2 + 1
        return _FACTOR_BYTES * width if block.method == "partial" else self.in_python.memory(block)

    def _sieve_primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]:
        return wide_primes.sieve_primes(block, pool)

    def _sieve_factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        from .wide_factors import sieve_factors

        return sieve_factors(self.in_python, block, pool)

    def _sieve_signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        from .wide_factors import sieve_signs

        return sieve_signs(self.in_python, block, pool)


class _SplitTerms(TermByTerm):
    """The terms of a progression are split just as consecutive integers are."""

    narrowest = 1

    def memory(self, block: Block) -> int:
        return _FACTOR_BYTES * block.width

    def factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        return self._backend._sieve_factors(block, pool)

    def signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        return self._backend._sieve_signs(block, pool)
