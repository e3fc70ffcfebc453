"""Factorizations of plain ints of any size, with sympy's ``factor_cache`` in mind."""

from collections import deque
from functools import lru_cache
from typing import Any

from gmpy2 import remove
from sympy.ntheory import factor_

from ..._backends.contract.backend import Backend
from ..._backends.contract.lookups import Lookups
from .read_ahead import ReadAhead

_REMEMBERED = 1000  # hard numbers: as many as sympy's cache holds
_SYMPY_TRIAL = 2**15, 600  # its bound, and the failures in a row after which it gives up
_TRIAL_FINISHES_BELOW = 2**21  # since 600 failures take it past 1800

_cache: Any = getattr(factor_, "factor_cache", None)  # since sympy 1.14
_trial_division: Any = getattr(factor_, "_factorint_small", None)


class Factors:
    def __init__(self, backend: Backend, lookups: Lookups) -> None:
        self.lookup = ReadAhead(backend, "factors", lookups.factors).lookup
        self._split = lru_cache(_REMEMBERED)(self.lookup.split)
        self._recent: deque[tuple[int, dict[int, int]]] = deque(maxlen=_REMEMBERED)

    def of(self, n: int) -> dict[int, int]:
        """A new dict, for ``n >= 1``."""
        if (found := self.lookup.factors(n)) is not None:
            return found
        if n < self.lookup.splits_below:
            self._recent.append((n, found := self._split(n)))
            return dict(found)
        # sympy's own first step: smooth numbers are as quick, and the rest is the cache's key.
        found, rest, finished = _after_trial_division(n)
        if finished:
            return {**found, rest: 1} if rest > 1 else found
        while _cache is not None and rest > 1 and (p := int(_cache.get(rest) or 0)):
            smaller, found[p] = remove(rest, p)
            rest = int(smaller)
        if rest > 1:
            last = self.lookup.factors(rest) or self._split(rest)
            found.update(last)
            self._recent.append((rest, last))
        return dict(sorted(found.items()))

    def record_recent(self) -> None:
        """Put into sympy's cache what its own ``factorint`` would have left there."""
        large, self._recent = self._recent, deque(maxlen=_REMEMBERED)
        asked = self.lookup.take_recent()
        small = [(n, self.of(n)) for n in asked if n >= _TRIAL_FINISHES_BELOW]
        self.lookup.take_recent()  # the same again
        for n, found in [*small, *large]:
            _, rest, finished = _after_trial_division(n)
            if not finished and rest > 1:
                _cache.add(rest, [p for p in found if rest % p == 0])

    def forget_recent(self) -> None:
        self._recent.clear()
        self.lookup.take_recent()


def _after_trial_division(n: int) -> tuple[dict[int, int], int, bool]:
    """The small factors in order, the rest, and whether the rest is known to be 1 or a prime."""
    if _trial_division is None:
        return {}, n, False
    found: dict[int, int] = {}
    rest, untried = _trial_division(found, n, *_SYMPY_TRIAL)
    return found, int(rest), untried == 0
