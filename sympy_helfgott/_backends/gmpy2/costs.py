"""What the blocks cost in Python."""

from ..contract.block import Kind
from ..contract.costs import Rates


def _test(bits: int, proof: bool) -> float:
    time = 9000 + 7000 * float((bits / 100) ** 2.3)
    return 3 * time if proof and 64 < bits <= 82 else time


def _split(bits: int, proof: bool) -> float:
    return 350_000 * float(2 ** ((min(bits, 400) - 60) / 7.7))


_PRIMES = Rates(
    call=2e5, integer=10, prime=320, strike=60, hit=1700, arc=10_000, finish=_test, narrowest=2**20
)
_SIGNS = Rates(
    call=2e5,
    integer=550,
    prime=350,
    strike=200,
    hit=2500,
    arc=10_000,
    finish=_split,
    narrowest=2**16,
)
_FACTORS = _SIGNS._replace(integer=4000, prime=700, strike=800, hit=3000, narrowest=2**14)


def rates(kind: Kind) -> Rates:
    return {"primes": _PRIMES, "factors": _FACTORS}.get(kind, _SIGNS)
