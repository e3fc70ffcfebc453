"""What the kernel's blocks cost, in time and memory."""

from math import isqrt, log

from ..contract.block import Block, Kind, Method
from ..contract.costs import SMALL, Rates
from . import prime_costs


def _split(bits: int, proof: bool) -> float:
    return 10_000 * float(2 ** ((bits - 60) / 6.6))


SIGNS = Rates(
    call=2e5,
    integer=1.4,
    prime=6,
    strike=4,
    hit=1.5,
    arc=4,
    finish=_split,
    narrowest=2**22,
    small=2**20,
)
FACTORS = Rates(
    call=3e5, integer=80, prime=13, strike=30, hit=3, arc=4.5, finish=_split, narrowest=2**19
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
    return int(10.5 * density(block) * width) + (cells if has_lattice(block) else 0)


def has_lattice(block: Block) -> bool:
    return block.method == "helfgott" and block.bound < isqrt(block.b - 1)


def finishing(block: Block, rates: Rates) -> float:
    return rates.finishing(block.kind, block.b, block.proof, log(max(block.bound, 3)))


def density(block: Block) -> float:
    """The mean number of sieved primes above SMALL in a number, by Mertens's second theorem."""
    largest = isqrt(block.b) if has_lattice(block) else block.bound
    return log(log(largest) / log(SMALL)) + 0.005 if largest > SMALL else 0.0
