"""The blocks of a descending request, from its top down.

Sieves only ascend, so each block is held whole and then read backward.
"""

import math
from collections.abc import Iterator

from ..request.request import Request
from .block_sizes import BlockSizer, Step
from .methods import WIDEST, backend_for
from .planner import Planner

_LEAST_REACH = 2**24
_FIRST_SECONDS, _GROWTH = 0.004, 12  # of a generator's first block, and from each to the next
# Tests gain little from a wide block, and all of them come before its first value.
_SHORT_SECONDS, _GROWTH_OF_TESTS = 0.02, 1.5
_TABLE_BYTES = 170  # for each factorization that is held
_DICT_BYTES, _DICTS = 600, 2**14  # and for those of one piece, as Python objects


def falling_steps(request: Request, ramp: bool) -> Iterator[Step]:
    """Raises ValueError at the call if the request cannot be met."""
    if request.width == 0:
        return iter(())
    return _steps(request, Planner(_top(request)), _FIRST_SECONDS if ramp else math.inf)


def _top(request: Request) -> Request:
    """The highest terms, as far down as one backend serves them at much the same cost."""
    assert request.b is not None
    count = min(request.width or 0, WIDEST, max(request.b // 2, _LEAST_REACH) // request.step + 1)
    low = request.b - 1 - (count - 1) * request.step
    limit = backend_for(request, low + 1).limit
    if limit is not None and limit < request.b:
        low = limit + (low - limit) % request.step
    return request._replace(a=low)


def _steps(request: Request, sizer: BlockSizer, allowance: float) -> Iterator[Step]:
    while True:
        assert sizer.first
        assert request.b is not None
        top = request.b - 1
        width = min(sizer.first.width, (top - sizer.request.a) // request.step + 1)
        allowance = max(allowance, 2 * sizer.step(top, 1).seconds)
        while True:
            step = sizer.step(top - (width - 1) * request.step, width)
            excess = max(step.seconds / allowance, _held(step) / sizer.room)
            if excess <= 1 or width == 1:
                break
            width = max(1, int(width / max(excess, 1.25)))
        yield step
        if step.block.a == request.a:
            return
        request = request._replace(b=step.block.a - request.step + 1)
        long_tests = step.block.method == "partial" and allowance > _SHORT_SECONDS
        allowance *= _GROWTH_OF_TESTS if long_tests else _GROWTH
        if step.block.a - width * request.step < sizer.request.a:
            sizer = BlockSizer(_top(request))


def _held(step: Step) -> int:
    if step.block.kind == "factors":
        return step.block_memory + _TABLE_BYTES * step.width + _DICT_BYTES * min(step.width, _DICTS)
    if step.block.kind == "primes":  # those of a progression are held as ints
        return step.block_memory + (16 * step.width if step.block.step > 1 else 0)
    return step.block_memory + step.width
