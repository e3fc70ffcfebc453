"""What the kernel's blocks cost, in time and memory."""

from math import isqrt, log

from ..contract.block import Block, Kind, Method
from ..contract.costs import SMALL, Rates, cube_root, least_lattice_bound
from . import prime_costs

# Nanoseconds: beside `strike`, for a prime that adds to cells outside the cache; and to start the
# cells by which a block of factors knows what the lattice may split.
CELL_STRIKE, _CELLS_CALL, _CELLS_INTEGER = 3.5, 1e5, 2
_DISTANT_HIT, _CACHED_BITS = 0.4, 2**25  # beside `hit`, for each integer of a block beyond so many
_WIDE_ARC = 0.9  # beside `arc`, in lanes of 64 bits
CACHED_CELLS = 120 * 2**10  # as in sign_cells.hpp: enough for the primes up to a quarter of this
NEAR_CELLS = 6 * 2**20  # what the last level of cache should hold
LONGEST_SPAN = 2**25  # and the same in bits
_MOST_PARTS = 8  # of a block, each of which lists the primes of the cells again


class _SignRates(Rates):
    """The primes up to the cube root strike cells, and the larger ones only bits."""

    def seconds(self, block: Block) -> float:
        return super().seconds(block) + CELL_STRIKE * _distant(block) * (block.b - block.a) * 1e-9

    def lattice(self, width: int, b: int) -> float:
        wide = _WIDE_ARC * cube_root(b) if width > prime_costs.NARROW_LANES else 0
        return super().lattice(width, b) + wide + _DISTANT_HIT * max(0, width - _CACHED_BITS)


class _FactorRates(Rates):
    def seconds(self, block: Block) -> float:
        cells = _CELLS_CALL + _CELLS_INTEGER * (block.b - block.a) if has_lattice(block) else 0
        return super().seconds(block) + cells * 1e-9


def _split(bits: int, proof: bool) -> float:
    return 4700 * float(2 ** ((bits - 60) / 7.7))


SIGNS = _SignRates(
    call=2e5,
    integer=0.7,
    prime=3.3,
    strike=1.2,
    hit=0.5,
    arc=3.4,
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
    factored = block.kind == "factors" or block.method == "partial"
    records = int(10.8 * density(block) * width) if factored else 0
    if factored and not has_lattice(block):
        return records
    return records + 3 * width // 8 + 2 * cell_count(block)


def narrowest_signs(block: Block) -> int:
    """The primes up to the square root are listed for each block, and should strike it often."""
    return max(SIGNS.narrowest, min(LONGEST_SPAN, 32 * isqrt(block.b)))


def cell_count(block: Block) -> int:
    """How many cells a block of signs holds at a time."""
    width, bound = block.b - block.a, _cell_bound(block)
    if bound <= CACHED_CELLS // 4:
        return min(width, CACHED_CELLS)
    return min(width, max(NEAR_CELLS, min(bound // 2, width // _MOST_PARTS)))


def cell_time(block: Block) -> float:
    """Nanoseconds for each integer, to sieve by the primes of the cells."""
    return SIGNS.integer + (SIGNS.strike + CELL_STRIKE) * _distant(block)


def _cell_bound(block: Block) -> int:
    """B as the kernel chooses it, or a little more."""
    if block.b > 2 * block.a:
        return block.bound
    return min(block.bound, least_lattice_bound(block.b) + 1)


def _distant(block: Block) -> float:
    """The strikes on a cell by primes too large for a segment in cache."""
    return max(0.0, log(max(log(2 * block.b) / 3, 1) / log(SIGNS.small)))


def has_lattice(block: Block) -> bool:
    return block.method == "helfgott" and block.bound < isqrt(block.b - 1)


def finishing(block: Block, rates: Rates) -> float:
    return rates.finishing(block.kind, block.b, block.proof, log(max(block.bound, 3)))


def density(block: Block) -> float:
    """The mean number of sieved primes above SMALL in a number, by Mertens's second theorem."""
    largest = isqrt(block.b) if has_lattice(block) else block.bound
    return log(log(largest) / log(SMALL)) + 0.005 if largest > SMALL else 0.0
