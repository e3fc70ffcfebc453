"""The range of smooth numbers."""

from __future__ import annotations

from collections.abc import Generator
from typing import TYPE_CHECKING

from .._basics.public import public
from .._engine.request.bounds import integer
from .._engine.request.request import request_for
from .._engine.streaming import smooth
from .._engine.streaming.stream import flatten

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._engine.request.options import Options


@public
def smooth_numbers(
    a: object, b: object, bound: int, *, step: int = 1, **options: Unpack[Options]
) -> Generator[int, None, None]:
    """Yield each n ≥ 1 in ``[a, b)`` that has no prime factor above ``bound``.

    Examples
    --------
    >>> from sympy_helfgott import smooth_numbers
    >>> list(smooth_numbers(1, 20, 3))
    [1, 2, 3, 4, 6, 8, 9, 12, 16, 18]
    >>> next(smooth_numbers(10**30 + 1, float("inf"), 5))
    1000630901979994140000000000000
    """
    limit = integer(bound, "bound", 1)
    request = request_for("factors", a, b, options, step)._replace(limit=limit)
    return flatten(smooth.batches(request, limit))
