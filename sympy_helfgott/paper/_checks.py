"""The paper's preconditions, and the exact reading of its arguments."""

import math
import numbers
import operator
from typing import SupportsFloat, SupportsIndex

from gmpy2 import mpq


def integer(name: str, value: SupportsIndex, least: int) -> int:
    """Return ``value`` as a plain int that is at least ``least``."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number


def rational(name: str, value: SupportsFloat) -> mpq:
    """Return the exact value of an integer, a fraction or a float."""
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ValueError(f"{name} must be finite, not {value}")
        return mpq(*value.as_integer_ratio())
    if isinstance(value, numbers.Rational):
        return mpq(int(value.numerator), int(value.denominator))
    raise TypeError(f"{name} must be an integer, a fraction or a float, not {type(value).__name__}")


def bound(name: str, value: SupportsFloat, least: int) -> int:
    """Return the floor of an upper bound, which need not be whole: the paper passes KΔ."""
    exact = rational(name, value)
    if exact < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(exact // 1)


def main_arguments(
    n: SupportsIndex, delta: SupportsIndex, K: SupportsFloat
) -> tuple[int, int, int]:
    """Check n^(1/3) ≤ Δ < n and K ≥ 5/2, and return n, Δ and ⌊KΔ⌋."""
    n, delta, ratio = integer("n", n, 1), integer("delta", delta, 1), rational("K", K)
    if delta >= n:
        raise ValueError(f"delta must be less than n = {n}, not {delta}")
    if delta**3 < n:
        raise ValueError(f"delta must be at least the cube root of n = {n}, not {delta}")
    if ratio < mpq(5, 2):
        raise ValueError(f"K must be at least 5/2, not {K}")
    return n, delta, int(ratio * delta // 1)
