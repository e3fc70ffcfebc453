"""Factorizations of plain ints of any size, with sympy's ``factor_cache`` in mind."""

from collections import deque
from functools import lru_cache
from typing import Any

from gmpy2 import remove
from sympy.ntheory import factor_

from ..._backends.contract.backend import Backend
from ..._backends.contract.lookups import Lookups
from .read_ahead import ReadAhead
from .trial_division import FINISHES_BELOW, after_trial_division

_REMEMBERED = 1000  # hard numbers: as many as sympy's cache holds

_cache: Any = getattr(factor_, "factor_cache", None)  # since sympy 1.14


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
        found, rest, finished = after_trial_division(n)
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
        asked = self.lookup.take_recent()
        if not (asked or self._recent):
            return
        large, self._recent = self._recent, deque(maxlen=_REMEMBERED)
        small = [(n, self.of(n)) for n in asked if n >= FINISHES_BELOW]
        self.lookup.take_recent()  # the same again
        for n, found in [*small, *large]:
            _, rest, finished = after_trial_division(n)
            if not finished and rest > 1:
                _cache.add(rest, [p for p in found if rest % p == 0])

    def forget_recent(self) -> None:
        self._recent.clear()
        self.lookup.take_recent()
