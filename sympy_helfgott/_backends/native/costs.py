"""What the kernel's blocks cost, in time and memory."""

from math import isqrt, log

from ..contract.block import Block, Kind, Method
from ..contract.costs import SMALL, Rates
from . import prime_costs

# Nanoseconds: beside `strike`, for a prime that adds to cells outside the cache; and to start the
# cells by which a block of factors knows what the lattice may split.
_CELL_STRIKE, _CELLS_CALL, _CELLS_INTEGER = 3.5, 1e5, 2


class _SignRates(Rates):
    """The primes up to the cube root strike cells, and the larger ones only bits."""

    def seconds(self, block: Block) -> float:
        distant = max(0.0, log(max(log(2 * block.b) / 3, 1) / log(self.small)))
        return super().seconds(block) + _CELL_STRIKE * distant * (block.b - block.a) * 1e-9


class _FactorRates(Rates):
    def seconds(self, block: Block) -> float:
        cells = _CELLS_CALL + _CELLS_INTEGER * (block.b - block.a) if has_lattice(block) else 0
        return super().seconds(block) + cells * 1e-9


def _split(bits: int, proof: bool) -> float:
    return 4700 * float(2 ** ((bits - 60) / 7.7))


SIGNS = _SignRates(
    call=2e5,
    integer=1,
    prime=3.5,
    strike=1.3,
    hit=0.6,
    arc=4.3,
    finish=_split,
    narrowest=2**22,
    small=2**15,
)
# The sieve takes 13 for an integer. Reading it takes from 5, into an array, to 200, as a dict.
FACTORS = _FactorRates(
    call=2e5, integer=50, prime=3.5, strike=25, hit=2.5, arc=5, finish=_split, narrowest=2**19
)


def rates(kind: Kind, method: Method) -> Rates:
    if kind == "primes":
        return prime_costs.PRIMES
    return FACTORS if kind == "factors" or method == "partial" else SIGNS


def memory(block: Block) -> int:
    width = block.b - block.a
    if block.kind == "primes":
        return prime_costs.memory(block)
    cells = 2 * width + width // 8
    if block.kind != "factors" and block.method != "partial":
        return cells
    return int(10.8 * density(block) * width) + (cells if has_lattice(block) else 0)


def has_lattice(block: Block) -> bool:
    return block.method == "helfgott" and block.bound < isqrt(block.b - 1)


def finishing(block: Block, rates: Rates) -> float:
    return rates.finishing(block.kind, block.b, block.proof, log(max(block.bound, 3)))


def density(block: Block) -> float:
    """The mean number of sieved primes above SMALL in a number, by Mertens's second theorem."""
    largest = isqrt(block.b) if has_lattice(block) else block.bound
    return log(log(largest) / log(SMALL)) + 0.005 if largest > SMALL else 0.0
