"""Primality of single numbers: how sure each answer is, and where proof ends."""

from collections.abc import Callable
from functools import cache

from . import flint

# The least composite that is a strong probable prime to the first 13 prime bases
# (Sorenson and Webster; OEIS A014233).
DETERMINISTIC_BELOW = 3317044064679887385961981

# Baillie–PSW has been run on every base-2 pseudoprime below this, and passes none.
_VERIFIED_BELOW = 2**64
_BASES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)


def is_prime(n: int, proof: bool) -> bool:
    """Test ``n`` by Baillie–PSW.

    False is always certain. True is certain below 2^64 and, with ``proof``, below
    `DETERMINISTIC_BELOW`. From there on only `confirm` makes it certain.
    """
    if n < 2 or not _baillie_psw()(n):
        return False
    if proof and _VERIFIED_BELOW <= n < DETERMINISTIC_BELOW:
        from gmpy2 import is_strong_prp

        return all(n % base and is_strong_prp(n, base) for base in _BASES)
    return True


def flint_available() -> bool:
    """Tell whether FLINT can prove primes. Nothing is imported if it is not installed."""
    return flint.can_prove()


def confirm(p: int) -> None:
    """Prove with FLINT that the probable prime ``p`` is prime, or raise ArithmeticError."""
    if not flint.proves_prime(p):
        raise ArithmeticError(f"{p} was taken for a prime, but FLINT finds it composite")


@cache
def gmp_uses_baillie_psw() -> bool:
    """Since 6.2 GMP's own test is Baillie–PSW plus (reps − 24) rounds of Miller–Rabin."""
    import gmpy2

    library, version = gmpy2.mp_version().split()[:2]
    return library == "GMP" and tuple(map(int, version.split(".")[:2])) >= (6, 2)


@cache
def _baillie_psw() -> Callable[[int], bool]:
    import gmpy2

    if gmp_uses_baillie_psw():  # it takes half the time of gmpy2's, or less
        return lambda n: bool(gmpy2.is_prime(n, 24))
    return lambda n: bool(gmpy2.is_strong_bpsw_prp(n))
