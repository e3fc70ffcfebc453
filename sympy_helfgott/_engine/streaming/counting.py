"""Runs a planned count, and reports its progress as a share of the interval's integers."""

from ..._backends.contract.counting import Count
from ..._backends.contract.thread_pool import ThreadPool
from ..planning.counting import Counting
from .progress import progress_of


def run_counting(counting: Counting) -> int:
    request, prepare = counting.request, counting.backend.prepare_thread
    width = request.width or 0
    prepare()
    with progress_of(request.settings.progress, width) as progress:

        def run(count: Count, seconds_before: float) -> int:
            def tick(share: float) -> None:
                done = (seconds_before + share * count.seconds) / counting.seconds
                progress.expect(min(int(done * width), width - 1))

            pool = ThreadPool(count.threads, 0, tick, prepare)
            return counting.counter.run(count, pool) if count.x else 0

        progress.finish(0)
        total = run(counting.upper, 0.0) - run(counting.lower, counting.upper.seconds)
        progress.finish(width)
    return total
