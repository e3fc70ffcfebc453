"""Cuts a request into blocks, and picks each block's backend, method and bound by its cost."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from .._backends import registry
from .._backends.base import Backend
from .._backends.block import Block, Kind
from . import options as option_checks
from .bounds import open_interval
from .request import Request, no_proof
from .warn import warn

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .options import ScanOptions

_WIDEST = 2**40
_SCRATCH = range(64 * 2**10, 6 * 2**20)  # bytes for each thread
_SLACK = 1.08  # a narrower block is preferred unless each integer costs this much more
_THREAD_SECONDS = 1e-3  # work that repays a thread
_SHORT_SECONDS = 0.1  # a thread may take whole blocks that are no longer than this

# A generator's first block may take this long, and each next one so many times longer.
_FIRST_SECONDS, _GROWTH = 0.004, 12

# A job is refused if it would take this long, and this many times longer than it need.
_PROOF_PATIENCE, _MEMORY_PATIENCE, _HOPELESS = 60, 3600, 100
_NOTICEABLE_SECONDS = 0.2


class Step(NamedTuple):
    """A block with all that is needed to run it."""

    backend: Backend
    block: Block
    seconds: float  # on one thread
    threads: int
    scratch: int

    @property
    def width(self) -> int:
        return self.block.b - self.block.a

    @property
    def rate(self) -> float:
        return self.seconds / self.width

    @property
    def block_memory(self) -> int:
        return self.backend.memory(self.block)


class Planner:
    """Plans one request. Making one raises ValueError if the request cannot be met."""

    def __init__(
        self, request: Request, longest: float = math.inf, widest: int | None = None
    ) -> None:
        self.request = request
        self._widest = min(widest or _WIDEST, _WIDEST)
        self._longest = longest  # the seconds that a block should not pass, if it can be helped
        settings = request.settings
        # A quarter of the memory is the threads' scratch, and the rest holds blocks.
        quarter = settings.max_memory // 4
        self._threads = max(1, min(settings.threads, quarter // _SCRATCH.start))
        self._scratch = min(max(quarter // self._threads, _SCRATCH.start), _SCRATCH.stop)
        # A tenth is left for what the allocator wastes.
        self._room = (settings.max_memory - self._threads * self._scratch) * 9 // 10
        self._first: Step | None = None
        if request.width != 0:
            if request.b is not None:
                request.methods_for(request.backend_for(request.b), request.b)
            self._first = self.best_step(request.a)
            self._check(self._first)

    def rounds(self, ramp: bool) -> Iterator[list[Step]]:
        """Consecutive blocks. Those of one round are run at the same time, a thread each.

        With ``ramp`` the first blocks are small, so that a generator starts at once.
        """
        a, b, best = self.request.a, self.request.b, self._first
        allowance = _FIRST_SECONDS if ramp else math.inf
        while best and a != b:
            if a > 1.25 * min(best.block.a, 1e300) + best.width or not self._same_backend(best, a):
                best = self.best_step(a)
            if best.seconds > 4 * allowance:
                allowance = max(allowance, 2 * self._step(a, 1).seconds)
            if best.seconds > 4 * allowance:
                steps = [self._step_within(a, best.width, allowance)]
                allowance *= _GROWTH
            else:
                steps = self._round(a, best)
            yield steps
            a = steps[-1].block.b

    def best_step(self, a: int) -> Step:
        """The narrowest block from ``a`` that costs little more an integer than the best."""
        width = self._reach(a)
        step = self._step(a, width)
        while (excess := step.block_memory / self._room) > 1:
            width = max(1, int(width / excess * 0.98))
            step = self._step(a, width)
        best_rate = step.rate
        roomy = step.backend.rates(step.block.kind, step.block.method).roomy
        while step.width > 1 and (step.width >= 2 * roomy or step.seconds > _SHORT_SECONDS):
            half = self._step(a, (step.width + 1) // 2)
            best_rate = min(best_rate, half.rate)
            too_long = step.seconds / step.threads > self._longest
            if half.rate > best_rate * (3 if too_long else _SLACK) or half.threads < step.threads:
                break
            step = half
        return step

    def _reach(self, a: int) -> int:
        """The most integers that a block from ``a`` may hold."""
        limit = self.request.backend_for(a + 1).limit
        ends = [end for end in (self.request.b, limit) if end is not None]
        # Costs are those of the block's end, which should not be far above its start.
        return min([self._widest, max(a, 2**24), *(end - a for end in ends)])

    def _same_backend(self, step: Step, a: int) -> bool:
        return self.request.backend_for(a + 1) is step.backend

    def _round(self, a: int, best: Step) -> list[Step]:
        if best.block.a == a and best.block.b == self.request.b:
            return [best]
        width, b = best.width, self.request.b
        if b is not None:
            count = -(-(b - a) // width)
            width = -(-(b - a) // count)  # equal blocks, with no short one at the end
        steps = [self._fitting_step(a, width)]
        together = self._together(steps[0])
        if b is None or b - a >= together * width:
            while len(steps) < together:
                steps.append(self._fitting_step(steps[-1].block.b, width))
        return steps

    def _together(self, step: Step) -> int:
        """How many such blocks run at once. Threads share a block if it is long or large."""
        apart = (
            step.block.method == "classical"
            and step.block.kind != "factors"  # that work is done as the pieces are read
            and step.seconds < _SHORT_SECONDS
            and step.block_memory * step.threads <= self._room
        )
        return step.threads if apart else 1

    def memory(self, step: Step) -> int:
        return step.block_memory * self._together(step) + step.threads * step.scratch

    def _fitting_step(self, a: int, width: int) -> Step:
        step = self._step(a, min(width, self._reach(a)))
        while step.block_memory > self._room:  # the cheapest method may have changed
            step = self._step(a, step.width * 7 // 8)
        return step

    def _step_within(self, a: int, width: int, seconds: float) -> Step:
        step = self._fitting_step(a, width)
        while step.seconds > seconds and step.width > 1:
            step = self._fitting_step(a, max(1, int(step.width * min(0.5, seconds / step.seconds))))
        return step

    def _step(self, a: int, width: int) -> Step:
        """The cheapest way to do one block."""
        request, b = self.request, a + width
        backend, proof = request.backend_for(b), request.settings.proof
        blocks = [
            backend.block(request.kind, a, b, method, proof)
            for method in request.methods_for(backend, b)
        ]
        if request.limit is not None and request.limit < 2**50 and "classical" in backend.methods:
            bound = min(request.limit, math.isqrt(b - 1))
            blocks.append(Block(request.kind, a, b, "classical", bound))
        seconds, index = min((backend.seconds(block), i) for i, block in enumerate(blocks))
        block = blocks[index]._replace(sympy_options=request.sympy_options)
        threads = min(self._threads, int(seconds / _THREAD_SECONDS)) if backend.threaded else 1
        return Step(backend, block, seconds, max(1, threads), self._scratch)

    def _check(self, first: Step) -> None:
        """Refuse what is hopeless, and explain what is needlessly slow."""
        request, settings = self.request, self.request.settings
        seconds = self.seconds(first)
        if seconds > _PROOF_PATIENCE and settings.method is None and settings.proof:
            # A generator with no end is judged by the wait for its first value.
            last = self._step(request.a, 1) if request.b is None else self.last_step(first)
            if request.tests_cannot_prove(last.block.b):
                probable = last.backend.block(*last.block[:3], "partial", False)
                if last.seconds > max(_PROOF_PATIENCE, _HOPELESS * last.backend.seconds(probable)):
                    raise no_proof(f"pass method='helfgott' to sieve for {_span(last.seconds)}")
        # With no method named, "partial" needs little memory, and is no slower than sympy.
        if seconds > _MEMORY_PATIENCE and settings.method is not None:
            roomy = first
            while roomy.width < self._reach(request.a) and roomy.rate * _HOPELESS > first.rate:
                roomy = self._step(request.a, min(2 * roomy.width, self._reach(request.a)))
            if roomy.rate * _HOPELESS <= first.rate and roomy.block_memory > self._room:
                raise ValueError(
                    f"max_memory={settings.max_memory} is too small for this job; "
                    f"it runs {_HOPELESS} times faster with max_memory={2 * roomy.block_memory}"
                )
        if seconds > _NOTICEABLE_SECONDS and settings.backend is None:
            _warn_without_kernel()

    def last_step(self, first: Step) -> Step:
        """A typical block at the top of the interval."""
        if self.request.b is None or self.request.b - self.request.a <= first.width:
            return first
        top = self.best_step(max(self.request.a, self.request.b - max(first.width, _WIDEST)))
        return self._fitting_step(self.request.b - top.width, top.width)

    def seconds(self, step: Step) -> float:
        """The time of the whole request, if it all went at the pace of this block."""
        width = self.request.width
        return math.inf if width is None or width > 1e300 else step.rate * width / step.threads


@functools.cache
def _warn_without_kernel() -> None:
    native = registry.attempt("native")
    if not isinstance(native, Backend):
        warn(f"sympy_helfgott is running in Python, up to 100 times slower, because {native}")


def _span(seconds: float) -> str:
    return f"about {seconds / 3600:.2g} hours" if seconds > 3600 else f"about {seconds:.0f} s"


class Plan(NamedTuple):
    """How a job would run. On a long interval, the backend and method are those at its top."""

    backend: str
    method: str
    proven: bool
    memory: int
    seconds: float


def plan(kind: Kind, a: object, b: object, **options: Unpack[ScanOptions]) -> Plan:
    """Say how ``[a, b)`` would be sieved, without sieving it.

    Parameters
    ----------
    kind : {"primes", "factors", "mobius"}
    a, b : real numbers
    **options
        As for the job itself. What the job would refuse, this refuses.

    Returns
    -------
    Plan
        ``backend``, ``method``, whether every prime is sure to be ``proven``, the working
        ``memory`` in bytes, and a rough estimate of the ``seconds``.

    Examples
    --------
    >>> from sympy_helfgott import plan
    >>> job = plan("primes", 10**30, 10**30 + 1000)
    >>> job.method, job.proven
    ('partial', False)
    """
    if kind not in ("primes", "factors", "mobius"):
        error = ValueError if isinstance(kind, str) else TypeError
        raise error(f"kind must be 'primes', 'factors' or 'mobius', not {kind!r}")
    settings = option_checks.check(options, scan=True)
    start, end = open_interval(a, b)
    width = None if end is None else max(0, end - start)
    if kind == "factors" and start < 0 and width != 0:  # -n is factored as n is
        start, end = (1, None) if end is None else (max(1, 1 - end), max(1 - start, end))
    start = max(start, 1)
    planner = Planner(Request(kind, start, None if end is None else max(end, start + 1), settings))
    step = planner.last_step(planner.best_step(start))
    # Any job may have narrow blocks, which "auto" tests: the first of a generator, those of a
    # checkpoint or a worker, and the last. So the method of a typical block promises nothing.
    sure = settings.method in ("classical", "helfgott") or (end is not None and end <= 2**64)
    return Plan(
        step.backend.name,
        step.block.method,
        settings.proof or (sure and step.backend.proves_below is not None),
        planner.memory(step),
        planner.seconds(step) if width != 0 else 0.0,
    )
