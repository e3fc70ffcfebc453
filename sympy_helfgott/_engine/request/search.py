"""A checked search for the n at which several linear forms are all prime."""

from collections.abc import Iterable, Mapping, Set
from functools import lru_cache
from math import gcd, isqrt
from typing import NamedTuple

from ..._backends.contract.form_costs import Forms, allowed_residues
from ..._backends.contract.forms import first_above
from ..._basics.digits import shown
from .bounds import integer
from .options import Settings


class Search(NamedTuple):
    """The n of ``[a, b)``, of any sign, at which every form is prime. No ``b`` means no end."""

    forms: Forms
    a: int
    b: int | None
    settings: Settings

    @property
    def width(self) -> int | None:
        return None if self.b is None else max(0, self.b - self.a)

    def narrowed(self) -> "Search":
        """Without the n at either end that cannot be finds."""
        a, b = max(self.a, first_above(self.forms, 1)), self.b
        if (end := _end_of_finds(self.forms)) is not None:
            b = end if b is None else min(b, end)
        if b is not None and b <= a:
            a = b = self.a
        return self._replace(a=a, b=b)


@lru_cache(maxsize=16)
def _end_of_finds(forms: Forms) -> int | None:
    """An n from which on there is no find, or None if the forms are admissible.

    If a prime divides one value or another at every n, a find needs a value to be that prime. Such
    a prime divides both coefficients of a form, or else is at most the number of forms.
    """
    for m, c in forms:
        if (common := gcd(m, c)) > 1:
            return first_above(((m, c),), common)
    for p in range(2, len(forms) + 1):
        if all(p % d for d in range(2, isqrt(p) + 1)) and not allowed_residues(forms, 0, 1, p):
            return first_above(forms, p)
    return None


def checked_forms(forms: object) -> Forms:
    """In ascending order, and without repeats."""
    if not isinstance(forms, Iterable) or isinstance(forms, str | bytes | Mapping):
        raise TypeError(
            f"forms must be a sequence of pairs (m, c), each for m*n + c, not {shown(forms)}"
        )
    pairs = tuple(sorted({_checked_form(form) for form in forms}))
    if not pairs:
        raise ValueError("forms must hold at least one pair (m, c)")
    return pairs


def _checked_form(form: object) -> tuple[int, int]:
    demand = "each of the forms must be a pair (m, c), for m*n + c, as in [(1, 0), (2, 1)]"
    if not isinstance(form, Iterable) or isinstance(form, str | bytes | Mapping | Set):
        raise TypeError(f"{demand}, not {shown(form)}")
    try:
        m, c = form
    except ValueError:
        raise ValueError(f"{demand}, not {shown(form)}") from None
    return integer(m, "m in each of the forms (m, c)", 1), integer(
        c, "c in each of the forms (m, c)"
    )


def checked_pattern(pattern: object) -> tuple[int, ...]:
    """In ascending order, and without repeats."""
    if not isinstance(pattern, Iterable):
        raise TypeError(f"pattern must be a sequence of integer offsets, not {shown(pattern)}")
    offsets = tuple(sorted({integer(offset, "each offset in pattern") for offset in pattern}))
    if not offsets:
        raise ValueError("pattern must hold at least one offset")
    return offsets


def tuplet_search(pattern: tuple[int, ...], a: int, b: int | None, settings: Settings) -> Search:
    """For the p with every p + offset in ``[a, b)``."""
    end = None if b is None else b - pattern[-1]
    return Search(tuple((1, offset) for offset in pattern), a - pattern[0], end, settings)
