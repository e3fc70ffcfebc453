"""The drop-ins on a few numbers, where planning would take longer than sympy does.

Each function returns None unless the call has plain ints, no options and no requested backend.
"""

from __future__ import annotations

import functools
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from .. import _kernel
from .._backends import registry
from .._backends.base import Backend

if TYPE_CHECKING:
    from .._kernel.interface import FactorTable

_KEPT_BELOW = 2**14  # the primes below this are sieved once and kept
_WIDEST = 256
_SPLITS_QUICKLY = 2**64


def primes(a: Any, b: Any, options: object) -> Iterable[list[int]] | None:
    if not _is_plain(a, b, options):
        return None
    if b <= _KEPT_BELOW:
        kept = _kept_primes()
        return [kept[bisect_left(kept, a) : bisect_left(kept, b)]]
    return _tested(a, b) if _is_narrow(a, b, _kernel.LIMIT) else None


def factors(a: Any, b: Any, options: object) -> Iterable[list[dict[int, int]]] | None:
    if _is_plain(a, b, options) and _is_narrow(a, b, _SPLITS_QUICKLY):
        return (table.dicts(0, b - a) for table in _split(a, b))
    return None


def mobius(a: Any, b: Any, options: object) -> Iterable[Iterable[int]] | None:
    if _is_plain(a, b, options) and _is_narrow(a, b, _SPLITS_QUICKLY):
        return (memoryview(table.mobius()).cast("b") for table in _split(a, b))
    return None


def _is_plain(a: object, b: object, options: object) -> bool:
    return type(a) is int and type(b) is int and not options and registry.requested() is None


def _is_narrow(a: int, b: int, limit: int) -> bool:
    return 1 <= a < b <= min(a + _WIDEST, limit) and isinstance(registry.attempt("native"), Backend)


@functools.cache
def _kept_primes() -> list[int]:
    native = registry.attempt("native")
    return (native if isinstance(native, Backend) else registry.load("gmpy2")).primes(
        1, _KEPT_BELOW
    )


def _tested(a: int, b: int) -> Iterator[list[int]]:
    sieved = _kernel.load().PrimeBlock(a, b - a)
    sieved.sieve_small(0, b - a, 0)  # its patterns alone
    sieved.test(0, b - a, False)
    yield sieved.primes(0, b - a)


def _split(a: int, b: int) -> Iterator[FactorTable]:
    yield _kernel.load().FactorBlock(a, b - a, 1024, 0, False, False).table(0, b - a, True, False)
