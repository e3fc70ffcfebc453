"""The order that the engine hands to a backend."""

from collections.abc import Callable
from typing import Literal, NamedTuple

Kind = Literal["primes", "factors", "mobius", "liouville"]
Method = Literal["helfgott", "classical", "partial"]

# Receives the share of the current block that is done, from 0 to 1.
Tick = Callable[[float], None]


class SympyOptions(NamedTuple):
    """The arguments of ``factorint`` that steer its search and change no result."""

    use_trial: bool = True
    use_rho: bool = True
    use_pm1: bool = True
    use_ecm: bool = True
    verbose: bool = False


class Block(NamedTuple):
    """Sieve ``[a, b)``, where ``1 <= a < b``, by every prime up to ``bound``, then finish.

    ``classical`` does nothing more: what is left of a number counts as one prime. The bound is
    ``isqrt(b - 1)``, or less for factors under ``limit=``.

    ``helfgott`` finds the divisors above the bound by Diophantine approximation. Either the bound
    reaches ``isqrt(b - 1)``, or ``bound >= 64``, ``bound**3 >= 2 * b`` and ``b <= 2 * a``.

    ``partial`` tests or splits what is left, by Baillie–PSW. With ``proof``, whatever it calls
    prime below ``primality.DETERMINISTIC_BELOW`` has passed the 13 bases; the caller proves the
    larger ones.

    With a ``step`` only ``range(a, b, step)`` is wanted, and ``b - 1`` is its last term. A
    ``sparse`` block sieves those terms alone; any other sieves every integer, and is thinned.

    With a ``min_gap``, ``partial`` may leave out primes: any but the first and the last, as long as
    the gaps of at least that length stay as they are, and no more appear.
    """

    kind: Kind
    a: int
    b: int
    method: Method
    bound: int
    proof: bool = False
    sympy_options: SympyOptions = SympyOptions()
    step: int = 1
    sparse: bool = False
    min_gap: int = 1

    @property
    def terms(self) -> range:
        return range(self.a, self.b, self.step)

    @property
    def width(self) -> int:
        """The number of terms."""
        return (self.b - self.a - 1) // self.step + 1
