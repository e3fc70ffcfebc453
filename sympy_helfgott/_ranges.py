"""Ranges: lazy generators over an interval. docs/interface.md lists the shared options."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from math import prod
from typing import TYPE_CHECKING, Any, TypeVar

from ._backends.block import Kind, SympyOptions
from ._backends.pieces import Column, divisor_sigma, each_dict
from ._engine import constellations, factoring, shortcut, stream
from ._engine.bounds import bound, integer, open_interval
from ._engine.request import Request, request_for

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._engine.options import Options

T = TypeVar("T")
Ints = Generator[int, None, None]

_BYTES_A_DISTANCE = 16  # a tuplet's span holds its waiting primes in a list and a set


def primerange_interval(a: object, b: object = None, **options: Unpack[Options]) -> Ints:
    """Yield the primes in ``[a, b)``, or those below ``a`` if there is no ``b``.

    A drop-in for ``sympy.primerange``, at any height.

    Examples
    --------
    >>> from sympy_helfgott import primerange_interval
    >>> list(primerange_interval(7, 30))
    [7, 11, 13, 17, 19, 23, 29]
    >>> next(primerange_interval(10**100, float("inf"))) - 10**100
    267
    """
    if b is None:
        a, b = 2, a
    if quick := shortcut.primes(a, b, options):
        return _flatten(quick)
    request = request_for("primes", a, b, options)
    return _flatten(stream.primes(request, lambda piece: piece.between(piece.a, piece.b)))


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

    Examples
    --------
    >>> from sympy_helfgott import factorint_interval
    >>> list(factorint_interval(10**12, 10**12 + 2))
    [{2: 12, 5: 12}, {73: 1, 137: 1, 99990001: 1}]
    >>> list(factorint_interval(-4, 1, multiple=True))
    [[-1, 2, 2], [-1, 3], [-1, 2], [-1], [0]]
    """
    if limit is None and not (multiple or visual) and (quick := shortcut.factors(a, b, options)):
        return _flatten(quick)
    start, end = open_interval(a, b)
    template = request_for("factors", 1, 1, options)._replace(
        limit=_limit(limit),
        sympy_options=SympyOptions(*map(bool, (use_trial, use_rho, use_pm1, use_ecm, verbose))),
    )
    if multiple:
        return _flatten(factoring.lists(template, start, end))
    batches = factoring.batches(template, start, end)
    return _flatten(map(factoring.as_products, batches) if visual else batches)


def _limit(limit: Any) -> int | None:
    """As in sympy, zero means none, and a fraction is dropped."""
    if limit is None or limit is False or limit == 0:
        return None
    rounded = bound(limit, "limit")
    return max(1, rounded - bool(rounded > limit))


def mobius_range(a: object, b: object, **options: Unpack[Options]) -> Ints:
    """Yield μ(n) for each n in ``[a, b)``. A start below 1 counts as 1.

    A drop-in for ``sympy.sieve.mobiusrange``, at any height.

    Examples
    --------
    >>> from sympy_helfgott import mobius_range
    >>> list(mobius_range(7, 18))
    [-1, 0, 0, 1, -1, 0, -1, 1, 1, 0, -1]
    """
    if quick := shortcut.mobius(a, b, options):
        return _flatten(quick)
    return _signs("mobius", a, b, options)


def liouville_range(a: object, b: object, **options: Unpack[Options]) -> Ints:
    """Yield λ(n) = (−1)^Ω(n) for each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import liouville_range
    >>> list(liouville_range(1, 9))
    [1, -1, -1, 1, -1, 1, -1, -1]
    """
    return _signs("liouville", a, b, options)


def totient_range(a: object, b: object, **options: Unpack[Options]) -> Ints:
    """Yield Euler's φ(n) for each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import totient_range
    >>> list(totient_range(7, 13))
    [6, 4, 6, 4, 10, 4]
    """
    return _values("totient", a, b, options)


def primenu_range(a: object, b: object, **options: Unpack[Options]) -> Ints:
    """Yield ω(n), the number of distinct primes, for each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import primenu_range
    >>> list(primenu_range(28, 33))
    [2, 1, 3, 1, 1]
    """
    return _values("primenu", a, b, options)


