"""Refuses a job that is hopeless as asked, and explains one that is needlessly slow."""

import functools

from ..._backends import registry
from ..._backends.contract.backend import Backend
from ..._basics.warn import warn
from ..request.request import Request
from .block_sizes import BlockSizer, Step
from .methods import cheapest, no_proof, tests_cannot_prove

# A job is refused only if it is both long and this many times longer than it need be.
HOPELESS = 100
_LONG_FOR_A_PROOF = 60  # seconds; the user may not know that a proof changes the method
LONG_FOR_LITTLE_MEMORY = 3600  # seconds; a user who caps the memory expects to wait
NOTICEABLE_SECONDS = 0.2


def examine(blocks: BlockSizer, first: Step) -> None:
    settings, seconds = blocks.request.settings, blocks.seconds(first)
    if seconds > _LONG_FOR_A_PROOF and settings.method is None and settings.proof:
        _refuse_slow_proof(blocks, first)
    # With no method named, "partial" needs little memory, and is no slower than sympy.
    if seconds > LONG_FOR_LITTLE_MEMORY and settings.method is not None:
        _refuse_little_memory(blocks, first)
    if seconds > NOTICEABLE_SECONDS and settings.backend is None:
        warn_without_kernel()


def examine_search(top: Request, seconds: float, confirming: float) -> None:
    """For a search by forms, given its time and the part of it that goes on confirming finds."""
    assert top.b is not None
    hopeless = confirming > max(_LONG_FOR_A_PROOF, HOPELESS * (seconds - confirming))
    if hopeless and top.settings.method is None and tests_cannot_prove(top, top.b):
        raise no_proof(f"pass method='helfgott' to sieve for {duration(seconds)}")
    if seconds > NOTICEABLE_SECONDS and top.settings.backend is None:
        warn_without_kernel()


def _refuse_slow_proof(blocks: BlockSizer, first: Step) -> None:
    request = blocks.request
    # With no end there is no total time, so the wait for the first value counts.
    last = blocks.step(request.a, 1) if request.b is None else blocks.last_step(first)
    if tests_cannot_prove(request, last.block.b):
        unproven = request.settings._replace(method="partial", proof=False)
        _, probable = cheapest(request._replace(settings=unproven), last.block.a, last.block.b)
        if last.seconds > max(_LONG_FOR_A_PROOF, HOPELESS * probable.seconds):
            seconds = last.seconds if request.b is None else blocks.seconds(last)
            raise no_proof(f"pass method='helfgott' to sieve for {duration(seconds)}")


def _refuse_little_memory(blocks: BlockSizer, first: Step) -> None:
    a, wider = blocks.request.a, first
    while wider.width < blocks.reach(a) and wider.rate * HOPELESS > first.rate:
        wider = blocks.step(a, min(2 * wider.width, blocks.reach(a)))
    if wider.rate * HOPELESS <= first.rate and wider.block_memory > blocks.room:
        raise ValueError(
            f"max_memory={blocks.request.settings.max_memory} is too small for this job; "
            f"it runs {HOPELESS} times faster with max_memory={2 * wider.block_memory}"
        )


@functools.cache
def warn_without_kernel() -> None:
    native = registry.attempt("native")
    if not isinstance(native, Backend):
        warn(f"sympy_helfgott is running in Python, up to 500 times slower, because {native}")


def duration(seconds: float) -> str:
    return f"about {seconds / 3600:.2g} hours" if seconds > 3600 else f"about {seconds:.0f} s"
