"""Compare an interval, or a sample of it, with sympy's own code."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from math import isqrt
from typing import TYPE_CHECKING, Any

from ..._api.arithmetic import mobius_range
from ..._api.ranges import factorint_interval, primerange_interval
from ..._backends import registry
from ..._backends.contract.block import Kind
from ..._basics.digits import to_text
from ..._basics.public import public
from ..._engine.request.bounds import integer, interval
from ..._engine.request.options import check
from ..._engine.streaming.progress import progress_of
from . import oracle
from .report import Report

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ..._engine.request.options import Options

_RANGES: dict[Kind, Callable[..., Iterable[Any]]] = {
    "primes": primerange_interval,
    "factors": factorint_interval,
    "mobius": mobius_range,
}


@public
def crosscheck(
    a: object, b: object, sample: int | None = None, seed: int = 0, **options: Unpack[Options]
) -> Report:
    """Compare the primes, factorizations and μ of ``[a, b)`` with sympy's.

    sympy runs its own code on a sieve of its own, even under `install`. It factors one number at a
    time, so sample a wide or high interval.

    Parameters
    ----------
    a, b : real numbers
    sample : int, optional
        Compare only this many integers: about √sample runs of neighbours, placed at random.
    seed : int
        The same seed gives the same sample.
    **options
        As for the ranges, which are what is checked. ``progress`` counts the integers compared.

    Returns
    -------
    Report
        ``ok``, the count of integers ``checked``, and the ``mismatches``, each with ``kind``,
        ``n``, ``ours`` and ``sympy``. ``kinds`` leaves out what a named backend cannot give.

    Examples
    --------
    >>> from sympy_helfgott import crosscheck
    >>> report = crosscheck(10**12, 10**13, sample=100)
    >>> report.ok, report.checked, report.mismatches
    (True, 100, [])
    """
    start, end = interval(a, b)
    width = max(0, end - start)
    count = width if sample is None else min(width, integer(sample, "sample", 1))
    seed = integer(seed, "seed")
    settings = check(options)
    name = settings.backend
    kinds = oracle.KINDS if name is None else oracle.kinds_of(registry.load(name))
    quiet = {**options, "progress": False}

    oracle.forget_false_primes()
    mismatches = []
    with progress_of(settings.progress, count) as progress:
        for low, high in _runs(start, width, count, seed):
            ranges = {kind: _RANGES[kind](low, high, **quiet) for kind in kinds}
            for found in oracle.compare(low, high, ranges):
                mismatches += found
                progress.finish(1)

    subject = f"[{to_text(start)}, {to_text(end)})"
    if name is not None:
        subject += f" by backend {name!r}"
    if count < width:
        subject += f", sampled with seed {to_text(seed)},"
    return Report(subject, kinds, count, mismatches)


def _runs(start: int, width: int, count: int, seed: int) -> list[tuple[int, int]]:
    """Place disjoint runs of ``count`` integers in all within ``[start, start + width)``.

    Runs, since a sieve does little of its usual work on a single number.
    """
    if count == width:
        return [(start, start + width)]
    rng, runs = random.Random(seed), isqrt(count)
    skips = sorted(rng.randint(0, width - count) for _ in range(runs))
    return [
        (start + skip + count * i // runs, start + skip + count * (i + 1) // runs)
        for i, skip in enumerate(skips)
    ]
