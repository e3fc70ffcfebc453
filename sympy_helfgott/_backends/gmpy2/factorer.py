"""Unrelated numbers, split one at a time on gmpy2."""

from collections.abc import Callable

from ..contract.factorer import Factorer
from ..contract.pieces import with_repeats
from .splitting import split


class Gmpy2Factorer(Factorer):
    def factors(self, n: int, proof: bool, pulse: Callable[[], None]) -> list[int]:
        return with_repeats(split(n, proof, pulse))
