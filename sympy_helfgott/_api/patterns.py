"""Tuplets, chains and other linear forms that are prime together. See docs/patterns.md."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from typing import TYPE_CHECKING

from .._basics.public import public
from .._engine.request.bounds import interval, open_interval
from .._engine.request.options import check
from .._engine.request.search import Search, checked_forms, checked_pattern, tuplet_search
from .._engine.scanning.sections import run_scan
from .._engine.scanning.summaries import Scan
from .._engine.streaming.finds import finds
from .._engine.streaming.stream import flatten

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._engine.request.options import Options, ScanOptions


@public
def prime_tuplets(
    a: object, b: object, pattern: Iterable[int] = (0, 2), **options: Unpack[Options]
) -> Generator[int, None, None]:
    """Yield each p for which every ``p + offset`` of the pattern is a prime in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import prime_tuplets
    >>> list(prime_tuplets(1, 200, (0, 2, 6, 8)))
    [5, 11, 101, 191]
    """
    offsets, (start, end) = checked_pattern(pattern), open_interval(a, b)
    return flatten(finds(tuplet_search(offsets, max(start, 1), end, check(options))))


@public
def prime_forms(
    a: object, b: object, forms: Iterable[tuple[int, int]], **options: Unpack[Options]
) -> Generator[int, None, None]:
    """Yield each n in ``[a, b)`` for which m·n + c is prime for every pair ``(m, c)`` of the forms.

    Parameters
    ----------
    a, b : real numbers
        They bound n, not the primes, and n may be zero or negative.
    forms : pairs of integers
        Each m is at least 1.

    Examples
    --------
    >>> from sympy_helfgott import prime_forms
    >>> list(prime_forms(1, 50, [(1, 0), (2, 1)]))  # the Sophie Germain primes
    [2, 3, 5, 11, 23, 29, 41]
    """
    return flatten(finds(Search(checked_forms(forms), *open_interval(a, b), check(options))))


@public
def count_tuplets(
    a: object, b: object, pattern: Iterable[int] = (0, 2), **options: Unpack[ScanOptions]
) -> int:
    """How many values `prime_tuplets` would yield.

    Examples
    --------
    >>> from sympy_helfgott import count_tuplets
    >>> count_tuplets(0, 10**6)
    8169
    """
    offsets, (low, high) = checked_pattern(pattern), interval(a, b)
    scan = Scan("count_tuplets", max(low, 1), max(low, 1, high), pattern=offsets)
    return run_scan(scan, "primes", options).value


@public
def count_forms(
    a: object, b: object, forms: Iterable[tuple[int, int]], **options: Unpack[ScanOptions]
) -> int:
    """How many values `prime_forms` would yield.

    Examples
    --------
    >>> from sympy_helfgott import count_forms
    >>> count_forms(1, 10**6, [(6, 1), (12, 1), (18, 1)])  # each gives a Carmichael number
    5099
    """
    pairs, (low, high) = checked_forms(forms), interval(a, b)
    return run_scan(Scan("count_forms", low, max(low, high), forms=pairs), "primes", options).value