def primeomega_range(a: object, b: object, **options: Unpack[Options]) -> Ints:
    """Yield Ω(n), the number of primes with repeats, for each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import primeomega_range
    >>> list(primeomega_range(28, 33))
    [3, 1, 3, 1, 5]
    """
    return _values("primeomega", a, b, options)


def divisor_count_range(a: object, b: object, **options: Unpack[Options]) -> Ints:
    """Yield the number of divisors of each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import divisor_count_range
    >>> list(divisor_count_range(28, 33))
    [6, 2, 8, 2, 6]
    """
    return _values("divisor_count", a, b, options)


def divisor_sigma_range(a: object, b: object, k: int = 1, **options: Unpack[Options]) -> Ints:
    """Yield the sum of the k-th powers of the divisors of each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import divisor_sigma_range
    >>> list(divisor_sigma_range(5, 8)), list(divisor_sigma_range(5, 8, k=2))
    ([6, 12, 8], [26, 50, 50])
    """
    power = integer(k, "k", 0)
    if power == 0:
        return _values("divisor_count", a, b, options)
    request = request_for("factors", a, b, options)
    if power == 1:
        return _flatten(stream.factors(request, lambda piece: piece.divisor_sums()))
    size = power * (request.b or request.a).bit_length() // 8
    if size > request.settings.max_memory // 8:
        raise ValueError(f"k={power} makes values of {size} bytes, too large for max_memory")
    return _each(lambda factors: divisor_sigma(factors, power), request)


def multiplicative_range(
    f: Callable[[int, int], Any], a: object, b: object, **options: Unpack[Options]
) -> Generator[Any, None, None]:
    """Yield the product of ``f(p, e)`` over the factorization of each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import multiplicative_range
    >>> list(multiplicative_range(lambda p, e: p, 7, 13))  # the radical
    [7, 2, 3, 10, 11, 6]
    """
    if not callable(f):
        raise TypeError(f"f must be a function of a prime and its exponent, not {f!r}")
    request = request_for("factors", a, b, options)
    return _each(lambda factors: prod([f(p, e) for p, e in factors.items()]), request)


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
    return _flatten(constellations.gaps(request_for("primes", a, b, options), least))


def prime_tuplets(
    a: object, b: object, pattern: Iterable[int] = (0, 2), **options: Unpack[Options]
) -> Ints:
    """Yield each p for which every ``p + offset`` of the pattern is a prime in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import prime_tuplets
    >>> list(prime_tuplets(1, 200, (0, 2, 6, 8)))
    [5, 11, 101, 191]
    """
    if not isinstance(pattern, Iterable):
        raise TypeError(f"pattern must be a sequence of integer offsets, not {pattern!r}")
    offsets = sorted({integer(offset, "each offset in pattern") for offset in pattern})
    if not offsets:
        raise ValueError("pattern must hold at least one offset")
    first, distances = offsets[0], [offset - offsets[0] for offset in offsets[1:]]
    request = request_for("primes", a, b, options)
    span = offsets[-1] - first
    if request.width is not None and span >= request.width:
        request = request._replace(b=request.a)
    elif span * _BYTES_A_DISTANCE > request.settings.max_memory:
        raise ValueError(f"a pattern {span} wide needs max_memory={span * _BYTES_A_DISTANCE}")
    found = constellations.tuplets(request, distances)
    return _flatten([p - first for p in some] for some in found)


def _signs(kind: Kind, a: object, b: object, options: Options) -> Ints:
    return _flatten(stream.signs(request_for(kind, a, b, options), lambda piece: piece.values))


def _values(name: Column, a: object, b: object, options: Options) -> Ints:
    request = request_for("factors", a, b, options)
    return _flatten(stream.factors(request, lambda piece: piece.values(name)))


def _each(function: Callable[[dict[int, int]], T], request: Request) -> Generator[T, None, None]:
    pieces = stream.factors(request, lambda piece: piece)
    return (function(factors) for factors in each_dict(pieces))


def _flatten(batches: Iterable[Iterable[T]]) -> Generator[T, None, None]:
    for batch in batches:
        yield from batch
        del batch  # not to be held while the next block is sieved
