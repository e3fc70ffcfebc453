"""A checked call, as plain data."""

from collections.abc import Mapping
from math import gcd
from typing import NamedTuple

from ..._backends.contract.block import Kind, SympyOptions
from .bounds import count_terms, interval, is_one, stepped_interval
from .options import Settings, check


class Request(NamedTuple):
    """Values of one kind for ``range(a, b, step)``, where ``a >= 1`` and ``step >= 1``.

    No ``b`` means no end. Otherwise ``b - 1`` is the last term, or ``b == a`` if there is none.
    """

    kind: Kind
    a: int
    b: int | None
    settings: Settings
    limit: int | None = None  # only the primes up to here are wanted in a factorization
    sympy_options: SympyOptions = SympyOptions()
    step: int = 1
    descending: bool = False  # the same terms, from the last to the first
    min_gap: int = 1  # only the primes around gaps of at least this length are wanted

    @property
    def width(self) -> int | None:
        """The number of terms."""
        return None if self.b is None else count_terms(self.a, self.b, self.step)

    def over(self, start: int, end: int | None, step: int) -> "Request":
        """The same request for the positive numbers of any ``range(start, end, step)``."""
        a, b = positive_terms(self.kind, start, end, step)
        return self._replace(a=a, b=b, step=abs(step), descending=step < 0)


def request_for(
    kind: Kind, a: object, b: object, options: Mapping[str, object], step: object = 1
) -> Request:
    """The request of a generator, which leaves out the numbers below 1."""
    terms = stepped_interval(a, b, step)
    return Request(kind, 1, 1, check(options)).over(*terms)


def finite_terms(a: object, b: object, step: object) -> tuple[int, int, int]:
    """The arguments of ``range`` for a scan or an array, whose positive terms must end."""
    if is_one(step):
        return *interval(a, b), 1
    start, end, stride = stepped_interval(a, b, step)
    if end is None and stride > 0:
        raise ValueError(f"b must be finite here, not {b}")
    return start, min(start, 0) if end is None else end, stride


def positive_terms(kind: Kind, start: int, end: int | None, step: int) -> tuple[int, int | None]:
    """The least positive term of the range, and one more than the greatest that can matter."""
    if step < 0:
        count = count_terms(start, max(end or 0, 0), step)
        start, end = (start + (count - 1) * step, start + 1) if count else (1, 1)
    step = abs(step)
    start += count_terms(start, 1, step) * step
    if kind == "primes" and gcd(start, step) > 1:  # that divides each later term, and is less
        end = start + 1 if end is None else min(end, start + 1)
    if end is None:
        return start, None
    return start, end - (end - 1 - start) % step if end > start else start
