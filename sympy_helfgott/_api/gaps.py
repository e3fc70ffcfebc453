"""The scan of the gaps between primes."""

from __future__ import annotations

from math import log
from typing import TYPE_CHECKING, NamedTuple

from .._basics.public import public
from .._engine.request.bounds import interval
from .._engine.scanning.sections import run_scan
from .._engine.scanning.summaries import Scan

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._engine.request.options import ScanOptions


@public
class GapScan(NamedTuple):
    """What `gap_scan` found. The gaps ascend in each field."""

    counts: dict[int, int]  # how often each gap occurs
    first: dict[int, int]  # the least p that each gap follows
    maximal: list[tuple[int, int]]  # each (p, gap) that is longer than all before it
    max_merit: float | None  # the greatest gap / ln p, if there is a gap
    argmax_merit: int | None  # its p


@public
def gap_scan(a: object, b: object, **options: Unpack[ScanOptions]) -> GapScan:
    """Sum up the gaps between consecutive primes that both lie in ``[a, b)``.

    Returns
    -------
    GapScan
        The ``counts`` of the gaps, the ``first`` p of each, the ``maximal`` ones as ``(p, gap)``,
        and the greatest gap / ln p as ``max_merit``, with its p as ``argmax_merit``.

    Examples
    --------
    >>> from sympy_helfgott import gap_scan
    >>> scan = gap_scan(1, 100)
    >>> scan.counts, scan.maximal
    ({1: 1, 2: 8, 4: 7, 6: 7, 8: 1}, [(2, 1), (3, 2), (7, 4), (23, 6), (89, 8)])
    """
    low, high = interval(a, b)
    gaps = run_scan(Scan("gap_scan", max(low, 1), max(low, 1, high)), "primes", options).gaps
    lengths = sorted(gaps.lengths.items()) if gaps else []
    first = {gap: p for gap, (_, p) in lengths}
    maximal: list[tuple[int, int]] = []
    for p, gap in sorted((p, gap) for gap, p in first.items()):
        if not maximal or gap > maximal[-1][1]:
            maximal.append((p, gap))
    # Any other gap comes after one that is at least as long, and so has less merit.
    merits = {p: gap / log(p) for p, gap in maximal}
    best = max(merits, key=merits.__getitem__, default=None)
    counts = {gap: count for gap, (count, _) in lengths}
    return GapScan(counts, first, maximal, None if best is None else merits[best], best)
