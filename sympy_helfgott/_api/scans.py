"""Scans: one answer for a whole interval, in bounded memory."""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import TYPE_CHECKING

from .._backends.contract.block import Kind
from .._backends.contract.pieces import reciprocal_scale
from .._basics.public import public
from .._engine.planning.counting import counting_for
from .._engine.request.bounds import interval
from .._engine.request.options import flag
from .._engine.request.request import finite_terms, positive_terms
from .._engine.scanning.sections import refuse_early, run_scan
from .._engine.scanning.state import ScanState
from .._engine.scanning.summaries import Scan
from .._engine.streaming.counting import run_counting
from .results import MertensScan
from .starts import start_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._engine.request.options import ScanOptions


@public
def count_primes(a: object, b: object, *, step: int = 1, **options: Unpack[ScanOptions]) -> int:
    """The number of primes in ``[a, b)``.

    A wide interval is not sieved: ``method="combinatorial"`` takes about b^(2/3) steps.

    Examples
    --------
    >>> from sympy_helfgott import count_primes
    >>> count_primes(0, 10**6)
    78498
    >>> count_primes(1, 10**6, step=4)  # those of the form 4k + 1
    39175
    """
    return _total("count_primes", "primes", a, b, step, options)


@public
def mobius_sum(a: object, b: object, *, step: int = 1, **options: Unpack[ScanOptions]) -> int:
    """The sum of μ(n) over the positive n in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import mobius_sum
    >>> mobius_sum(1, 10**6 + 1)
    212
    """
    return _total("mobius_sum", "mobius", a, b, step, options)


@public
def liouville_sum(a: object, b: object, *, step: int = 1, **options: Unpack[ScanOptions]) -> int:
    """The sum of λ(n) over the positive n in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import liouville_sum
    >>> liouville_sum(1, 10**6 + 1)
    -530
    """
    return _total("liouville_sum", "liouville", a, b, step, options)


@public
def mertens_scan(
    a: object,
    b: object,
    start: int | None = None,
    reciprocal: bool = False,
    **options: Unpack[ScanOptions],
) -> MertensScan:
    """Follow the Mertens function M(x) over the integers x in ``[a, b)``.

    Parameters
    ----------
    a, b : real numbers
    start : int
        M(a − 1). If it is left out, it is found as ``mobius_sum(1, a)``.
    reciprocal : bool
        Also enclose the sum of μ(n)/n.

    Returns
    -------
    MertensScan
        The last value, the extremes and where they first occur. M(x) and its ratio to √x are
        compared exactly.

    Examples
    --------
    >>> from sympy_helfgott import mertens_scan
    >>> scan = mertens_scan(1, 10**4 + 1)
    >>> scan.value, scan.minimum, scan.argmin
    (-23, -43, 9861)
    >>> mertens_scan(10**10 - 1000, 10**10 + 1).value
    -33722
    """
    return _follow("mertens_scan", "mobius", a, b, start, flag(reciprocal, "reciprocal"), options)


def liouville_scan(
    a: object, b: object, start: int | None = None, **options: Unpack[ScanOptions]
) -> MertensScan:
    """`mertens_scan` for L(x), the sum of λ(n). The command line offers it."""
    return _follow("liouville_scan", "liouville", a, b, start, False, options)


def _total(name: str, kind: Kind, a: object, b: object, step: int, options: ScanOptions) -> int:
    start, end, stride = finite_terms(a, b, step)
    low, high = positive_terms(kind, start, end, stride)
    assert high is not None
    if counting := counting_for(kind, low, high, abs(stride), options):
        return run_counting(counting)
    return run_scan(Scan(name, low, high, step=abs(stride)), kind, options).value


def _positive(a: object, b: object) -> tuple[int, int]:
    low, high = interval(a, b)
    return max(low, 1), max(low, 1, high)


def _follow(
    name: str,
    kind: Kind,
    a: object,
    b: object,
    start: int | None,
    reciprocal: bool,
    options: ScanOptions,
) -> MertensScan:
    low, high = _positive(a, b)
    scan = Scan(name, low, high, None, reciprocal)
    if start is None and low > 1:
        refuse_early(scan, kind, options)
    scan = scan._replace(start=start_of(kind, low, high, start, options))
    return _result(scan, run_scan(scan, kind, options))


def _result(scan: Scan, state: ScanState) -> MertensScan:
    argmin, minimum = state.lowest or (None, None)
    argmax, maximum = state.highest or (None, None)
    max_ratio = argmax_ratio = reciprocal_sum = max_reciprocal = argmax_reciprocal = None
    if state.steepest:
        argmax_ratio, level = state.steepest
        max_ratio = _ratio(level, argmax_ratio)
    if scan.reciprocal:
        unit = Fraction(1, 2 ** reciprocal_scale(scan.b))
        # Two roundings put a term within 2^-51/n of 1/n, and the sum of 1/n is below both of these.
        error = min(Fraction(scan.b - scan.a, scan.a), Fraction(scan.b.bit_length())) / 2**51
        centre = state.reciprocal_value * unit
        reciprocal_sum = centre - error, centre + error
        if scan.a == 1 and state.reciprocal_peak:
            argmax_reciprocal, level = state.reciprocal_peak
            max_reciprocal = _enclose(argmax_reciprocal, abs(level) * unit, error, scan.b)
    return MertensScan(
        state.value,
        minimum,
        argmin,
        maximum,
        argmax,
        max_ratio,
        argmax_ratio,
        reciprocal_sum,
        max_reciprocal,
        argmax_reciprocal,
    )


def _ratio(level: int, x: int) -> float:
    """|level|/√x, where a given start may be too large for floats."""
    try:
        return math.sqrt(level * level / x)
    except OverflowError:
        root = math.isqrt(level * level // x)
        return float(root) if root <= sys.float_info.max else math.inf


def _enclose(x: int, size: Fraction, error: Fraction, b: int) -> tuple[float, float]:
    """Bounds on the true peak of √x·|sum|, given the peak of a sum that is off by ``error``."""
    root = Fraction(math.isqrt(x << 128), 2**64)  # at most 2^-64 too small
    lower = root * (size - error)
    upper = (root + Fraction(1, 2**64)) * size + (math.isqrt(b) + 1) * error
    return math.nextafter(float(lower), -math.inf), math.nextafter(float(upper), math.inf)
