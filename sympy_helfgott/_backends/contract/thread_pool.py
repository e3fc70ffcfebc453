"""Runs short tasks on several threads.

Threads live for one call of `run` and no longer. So a suspended generator holds none, a fork
finds none, and Ctrl-C, which arrives between two tasks, has only the running ones to wait for.

They are threads of `_thread`: `threading.Thread.start` waits for ever if the new thread dies as it
starts, and an interrupt inside it loses track of the thread.
"""

import _thread
import mmap
import weakref
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import chain, islice
from queue import Empty, SimpleQueue
from typing import NamedTuple, TypeVar

from .block import Tick

T = TypeVar("T")

_ROOM_FOR_A_THREAD = 16 * 2**20  # bytes of address space: twice the usual stack
_LOOK_UP_SECONDS = 0.05  # no wait is longer before its reason is checked again
_UNPLANNED_SCRATCH = 4 * 2**20


class Task(NamedTuple):
    """The arguments of one step, and the share of its block that it is expected to take."""

    lo: int
    hi: int
    share: float = 0.0


def require_address_space(size: int) -> None:
    """Raise MemoryError unless this many bytes could be had now."""
    try:
        mmap.mmap(-1, size).close()
    except OSError:
        raise MemoryError from None


class _Token:
    """An argument of a new thread. Python drops it when the thread ends, however that happens."""


class _Worker:
    """A thread that prepares itself, waits for `release`, and works."""

    def __init__(self, prepare: Callable[[], None], work: Callable[[], None]) -> None:
        self._prepare, self._work = prepare, work
        self._prepared = False
        self._gate = _thread.allocate_lock()
        self._gate.acquire()
        self._news: SimpleQueue[object] = SimpleQueue()
        self._token: _Token | None = _Token()  # never in a variable, which a traceback would keep
        self._alive = weakref.ref(self._token, self._news.put)

    def start(self) -> bool:
        """Return once the thread is ready to work, or false if the system grants none."""
        try:
            require_address_space(_ROOM_FOR_A_THREAD)
            _thread.start_new_thread(self._run, (self._token,))
        except (RuntimeError, MemoryError):
            return False
        self._token = None
        while self._alive() and not self._prepared:
            self._await_news()
        return self._prepared

    def release(self) -> None:
        """Like `join`, this may be repeated, and needs no `start` to have finished."""
        if self._gate.locked():
            self._gate.release()

    def join(self) -> None:
        self._token = None
        while self._alive():
            self._await_news()

    def _await_news(self) -> None:
        with suppress(Empty):  # news is lost if there is no memory for it
            self._news.get(timeout=_LOOK_UP_SECONDS)

    def _run(self, token: _Token | None) -> None:
        del token
        try:
            self._prepare()
            self._prepared = True
            self._news.put(None)
            self._gate.acquire()
            self._work()
        except MemoryError:  # before it took a task, so the other threads do its share
            pass


class ThreadPool:
    """The threads that work on one block, and the scratch bytes that each may use.

    Each new thread calls ``prepare`` while the others are idle, to allocate what it must not lack.
    """

    def __init__(
        self,
        threads: int,
        scratch: int,
        tick: Tick = lambda share: None,
        prepare: Callable[[], None] = lambda: None,
    ) -> None:
        self.threads = threads
        self.scratch = scratch
        self.tick = tick
        self._prepare = prepare
        self._done = 0.0

    def run(self, step: Callable[[int, int], T], tasks: Iterable[Task]) -> list[T]:
        """Call ``step(lo, hi)`` for every task, and return the results in order."""
        tasks = iter(tasks)
        first = list(islice(tasks, self.threads))
        queue = enumerate(chain(first, tasks))
        lock = _thread.allocate_lock()
        results: dict[int, T] = {}
        failure: BaseException | None = None  # not a list: noting it must allocate nothing

        def work(reports: bool = False) -> None:
            nonlocal failure
            try:
                # An interrupt may leave the lock held, so nobody waits for it without looking up.
                while failure is None:
                    if not lock.acquire(True, _LOOK_UP_SECONDS):
                        continue
                    try:
                        index, task = next(queue, (0, None))
                    finally:
                        lock.release()
                    if task is None:
                        return
                    results[index] = step(task.lo, task.hi)
                    self._done += task.share
                    if reports:
                        self.tick(min(self._done, 1.0))
            except BaseException as error:
                if failure is None or reports:  # the caller's may be Ctrl-C, which is never lost
                    failure = error

        workers = [_Worker(self._prepare, work) for _ in first[1:]]
        begun = ended = False
        # An interrupt may land in the handler of the one before it, hence the two loops.
        while not ended:
            try:
                while not ended:
                    try:
                        if not begun:
                            begun = True
                            all(worker.start() for worker in workers)
                            for worker in workers:
                                worker.release()
                            work(reports=True)
                        for worker in workers:
                            worker.release()
                            worker.join()
                        ended = True
                    except BaseException as error:
                        failure = error
            except BaseException as error:
                failure = error
        if failure is not None:
            try:
                raise failure
            finally:
                failure = None  # or the traceback would keep the block alive in a cycle
        return [results[index] for index in range(len(results))]


def one_thread() -> ThreadPool:
    """The pool for a block that no planner has sized."""
    return ThreadPool(1, _UNPLANNED_SCRATCH)
