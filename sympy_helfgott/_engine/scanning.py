"""Runs a scan leg by leg, here or on an executor, and keeps its checkpoint."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import closing
from typing import TYPE_CHECKING, Any

from .._backends.block import Kind
from . import machine
from . import options as option_checks
from .digits import shown
from .legs import Scan, Summary, summarize, summarize_rounds
from .planner import Planner, Step
from .progress import Progress, progress_of
from .request import Request
from .tally import RATIOS_FROM, Tally
from .warn import warn

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

    from .options import ScanOptions

_LEG_SECONDS = 0.5  # long enough to repay a summary and its journey
_CHECKPOINT_BLOCK_SECONDS = 3.0
_IN_FLIGHT = 3  # legs for each worker


def run_scan(scan: Scan, kind: Kind, options: ScanOptions) -> Tally:
    settings = option_checks.check(options, scan=True)
    executor, path = options.get("executor"), options.get("checkpoint")
    if executor is not None:
        if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
            raise TypeError(
                f"executor must be a concurrent.futures.Executor, not {shown(executor)}"
            )
        if options.get("threads") is None:
            settings = settings._replace(threads=1)  # the executor has a worker for each core
    request = Request(kind, scan.a, scan.b, settings)
    if path is None:
        *_, tally = _tallies(scan, request, Tally.before(scan), executor, math.inf)
        return tally

    from . import checkpoint

    return checkpoint.resume(
        path,
        scan,
        settings.proof,
        lambda tally: _tallies(scan, request, tally, executor, _CHECKPOINT_BLOCK_SECONDS),
    )


def _tallies(
    scan: Scan, request: Request, tally: Tally, executor: Executor | None, longest: float
) -> Generator[Tally, None, None]:
    """The tally as given, once the request is known to be feasible, and then after every leg."""
    stops = [scan.b]
    if scan.start is not None and tally.position < RATIOS_FROM < scan.b:
        stops.insert(0, RATIOS_FROM)
    starts = [tally.position, *stops]
    share = None if executor is None else -(-(scan.b - tally.position) // _workers(executor))
    planners = [
        Planner(request._replace(a=a, b=b), longest, share)
        for a, b in zip(starts, stops, strict=False)
    ]
    yield tally
    legs = (leg for planner in planners for leg in _legs(planner, share))
    with progress_of(request.settings.progress, request.width) as progress:
        progress.finish(tally.position - scan.a)
        if executor is None:
            for leg in legs:
                yield (tally := tally.after(summarize_rounds(scan, leg, progress)))
            return
        quiet = request._replace(settings=request.settings._replace(progress=False))
        parts = (quiet._replace(a=leg[0][0].block.a, b=leg[-1][-1].block.b) for leg in legs)
        with closing(_far_away(scan, parts, executor, progress)) as summaries:
            for summary in summaries:
                yield (tally := tally.after(summary))


def _legs(planner: Planner, widest: int | None) -> Iterator[list[list[Step]]]:
    leg: list[list[Step]] = []
    seconds = 0.0
    for steps in planner.rounds(ramp=False):
        leg.append(steps)
        seconds += sum(step.seconds for step in steps) / steps[0].threads
        if seconds >= _LEG_SECONDS or (widest and steps[-1].block.b - leg[0][0].block.a >= widest):
            yield leg
            leg, seconds = [], 0.0
    if leg:
        yield leg


def _far_away(
    scan: Scan, parts: Iterator[Request], executor: Executor, progress: Progress
) -> Generator[Summary, None, None]:
    """The summaries of the parts in order, with a bounded number in flight."""
    from concurrent.futures import BrokenExecutor

    waiting: deque[Request] = deque()
    futures: deque[Future[Summary]] = deque()
    try:
        while True:
            room = _IN_FLIGHT * _workers(executor)  # workers may come and go
            while len(waiting) < room and (part := next(parts, None)):
                waiting.append(part)
                futures.append(executor.submit(summarize, scan, part))
            if not waiting:
                return
            summary = futures[0].result()
            waiting.popleft(), futures.popleft()
            progress.finish(summary.b - summary.a)
            yield summary
    except BrokenExecutor as error:  # a process pool does not outlive any of its workers
        warn(f"the executor broke, so the scan goes on in this process: {error}")
    finally:
        for future in futures:
            future.cancel()
    for source in waiting, parts:
        for part in source:
            yield summarize_rounds(scan, list(Planner(part).rounds(ramp=False)), progress)


def _workers(executor: Any) -> int:
    """Executor has no public way to ask. A wrong guess costs time and never changes a result."""
    for client in executor, getattr(executor, "_client", None):  # Dask's client, or its executor
        if callable(threads := getattr(client, "nthreads", None)):
            return max(1, sum(threads().values()))
    for name in "_max_workers", "max_workers", "num_workers":
        if isinstance(count := getattr(executor, name, None), int) and count > 0:
            return count
    return machine.cores()
