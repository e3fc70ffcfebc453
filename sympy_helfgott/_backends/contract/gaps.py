"""The gaps between the primes of a stretch, in a form that joins with the next stretch's."""

from collections.abc import Iterable
from itertools import pairwise
from math import log
from typing import NamedTuple

from .block import Block
from .costs import Rates

_SKIPPING_PRICE = 1.2  # of a test that is made in a walk, against one of a whole batch


class Gaps(NamedTuple):
    first_prime: int
    last_prime: int
    lengths: dict[int, tuple[int, int]]  # for each gap, how often it occurs and its first p


def joined(stretches: Iterable[Gaps | None]) -> Gaps | None:
    """The gaps of consecutive stretches, where None stands for one that has no prime."""
    lengths: dict[int, tuple[int, int]] = {}

    def add(gap: int, count: int, p: int) -> None:
        earlier, first = lengths.get(gap, (0, p))
        lengths[gap] = earlier + count, first

    whole = None
    for stretch in filter(None, stretches):
        if whole:
            add(stretch.first_prime - whole.last_prime, 1, whole.last_prime)
        for gap, (count, p) in stretch.lengths.items():
            add(gap, count, p)
        whole = Gaps((whole or stretch).first_prime, stretch.last_prime, lengths)
    return whole


def gaps_of(primes: list[int]) -> Gaps | None:
    lengths: dict[int, tuple[int, int]] = {}
    for p, q in pairwise(primes):
        count, first = lengths.get(q - p, (0, p))
        lengths[q - p] = count + 1, first
    return Gaps(primes[0], primes[-1], lengths) if primes else None


def tested_share(min_gap: int, b: int) -> float:
    """The work of tests that skip ahead, against testing all: one prime for each jump."""
    mean_gap = log(b)
    return _SKIPPING_PRICE * mean_gap / max(min_gap - mean_gap, mean_gap / 2)


def skipping(rates: Rates, block: Block) -> Rates:
    """The rates of a block, given those that hold if it has no ``min_gap``."""
    if block.min_gap == 1:
        return rates
    share = tested_share(block.min_gap, block.b)
    return rates._replace(finish=lambda bits, proof: share * rates.finish(bits, proof))
