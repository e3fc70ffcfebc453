"""Counts the gaps of a sieved block in the kernel."""

from collections.abc import Sequence

from ... import _kernel
from ..contract.gaps import Gaps, joined
from ..contract.thread_pool import Task, ThreadPool
from .pieces import NativePrimes

_TASK_WIDTH = 2**27  # about a hundredth of a second


def count_gaps(pieces: Sequence[NativePrimes], pool: ThreadPool) -> Gaps | None:
    def count(lo: int, hi: int) -> Gaps | None:
        counter = _kernel.load().GapCounter()
        for piece in pieces[lo:hi]:
            piece.add_gaps(counter)
        gaps = Gaps(*counter.result())
        return gaps if gaps.first_prime else None

    size = 1 + _TASK_WIDTH // (pieces[0].b - pieces[0].a)
    return joined(pool.run(count, (Task(lo, lo + size) for lo in range(0, len(pieces), size))))
