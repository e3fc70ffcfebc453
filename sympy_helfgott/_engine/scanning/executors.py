"""Hands the sections of a scan to an executor's workers."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING, Any

from ..._basics import machine
from ..._basics.warn import warn
from ..request.request import Request
from ..streaming.progress import Progress
from .summaries import Scan, Summary

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_IN_FLIGHT = 3  # sections for each worker


def summaries_from(
    scan: Scan,
    parts: Iterator[Request],
    executor: Executor,
    progress: Progress,
    summarize: Callable[..., Summary],
) -> Generator[Summary, None, None]:
    """The summaries of the parts in order, with a bounded number in flight."""
    from concurrent.futures import BrokenExecutor

    waiting: deque[Request] = deque()
    futures: deque[Future[Summary]] = deque()
    try:
        while True:
            room = _IN_FLIGHT * count_workers(executor)  # workers may come and go
            while len(waiting) < room and (part := next(parts, None)):
                waiting.append(part)
                futures.append(executor.submit(summarize, scan, part))
            if not waiting:
                return
            summary = futures[0].result()
            futures.popleft()
            progress.finish(waiting.popleft().width or 0)
            yield summary
    except BrokenExecutor as error:  # a process pool does not outlive any of its workers
        warn(f"the executor broke, so the scan goes on in this process: {error}")
    finally:
        for future in futures:
            future.cancel()
    for source in waiting, parts:
        for part in source:
            yield summarize(scan, part, progress)


def count_workers(executor: Any) -> int:
    """Executor has no public way to ask. A wrong guess costs time and never changes a result."""
    for client in executor, getattr(executor, "_client", None):  # Dask's client, or its executor
        if callable(threads := getattr(client, "nthreads", None)):
            return max(1, sum(threads().values()))
    for name in "_max_workers", "max_workers", "num_workers":
        if isinstance(count := getattr(executor, name, None), int) and count > 0:
            return count
    return machine.cores()
