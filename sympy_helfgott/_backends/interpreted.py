"""The ``gmpy2`` backend: the paper's algorithms in Python, for numbers of any size."""

from collections.abc import Iterator
from functools import cached_property

from . import flint
from .base import Backend
from .block import Block, Kind, Method
from .costs import Rates
from .crew import Crew
from .pieces import FactorDicts, Factors, PrimeFlags, Primes, Signs


def _test(bits: int, proof: bool) -> float:
    time = 9000 + 7000 * float((bits / 100) ** 2.3)
    return 3 * time if proof and 64 < bits <= 82 else time


def _split(bits: int, proof: bool) -> float:
    return 350_000 * float(2 ** ((min(bits, 400) - 60) / 7.7))


_PRIMES = Rates(
    call=2e5, integer=10, prime=320, strike=60, hit=1700, arc=10_000, finish=_test, roomy=2**20
)
_SIGNS = Rates(
    call=2e5, integer=550, prime=350, strike=200, hit=2500, arc=10_000, finish=_split, roomy=2**16
)
_FACTORS = _SIGNS._replace(integer=4000, prime=700, strike=800, hit=3000, roomy=2**14)


class Gmpy2Backend(Backend):
    name = "gmpy2"

    def __init__(self) -> None:
        from . import gmpy2_sieves  # not at import, as gmpy2 is slow to load

        self._sieves = gmpy2_sieves

    @cached_property
    def description(self) -> str:  # type: ignore[override]
        summary = "the paper's algorithms in Python, for numbers of any size"
        return "; ".join(filter(None, [summary, flint.complaint()]))

    def rates(self, kind: Kind, method: Method) -> Rates:
        return {"primes": _PRIMES, "factors": _FACTORS}.get(kind, _SIGNS)

    def memory(self, block: Block) -> int:
        listed = block.kind == "factors" or (block.kind != "primes" and self._owes_proof(block))
        # Twice what a block takes, as the one before it may still be held.
        per_integer = 8 if block.kind == "primes" else 700 if listed else 100
        return per_integer * (block.b - block.a)

    def _sieve_primes(self, block: Block, crew: Crew) -> Iterator[Primes]:
        return PrimeFlags.cut(block.a, self._sieves.prime_flags(block, crew.tick), crew.scratch)

    def _sieve_factors(self, block: Block, crew: Crew) -> Iterator[Factors]:
        return iter([FactorDicts(block.a, self._sieves.factors(block, crew.tick))])

    def _sieve_signs(self, block: Block, crew: Crew) -> Iterator[Signs]:
        return iter([Signs(block.a, self._sieves.signs(block, crew.tick).tobytes())])
