"""What a backend may offer for a list of unrelated numbers, which no sieve can help."""

from abc import ABC, abstractmethod
from collections.abc import Callable


class Factorer(ABC):
    """Factors with no planning."""

    @abstractmethod
    def factors(self, n: int, proof: bool, pulse: Callable[[], None]) -> list[int]:
        """The primes of any ``n > 1``, ascending and with repeats.

        Each is as sure as ``primality.is_prime(p, proof)``. A long search calls ``pulse`` often.
        """

    def lines(self, text: bytes, start: int) -> tuple[bytes, int]:
        """The lines of GNU ``factor`` for the first words from ``start`` on, and where it stopped.

        It stops at the end, or before a word that it cannot factor quickly and with certainty.
        Words lie between ASCII white space. Any thread may call it.
        """
        return b"", start
