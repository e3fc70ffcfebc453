"""A checked call, as plain data."""

from collections.abc import Mapping
from typing import NamedTuple

from ..._backends.contract.block import Kind, SympyOptions
from .bounds import open_interval
from .options import Settings, check


class Request(NamedTuple):
    """Values of one kind for ``[a, b)``, where ``a >= 1``. No ``b`` means no end."""

    kind: Kind
    a: int
    b: int | None
    settings: Settings
    limit: int | None = None  # only the primes up to here are wanted in a factorization
    sympy_options: SympyOptions = SympyOptions()

    @property
    def width(self) -> int | None:
        return None if self.b is None else max(0, self.b - self.a)


def request_for(kind: Kind, a: object, b: object, options: Mapping[str, object]) -> Request:
    """The request of a generator, in which a start below 1 counts as 1."""
    start, end = open_interval(a, b)
    start = max(start, 1)
    return Request(kind, start, None if end is None else max(start, end), check(options))
