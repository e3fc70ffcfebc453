"""The arithmetic functions: what each is, and its range.

The package's names, `arrays` and the command line all take theirs from `FUNCTIONS`.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from .._backends.contract.block import Kind
from .._backends.contract.pieces import LIOUVILLE, MOBIUS, PRIMENU, ArithmeticFunction, each_dict
from .._basics.public import public
from .._engine.request.bounds import integer, is_one
from .._engine.request.request import Request, request_for
from .._engine.streaming import stream
from .._engine.streaming.stream import flatten
from . import few_numbers

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._engine.request.options import Options

__all__ = [
    "divisor_count_range",
    "divisor_sigma_range",
    "liouville_range",
    "mobius_range",
    "multiplicative_range",
    "primenu_range",
    "primeomega_range",
    "totient_range",
]

T = TypeVar("T")
Ints = Generator[int, None, None]


def divisor_sigma(factors: dict[int, int], k: int = 1) -> int:
    return prod(sum(p ** (k * i) for i in range(e + 1)) for p, e in factors.items())


PRIMEOMEGA = ArithmeticFunction("primeomega", "B", lambda f: sum(f.values()))
DIVISOR_COUNT = ArithmeticFunction("divisor_count", "I", lambda f: prod(e + 1 for e in f.values()))
DIVISOR_SUM = ArithmeticFunction("divisor_sigma", None, divisor_sigma)
TOTIENT = ArithmeticFunction(
    "totient", "Q", lambda f: prod((p - 1) * p ** (e - 1) for p, e in f.items())
)


@public
def mobius_range(a: object, b: object, *, step: int = 1, **options: Unpack[Options]) -> Ints:
    """Yield μ(n) for each n in ``[a, b)``. A start below 1 counts as 1.

    A drop-in for ``sympy.sieve.mobiusrange``, at any height.

    Examples
    --------
    >>> from sympy_helfgott import mobius_range
    >>> list(mobius_range(7, 18))
    [-1, 0, 0, 1, -1, 0, -1, 1, 1, 0, -1]
    """
    if is_one(step) and (quick := few_numbers.mobius(a, b, options)):
        return flatten(quick)
    return _signs("mobius", a, b, step, options)


@public
def liouville_range(a: object, b: object, *, step: int = 1, **options: Unpack[Options]) -> Ints:
    """Yield λ(n) = (−1)^Ω(n) for each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import liouville_range
    >>> list(liouville_range(1, 9))
    [1, -1, -1, 1, -1, 1, -1, -1]
    """
    return _signs("liouville", a, b, step, options)


@public
def totient_range(a: object, b: object, *, step: int = 1, **options: Unpack[Options]) -> Ints:
    """Yield Euler's φ(n) for each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import totient_range
    >>> list(totient_range(7, 13))
    [6, 4, 6, 4, 10, 4]
    """
    return _values(TOTIENT, a, b, step, options)


@public
def primenu_range(a: object, b: object, *, step: int = 1, **options: Unpack[Options]) -> Ints:
    """Yield ω(n), the number of distinct primes, for each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import primenu_range
    >>> list(primenu_range(28, 33))
    [2, 1, 3, 1, 1]
    """
    return _values(PRIMENU, a, b, step, options)


@public
def primeomega_range(a: object, b: object, *, step: int = 1, **options: Unpack[Options]) -> Ints:
    """Yield Ω(n), the number of primes with repeats, for each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import primeomega_range
    >>> list(primeomega_range(28, 33))
    [3, 1, 3, 1, 5]
    """
    return _values(PRIMEOMEGA, a, b, step, options)


@public
def divisor_count_range(a: object, b: object, *, step: int = 1, **options: Unpack[Options]) -> Ints:
    """Yield the number of divisors of each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import divisor_count_range
    >>> list(divisor_count_range(28, 33))
    [6, 2, 8, 2, 6]
    """
    return _values(DIVISOR_COUNT, a, b, step, options)


@public
def divisor_sigma_range(
    a: object, b: object, k: int = 1, *, step: int = 1, **options: Unpack[Options]
) -> Ints:
    """Yield the sum of the k-th powers of the divisors of each n ≥ 1 in ``[a, b)``.

    Examples
    --------
    >>> from sympy_helfgott import divisor_sigma_range
    >>> list(divisor_sigma_range(5, 8)), list(divisor_sigma_range(5, 8, k=2))
    ([6, 12, 8], [26, 50, 50])
    """
    power = integer(k, "k", 0)
    if power == 0:
        return _values(DIVISOR_COUNT, a, b, step, options)
    request = request_for("factors", a, b, options, step)
    if power == 1:
        return flatten(stream.factors(request, lambda piece: piece.values(DIVISOR_SUM)))
    size = power * (request.b or request.a).bit_length() // 8
    if size > request.settings.max_memory // 8:
        raise ValueError(f"k={power} makes values of {size} bytes, too large for max_memory")
    return _each(lambda factors: divisor_sigma(factors, power), request)


@public
def multiplicative_range(
    f: Callable[[int, int], Any], a: object, b: object, *, step: int = 1, **options: Unpack[Options]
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
    request = request_for("factors", a, b, options, step)
    return _each(lambda factors: prod([f(p, e) for p, e in factors.items()]), request)


def _signs(kind: Kind, a: object, b: object, step: int, options: Options) -> Ints:
    return flatten(stream.signs(request_for(kind, a, b, options, step), lambda piece: piece.values))


def _values(
    function: ArithmeticFunction, a: object, b: object, step: int, options: Options
) -> Ints:
    request = request_for("factors", a, b, options, step)
    return flatten(stream.factors(request, lambda piece: piece.values(function)))


def _each(function: Callable[[dict[int, int]], T], request: Request) -> Generator[T, None, None]:
    pieces = stream.factors(request, lambda piece: piece)
    return (function(factors) for factors in each_dict(pieces))


class Entry(NamedTuple):
    function: ArithmeticFunction
    range: Callable[..., Ints]
    summary: str  # in ASCII, for help texts


FUNCTIONS = {
    entry.function.name: entry
    for entry in (
        Entry(MOBIUS, mobius_range, "the Moebius function mu(n)"),
        Entry(LIOUVILLE, liouville_range, "Liouville's lambda(n)"),
        Entry(TOTIENT, totient_range, "Euler's phi(n)"),
        Entry(PRIMENU, primenu_range, "the number of distinct prime factors"),
        Entry(PRIMEOMEGA, primeomega_range, "the number of prime factors, with repeats"),
        Entry(DIVISOR_COUNT, divisor_count_range, "the number of divisors"),
        Entry(DIVISOR_SUM, divisor_sigma_range, "the sum of the K-th powers of the divisors"),
    )
}
