"""Runs short tasks on several threads.

Threads live for one call of `Crew.run` and no longer. So a suspended generator holds none, a fork
finds none, and Ctrl-C, which arrives between two tasks, has only the running ones to wait for.
"""

import threading
from collections.abc import Callable, Iterable
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from .block import Tick

T = TypeVar("T")


class Task(NamedTuple):
    """The arguments of one step, and the share of its block that it is expected to take."""

    lo: int
    hi: int
    share: float = 0.0


class _Worker(threading.Thread):
    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__(target=work, name="sympy_helfgott")
        self.finished = threading.Event()

    def run(self) -> None:
        try:
            super().run()
        finally:
            self.finished.set()


def _wait_for(workers: list[_Worker]) -> None:
    """Not by `join` alone: once Ctrl-C has broken into it, it takes a live thread for ended."""
    for worker in workers:
        if worker.ident is not None:
            worker.finished.wait()
            worker.join()


class Crew:
    """The threads that work on one block, and the scratch bytes that each may use."""

    def __init__(self, threads: int, scratch: int, tick: Tick = lambda share: None) -> None:
        self.threads = threads
        self.scratch = scratch
        self.tick = tick
        self._done = 0.0

    def run(self, step: Callable[[int, int], T], tasks: Iterable[Task]) -> list[T]:
        """Call ``step(lo, hi)`` for every task, and return the results in order."""
        tasks = iter(tasks)
        first = list(islice(tasks, self.threads))
        queue = enumerate(chain(first, tasks))
        lock = threading.Lock()
        results: dict[int, T] = {}
        failures: list[BaseException] = []

        def work(reports: bool) -> None:
            try:
                while not failures:
                    with lock:
                        entry = next(queue, None)
                    if entry is None:
                        return
                    index, task = entry
                    results[index] = step(task.lo, task.hi)
                    with lock:
                        self._done += task.share
                    if reports:
                        self.tick(min(self._done, 1.0))
            except BaseException as failure:
                failures.append(failure)

        others = [_Worker(lambda: work(False)) for _ in first[1:]]
        try:
            for worker in others:
                try:
                    worker.start()
                except RuntimeError:  # the system grants no more threads; fewer will do
                    break
            work(True)
            _wait_for(others)
        except BaseException as failure:
            failures.append(failure)
            _wait_for(others)
        if failures:
            try:
                raise failures[0]
            finally:
                failures.clear()  # or the traceback would keep the block alive in a cycle
        return [results[index] for index in range(len(results))]
