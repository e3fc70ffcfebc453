"""Ranges: lazy generators over an interval. docs/interface.md lists the shared options."""

from __future__ import annotations

from collections.abc import Generator
from typing import TYPE_CHECKING, Any

from .._backends.contract.block import SympyOptions
from .._basics.public import public
from .._engine.request.bounds import bound, integer, is_one, stepped_interval
from .._engine.request.request import request_for
from .._engine.streaming import constellations, factorizations, stream
from .._engine.streaming.stream import flatten
from . import few_numbers

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._engine.request.options import Options

Ints = Generator[int, None, None]


@public
def primerange_interval(
    a: object, b: object = None, *, step: int = 1, **options: Unpack[Options]
) -> Ints:
    """Yield the primes in ``[a, b)``, or those below ``a`` if there is no ``b``.

    A drop-in for ``sympy.primerange``, at any height.

    Examples
    --------
    >>> from sympy_helfgott import primerange_interval
    >>> list(primerange_interval(7, 30))
    [7, 11, 13, 17, 19, 23, 29]
    >>> next(primerange_interval(10**100, float("inf"))) - 10**100
    267
    >>> list(primerange_interval(1, 50, step=4))
    [5, 13, 17, 29, 37, 41]
    >>> 10**30 - next(primerange_interval(10**30, 1, step=-1))
    11
    """
    if b is None:
        if integer(step, "step") != 1:
            raise TypeError("with a step, give both a and b")
        a, b = 2, a
    if is_one(step) and (quick := few_numbers.primes(a, b, options)):
        return flatten(quick)
    request = request_for("primes", a, b, options, step)
    return flatten(stream.primes(request, lambda piece: piece.between(piece.a, piece.b)))


@public
def factorint_interval(
    a: object,
    b: object,
    limit: object = None,
    use_trial: bool = True,
    use_rho: bool = True,
    use_pm1: bool = True,
    use_ecm: bool = True,
    verbose: bool = False,
    visual: bool | None = None,
    multiple: bool = False,
    *,
    step: int = 1,
    **options: Unpack[Options],
) -> Generator[Any, None, None]:
    """Yield ``sympy.factorint(n, ...)`` for each n in ``[a, b)``. Primes ascend in each.

    Parameters
    ----------
    a, b : real numbers
        Zero and negative n are allowed.
    limit : int, optional
        Take out every prime up to this, and leave the rest as one entry, which may be composite.
        As in sympy, a rest that is a perfect power is given as its root and exponent.
    use_trial, use_rho, use_pm1, use_ecm, verbose : bool
        Passed on where sympy splits a number. They change no result.
    visual : bool, optional
        Yield unevaluated sympy products.
    multiple : bool
        Yield lists of primes, with repeats.
    step : int
        Take the n of ``range(a, b, step)``.

    Examples
    --------
    >>> from sympy_helfgott import factorint_interval
    >>> list(factorint_interval(10**12, 10**12 + 2))
    [{2: 12, 5: 12}, {73: 1, 137: 1, 99990001: 1}]
    >>> list(factorint_interval(-4, 1, multiple=True))
    [[-1, 2, 2], [-1, 3], [-1, 2], [-1], [0]]
    """
    plain = limit is None and not (multiple or visual) and is_one(step)
    if plain and (quick := few_numbers.factors(a, b, options)):
        return flatten(quick)
    terms = stepped_interval(a, b, step)
    template = request_for("factors", 1, 1, options)._replace(
        limit=_limit(limit),
        sympy_options=SympyOptions(*map(bool, (use_trial, use_rho, use_pm1, use_ecm, verbose))),
    )
    if multiple:
        return flatten(factorizations.lists(template, *terms))
    batches = factorizations.batches(template, *terms)
    return flatten(map(factorizations.as_products, batches) if visual else batches)


def _limit(limit: Any) -> int | None:
    """As in sympy, zero means none, and a fraction is dropped."""
    if limit is None or limit is False or limit == 0:
        return None
    rounded = bound(limit, "limit")
    return max(1, rounded - bool(rounded > limit))


@public
def prime_gaps(
    a: object, b: object, min_gap: int = 1, **options: Unpack[Options]
) -> Generator[tuple[int, int], None, None]:
    """Yield ``(p, q - p)`` for consecutive primes p < q in ``[a, b)`` with ``q - p >= min_gap``.

    Examples
    --------
    >>> from sympy_helfgott import prime_gaps
    >>> list(prime_gaps(1, 1000, min_gap=18))
    [(523, 18), (887, 20)]
    """
    least = max(1, integer(min_gap, "min_gap"))
    return flatten(constellations.gaps(request_for("primes", a, b, options), least))
