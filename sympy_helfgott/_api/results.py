"""What the scans return."""

from fractions import Fraction
from typing import NamedTuple

from .._basics.public import public


@public
class MertensScan(NamedTuple):
    """What `mertens_scan` found. A field is None if no x, or no such request, gives it a value."""

    value: int  # M(b - 1)
    minimum: int | None
    argmin: int | None
    maximum: int | None
    argmax: int | None
    max_ratio: float | None  # of |M(x)|/√x over x > 200
    argmax_ratio: int | None
    reciprocal_sum: tuple[Fraction, Fraction] | None  # bounds on the sum of μ(n)/n over [a, b)
    max_reciprocal: tuple[float, float] | None  # on the largest √x·|Σ μ(n)/n| at an integer x > 200
    argmax_reciprocal: int | None  # where that reaches the lower bound
