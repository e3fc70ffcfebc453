"""The gaps between the primes of a stretch, in a form that joins with the next stretch's."""

from collections.abc import Iterable
from typing import NamedTuple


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
