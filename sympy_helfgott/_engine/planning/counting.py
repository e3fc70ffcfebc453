"""Decides whether a count or a sum is sieved, or found from the two ends of its interval."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

from ..._backends.contract.backend import Backend
from ..._backends.contract.block import Kind
from ..._backends.contract.counting import Count, Counter
from ..request.options import COMBINATORIAL, check
from ..request.request import Request
from .block_sizes import BlockSizer
from .methods import backend_for
from .refusals import HOPELESS, LONG_FOR_LITTLE_MEMORY, NOTICEABLE_SECONDS, warn_without_kernel

_ANY_MEMORY = 2**62
_LOW = 2**34
_TOLERABLE = 4  # the memory that a refusal names is at most this many times slower than any


class Counting(NamedTuple):
    """The answer to a request is the count up to its last integer, less that before its first."""

    request: Request
    backend: Backend
    counter: Counter
    upper: Count
    lower: Count

    @property
    def seconds(self) -> float:
        return self.upper.seconds + (self.lower.seconds if self.lower.x else 0)

    @property
    def memory(self) -> int:
        return max(self.upper.memory, self.lower.memory)


def counting_for(
    kind: Kind, a: int, b: int, step: int, options: Mapping[str, object]
) -> Counting | None:
    """How a scan of ``[a, b)``, where ``1 <= a <= b``, is counted. None says to sieve it."""
    named = options.get("method") == COMBINATORIAL
    settings = check({**options, "method": "auto"} if named else options, scan=True)
    if not named and (settings.method is not None or _plainly_narrow(b - a, b)):
        return None
    request = Request(kind, a, b, settings) if a < b else Request(kind, 1, 1, settings)
    assert request.b is not None
    backend = backend_for(request, min(request.b, Counter.limit))
    counter = backend.counter()
    obstacle = _obstacle(backend, request.b, step, options)
    if named and obstacle:
        raise ValueError(f"method {COMBINATORIAL!r} {obstacle}; leave the method out to sieve")
    if obstacle or counter is None:
        return None

    def within(max_memory: int) -> Counting:
        ends, room = (b - 1, a - 1) if a < b else (0, 0), min(max_memory, _ANY_MEMORY)
        upper, lower = (counter.plan(kind, x, settings.threads, room) for x in ends)
        return Counting(request, backend, counter, upper, lower)

    def seconds_within(max_memory: int) -> float:
        counting = within(max_memory)
        return counting.seconds if counting.memory <= max_memory else inf

    counting = within(settings.max_memory)
    seconds = counting.seconds if counting.memory <= settings.max_memory else inf
    sieving = inf if named else sieving_seconds(request)
    if min(seconds, sieving) > LONG_FOR_LITTLE_MEMORY:
        fastest = within(_ANY_MEMORY).seconds
        if min(seconds, sieving) > HOPELESS * fastest:
            enough = 1 << settings.max_memory.bit_length()
            while seconds_within(enough) > _TOLERABLE * fastest:
                enough *= 2
            raise ValueError(
                f"max_memory={settings.max_memory} is too small for this job; "
                f"max_memory={enough} would do"
            )
    if sieving <= seconds:
        return None
    if seconds > NOTICEABLE_SECONDS and settings.backend is None:
        warn_without_kernel()
    return counting


def _plainly_narrow(width: int, b: int) -> bool:
    """Whether the sieve is known to win, without the cost of pricing both ways.

    Counting takes about b^(2/3) steps. The sieve takes √b or one for each integer, and low down
    these are the quicker steps.
    """
    return width**2 < b or (b < _LOW and width**3 < 8 * b**2)


def sieving_seconds(request: Request) -> float:
    blocks = BlockSizer(request)
    return blocks.seconds(blocks.last_step(blocks.first)) if blocks.first else 0.0


def _obstacle(backend: Backend, b: int, step: int, options: Mapping[str, object]) -> str | None:
    if step != 1:
        return "takes no step but 1"
    for name in ("checkpoint", "executor"):
        if options.get(name) is not None:
            return f"takes no {name}, as it has no sections of the interval to save or share out"
    if backend.counter() is None:
        return f"needs backend='native' or 'gmpy2', not {backend.name!r}"
    if b > Counter.limit:
        return "works up to b = 2^64 (about 1.8e+19)"
    return None
