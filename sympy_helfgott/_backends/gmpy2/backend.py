"""The ``gmpy2`` backend: the paper's algorithms in Python, for numbers of any size."""

from collections.abc import Iterator
from functools import cached_property

from ..contract import flint
from ..contract.backend import Backend
from ..contract.block import Block, Kind, Method
from ..contract.costs import Rates
from ..contract.counting import Counter
from ..contract.factorer import Factorer
from ..contract.forms import FormSieve
from ..contract.lookups import Lookups
from ..contract.pieces import FactorDicts, Factors, PrimeFlags, Primes, Signs
from ..contract.progressions import TermByTerm
from ..contract.thread_pool import ThreadPool
from . import costs
from .forms import Gmpy2FormSieve


class Gmpy2Backend(Backend):
    name = "gmpy2"
    skips_ahead = True

    def __init__(self) -> None:
        from . import counting, sieves  # not at import, as gmpy2 is slow to load

        self._sieves = sieves
        self._counter = counting.PlainCounter()

    @cached_property
    def description(self) -> str:  # type: ignore[override]
        summary = "the paper's algorithms in Python, for numbers of any size"
        return "; ".join(filter(None, [summary, flint.complaint()]))

    def counter(self) -> Counter:
        return self._counter

    def lookups(self) -> Lookups:
        from .lookups import Gmpy2FactorLookup, Gmpy2PrimeLookup

        return Lookups(Gmpy2PrimeLookup, Gmpy2FactorLookup)

    def factorer(self) -> Factorer:
        from .factorer import Gmpy2Factorer

        return Gmpy2Factorer()

    def progressions(self, method: Method) -> TermByTerm:
        from .progressions import Gmpy2Progressions

        return TermByTerm(self) if method == "helfgott" else Gmpy2Progressions(self)

    def form_sieve(self) -> FormSieve:
        return Gmpy2FormSieve()

    def rates(self, kind: Kind, method: Method) -> Rates:
        return costs.rates(kind)

    def memory(self, block: Block) -> int:
        listed = block.kind == "factors" or (block.kind != "primes" and self._owes_proof(block))
        # Twice what a block takes, as the one before it may still be held.
        per_integer = 8 if block.kind == "primes" else 700 if listed else 100
        return per_integer * (block.b - block.a)

    def _sieve_primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]:
        return PrimeFlags.cut(block.a, self._sieves.prime_flags(block, pool.tick), pool.scratch)

    def _sieve_factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        return iter([FactorDicts(block.a, self._sieves.factors(block, pool.tick))])

    def _sieve_signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        return iter([Signs(block.a, self._sieves.signs(block, pool.tick).tobytes())])
