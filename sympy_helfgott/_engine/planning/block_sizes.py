"""Cuts a request into blocks that fit its memory, and are wide enough to be cheap."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..._backends.contract.backend import Backend
from ..._backends.contract.block import Block
from ..request.bounds import count_terms
from ..request.request import Request
from .methods import WIDEST, backend_for, cheapest

_LEAST_REACH = 2**24  # low down, a block may be this wide though it more than doubles its start
_SCRATCH = range(64 * 2**10, 6 * 2**20)  # bytes for each thread: from the least to a cache's worth
_SCRATCH_SHARE = 4  # one part in so many of the memory is scratch, and the rest holds blocks
_USABLE_SHARE = 0.9  # the rest is left for what the allocator wastes
_THREAD_SECONDS = 1e-3  # work that repays a thread
_SHORT_SECONDS = 0.1  # a thread may take whole blocks that are no longer than this
_REPLAN_HEIGHT = 1.25  # costs change too little to plan again before the height grows by this

# Narrow blocks save memory and report sooner, so a block is halved unless that multiplies the cost
# of an integer by more than this. A block that outlasts a checkpoint's interval is worth more.
_HALVING_PRICE, _HALVING_PRICE_IF_TOO_LONG = 1.08, 3

# A generator's first block may take this long, and each next one so many times longer, until
# a full block is within the last factor of that.
_FIRST_SECONDS, _GROWTH, _NEAR_FULL = 0.001, 12, 4


class Step(NamedTuple):
    """A block with all that is needed to run it."""

    backend: Backend
    block: Block
    seconds: float  # on one thread
    threads: int
    scratch: int
    block_memory: int

    @property
    def width(self) -> int:
        return self.block.width

    @property
    def rate(self) -> float:
        return self.seconds / self.width


class BlockSizer:
    """The blocks of one request, in ascending order. A width is a number of terms."""

    def __init__(
        self, request: Request, longest: float = math.inf, widest: int | None = None
    ) -> None:
        self.request = request
        self._widest = min(widest or WIDEST, WIDEST)
        self._longest = longest  # the seconds that a block should not pass, if it can be helped
        settings = request.settings
        scratch = settings.max_memory // _SCRATCH_SHARE
        self.threads = max(1, min(settings.threads, scratch // _SCRATCH.start))
        self.scratch = min(max(scratch // self.threads, _SCRATCH.start), _SCRATCH.stop)
        self.room = int(
            min(settings.max_memory - self.threads * self.scratch, 2**62) * _USABLE_SHARE
        )
        self.first = None if request.width == 0 else self.best_step(request.a)

    def rounds(self, ramp: bool) -> Iterator[list[Step]]:
        """Consecutive blocks. Those of one round are run at the same time, a thread each.

        With ``ramp`` the first blocks are small, so that a generator starts at once.
        """
        a, b, best = self.request.a, self.request.b, self.first
        allowance = _FIRST_SECONDS if ramp else math.inf
        while best and (b is None or a < b):
            if a > _REPLAN_HEIGHT * min(best.block.a, 1e300) + best.width or not self._same_backend(
                best, a
            ):
                best = self.best_step(a)
            if best.seconds > _NEAR_FULL * allowance:
                allowance = max(allowance, 2 * self.step(a, 1).seconds)
            if best.seconds > _NEAR_FULL * allowance:
                steps = [self._step_within(a, best.width, allowance)]
                allowance *= _GROWTH
            else:
                steps = self._round(a, best)
            yield steps
            a = self._after(steps[-1])

    def best_step(self, a: int) -> Step:
        """The narrowest block from ``a`` that costs little more an integer than the best."""
        width = self.reach(a)
        step = self.step(a, width)
        while (excess := step.block_memory / self.room) > 1:
            width = max(1, int(width / excess * 0.98))
            step = self.step(a, width)
        best_rate = step.rate
        narrowest = step.backend.narrowest(step.block)
        while step.width > 1 and (step.width >= 2 * narrowest or step.seconds > _SHORT_SECONDS):
            half = self.step(a, (step.width + 1) // 2)
            best_rate = min(best_rate, half.rate)
            too_long = step.seconds / step.threads > self._longest
            price = _HALVING_PRICE_IF_TOO_LONG if too_long else _HALVING_PRICE
            if half.rate > best_rate * price or half.threads < step.threads:
                break
            step = half
        return step

    def reach(self, a: int) -> int:
        """The most terms that a block from ``a`` may hold."""
        limit = backend_for(self.request, a + 1).limit
        ends = [end for end in (self.request.b, limit) if end is not None]
        # Costs are those of the block's end, which should not be far above its start.
        end = min([a + max(a, _LEAST_REACH), *ends])
        return min(self._widest, count_terms(a, end, self.request.step))

    def _after(self, step: Step) -> int:
        return step.block.b - 1 + self.request.step

    def _same_backend(self, step: Step, a: int) -> bool:
        return backend_for(self.request, a + 1) is backend_for(self.request, step.block.b)

    def _round(self, a: int, best: Step) -> list[Step]:
        if best.block.a == a and best.block.b == self.request.b:
            return [best]
        width, b = best.width, self.request.b
        left = None if b is None else count_terms(a, b, self.request.step)
        if left is not None:
            count = -(-left // width)
            width = -(-left // count)  # equal blocks, with no short one at the end
        steps = [self._fitting_step(a, width)]
        together = self._together(steps[0])
        if left is None or left >= together * width:
            while len(steps) < together:
                steps.append(self._fitting_step(self._after(steps[-1]), width))
        return steps

    def _together(self, step: Step) -> int:
        """How many such blocks run at once. Threads share a block if it is long or large."""
        apart = (
            step.block.method == "classical"
            and step.block.kind != "factors"  # that work is done as the pieces are read
            and step.seconds < _SHORT_SECONDS
            and step.block_memory * step.threads <= self.room
        )
        return step.threads if apart else 1

    def memory(self, step: Step) -> int:
        return step.block_memory * self._together(step) + step.threads * step.scratch

    def _fitting_step(self, a: int, width: int) -> Step:
        step = self.step(a, min(width, self.reach(a)))
        while step.block_memory > self.room:  # the cheapest method may have changed
            step = self.step(a, max(1, step.width * 7 // 8))
        return step

    def _step_within(self, a: int, width: int, seconds: float) -> Step:
        step = self._fitting_step(a, width)
        while step.seconds > seconds and step.width > 1:
            step = self._fitting_step(a, max(1, int(step.width * min(0.5, seconds / step.seconds))))
        return step

    def step(self, a: int, width: int) -> Step:
        """The cheapest way to do one block."""
        backend, offer = cheapest(self.request, a, a + (width - 1) * self.request.step + 1)
        threads = int(min(self.threads, offer.seconds / _THREAD_SECONDS)) if backend.threaded else 1
        return Step(
            backend, offer.block, offer.seconds, max(1, threads), self.scratch, offer.memory
        )

    def last_step(self, first: Step) -> Step:
        """A typical block at the top of the interval."""
        a, stride, width = self.request.a, self.request.step, self.request.width
        if width is None or width <= first.width:
            return first
        top = self.best_step(a + max(0, width - WIDEST) * stride)
        return self._fitting_step(a + (width - top.width) * stride, top.width)

    def seconds(self, step: Step) -> float:
        """The time of the whole request, if it all went at the pace of this block."""
        width = self.request.width
        return math.inf if width is None or width > 1e300 else step.rate * width / step.threads
