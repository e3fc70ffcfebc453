"""What a backend may offer for single numbers, where planning would cost more than the answer."""

from typing import Protocol

from .pieces import Factors


class SingleNumbers(Protocol):
    """Answers on the caller's thread, as sure as ``"partial"`` without a proof."""

    tests_below: int
    splits_below: int  # so quickly that Ctrl-C need not enter

    def few_primes(self, a: int, b: int) -> list[int]:
        """The primes of a narrow ``[a, b)``, where ``1 <= a < b <= tests_below``."""

    def few_factors(self, a: int, b: int) -> Factors:
        """The factorizations of a narrow ``[a, b)``, where ``1 <= a < b <= splits_below``."""
