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

        started = []
        try:
            for _ in first[1:]:
                thread = threading.Thread(target=work, args=(False,), name="sympy_helfgott")
                try:
                    thread.start()
                except RuntimeError:  # the system grants no more threads; fewer will do
                    break
                started.append(thread)
            work(True)
            for thread in started:
                thread.join()
        except BaseException as failure:
            failures.append(failure)
            for thread in started:
                thread.join()
        if failures:
            try:
                raise failures[0]
            finally:
                failures.clear()  # or the traceback would keep the block alive in a cycle
        return [results[index] for index in range(len(results))]
