"""The cost model. docs/performance.md explains it; each backend supplies its measured rates.

With B the classical bound, a block of H integers near n takes

    call + integer·H + prime·B/ln B + strike·H·ln(ln B / ln small)

and then ln(√n/B)·(hit·H + arc·n^(1/3)) for ``helfgott``, or H·finish for ``partial``.
"""

from collections.abc import Callable
from math import isqrt, log
from typing import NamedTuple

from .block import Block, Kind, Method

SMALL = 2**14
HIGHEST_BOUND = 2**50 - 1  # the kernel divides by sieving primes in doubles
_NANOSECOND = 1e-9
_SURVIVORS = 0.5615  # e^-γ: this many integers in ln B have no prime factor up to B (Mertens)
# One more unit of ln B saves this share of the time to split a number of up to so many bits. A
# larger number gains no more: its time goes on factors that no sieve would reach.
_SPLIT_RELIEF, _RELIEVED_BITS = 0.09, 60


class Rates(NamedTuple):
    """Nanoseconds on one thread, for one kind of block."""

    call: float
    integer: float
    prime: float
    strike: float
    hit: float
    arc: float
    # From the bit length and `proof`: the time to test one survivor of a sieve for primes, or to
    # split what a sieve to SMALL leaves of one integer.
    finish: Callable[[int, bool], float]
    # In a narrower block than this the small primes are set up too often for these rates to hold.
    narrowest: int = 1
    small: int = SMALL  # sieving by the primes up to here is part of the cost per integer

    def seconds(self, block: Block) -> float:
        width, ln_bound = block.b - block.a, log(max(block.bound, 3))
        time = self.call + self.integer * width + self.prime * block.bound / ln_bound
        time += self.strike * width * max(0.0, log(ln_bound / log(self.small)))
        if block.method == "helfgott":
            time += self.lattice(width, block.b) * max(0.0, log(block.b) / 2 - ln_bound)
        elif block.method == "partial":
            time += width * self.finishing(block.kind, block.b, block.proof, ln_bound)
        return time * _NANOSECOND

    def lattice(self, width: int, b: int) -> float:
        """The time of the Diophantine stage for each unit of ln m."""
        return self.hit * width + self.arc * cube_root(b)

    def finishing(self, kind: Kind, b: int, proof: bool, ln_bound: float) -> float:
        """The time of the last stage of ``partial``, for each integer of the block."""
        each = self.finish((b - 1).bit_length(), proof)
        if kind == "primes":
            return each * _SURVIVORS / ln_bound
        return each - self._relieved(b, proof, log(SMALL)) + self._relieved(b, proof, ln_bound)

    def _relieved(self, b: int, proof: bool, ln_bound: float) -> float:
        """The part of the time to split a number that a higher bound shortens."""
        each = self.finish(min((b - 1).bit_length(), _RELIEVED_BITS), proof)
        return each * float((1 - _SPLIT_RELIEF) ** (ln_bound - log(SMALL)))

    def best_bound(self, kind: Kind, a: int, b: int, method: Method, proof: bool) -> int:
        """The B at which one more sieving prime costs what it saves in the last stage."""
        root, width = isqrt(b - 1), b - a
        if method == "classical" or (method == "helfgott" and b > 2 * a):
            return root
        least = least_lattice_bound(b) if method == "helfgott" else 256
        bound = float(max(width, least))
        for _ in range(2):  # B depends on itself only through ln B
            ln_bound = log(bound)
            if method == "helfgott":
                saved = self.lattice(width, b)
            elif kind == "primes":
                saved = width * self.finishing(kind, b, proof, ln_bound) / ln_bound
            else:
                saved = width * self._relieved(b, proof, ln_bound) * _SPLIT_RELIEF
            bound = max(least, (saved * ln_bound - self.strike * width) / self.prime)
        return min(root, int(min(bound, HIGHEST_BOUND)))


def least_lattice_bound(b: int) -> int:
    """A bound that Block allows for ``helfgott``; 1.26 is just above the cube root of 2."""
    return int(1.26 * cube_root(b)) + 64


def cube_root(n: int) -> float:
    return float(n ** (1 / 3))
