"""The drop-ins on a few numbers, where planning would take longer than sympy does.

Each function returns None unless the call has plain ints, no options and no requested backend.
Only small primes are also asked of one of our two sieving backends by name, as one block.
"""

import functools
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .._backends import registry
from .._backends.contract.pieces import MOBIUS, Factors

_KEPT_BELOW = 2**14  # the primes below this are sieved once and kept
_WIDEST = 256


def primes(a: Any, b: Any, options: Mapping[str, object]) -> Iterable[list[int]] | None:
    if not _is_simple(a, b, options):
        return _by_name(a, b, options)
    if b <= _KEPT_BELOW:
        kept = _kept_primes()
        return [kept[bisect_left(kept, a) : bisect_left(kept, b)]]
    if (single := registry.fastest().single()) and _is_narrow(a, b, single.tests_below):
        return map(single.few_primes, [a], [b])
    return None


def factors(a: Any, b: Any, options: object) -> Iterable[list[dict[int, int]]] | None:
    pieces = _factored(a, b, options)
    return None if pieces is None else (batch for piece in pieces for batch in piece.dicts())


def mobius(a: Any, b: Any, options: object) -> Iterable[Iterable[int]] | None:
    pieces = _factored(a, b, options)
    return None if pieces is None else (piece.column(MOBIUS) for piece in pieces)


def _factored(a: Any, b: Any, options: object) -> Iterator[Factors] | None:
    single = registry.fastest().single() if _is_simple(a, b, options) else None
    if single and _is_narrow(a, b, single.splits_below):
        return map(single.few_factors, [a], [b])
    return None


def _by_name(a: Any, b: Any, options: Mapping[str, object]) -> Iterable[list[int]] | None:
    if type(a) is type(b) is int and 1 <= a < b <= _KEPT_BELOW and options.keys() <= {"backend"}:
        name = options["backend"] if options else registry.requested()
        if type(name) is str and name in ("native", "gmpy2"):
            return map(registry.load(name).primes, [a], [b])
    return None


def _is_simple(a: object, b: object, options: object) -> bool:
    return type(a) is int and type(b) is int and not options and registry.requested() is None


def _is_narrow(a: int, b: int, limit: int) -> bool:
    return 1 <= a < b <= min(a + _WIDEST, limit)


@functools.cache
def _kept_primes() -> list[int]:
    return registry.fastest().primes(1, _KEPT_BELOW)
