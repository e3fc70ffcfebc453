"""The ``gmpy2`` backend: the paper's algorithms in Python, for numbers of any size."""

from collections.abc import Iterator

from .base import Backend
from .block import Block, Kind, Method
from .costs import Rates
from .crew import Crew
from .pieces import FactorDicts, Factors, PrimeFlags, Primes, Signs


def _test(bits: int, proof: bool) -> float:
    return (4000 + 12000 * float((bits / 100) ** 2.3)) * (3 if proof and bits > 64 else 1)


def _split(bits: int, proof: bool) -> float:
    return 40_000 * float(2 ** (min(bits, 400) / 9 - 6)) + 2 * _test(bits, proof)


_PRIMES = Rates(call=30_000, integer=25, prime=250, strike=5, hit=900, arc=9000, finish=_test)
_SIGNS = Rates(call=50_000, integer=700, prime=300, strike=300, hit=900, arc=9000, finish=_split)
_FACTORS = _SIGNS._replace(integer=3000, strike=600)


class Gmpy2Backend(Backend):
    name = "gmpy2"
    description = "the paper's algorithms in Python, for numbers of any size"

    def __init__(self) -> None:
        from . import gmpy2_sieves  # not at import, as gmpy2 is slow to load

        self._sieves = gmpy2_sieves

    def rates(self, kind: Kind, method: Method) -> Rates:
        return {"primes": _PRIMES, "factors": _FACTORS}.get(kind, _SIGNS)

    def memory(self, block: Block) -> int:
        listed = block.kind == "factors" or (block.kind != "primes" and self._owes_proof(block))
        per_integer = 4 if block.kind == "primes" else 700 if listed else 100
        return per_integer * (block.b - block.a)

    def _sieve_primes(self, block: Block, crew: Crew) -> Iterator[Primes]:
        return PrimeFlags.cut(block.a, self._sieves.prime_flags(block, crew.tick), crew.scratch)

    def _sieve_factors(self, block: Block, crew: Crew) -> Iterator[Factors]:
        return iter([FactorDicts(block.a, self._sieves.factors(block, crew.tick))])

    def _sieve_signs(self, block: Block, crew: Crew) -> Iterator[Signs]:
        return iter([Signs(block.a, self._sieves.signs(block, crew.tick).tobytes())])
