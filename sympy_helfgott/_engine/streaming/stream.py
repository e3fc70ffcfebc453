"""Runs planned blocks, and hands their pieces to a reader in order."""

from collections.abc import Callable, Generator, Iterable, Iterator
from typing import TypeVar

from ..._backends.contract import slices
from ..._backends.contract.backend import Backend
from ..._backends.contract.block import Block
from ..._backends.contract.pieces import Factors, Primes, Signs
from ..._backends.contract.thread_pool import Task, ThreadPool
from ..planning.block_sizes import Step
from ..planning.falling import falling_steps
from ..planning.planner import Planner
from ..request.request import Request
from .progress import Progress, progress_of

P = TypeVar("P")
T = TypeVar("T")
Sieve = Callable[[Backend, Block, ThreadPool], Iterator[P]]
Work = Callable[[Progress], Iterator[T]]
Reverse = Callable[[P, int], P]  # from a piece and its step


def primes(request: Request, read: Callable[[Primes], T], ramp: bool = True) -> Iterator[T]:
    return _stream(request, Backend.sieve_primes, slices.reversed_primes, read, ramp)


def signs(request: Request, read: Callable[[Signs], T], ramp: bool = True) -> Iterator[T]:
    return _stream(request, Backend.sieve_signs, slices.reversed_signs, read, ramp)


def factors(request: Request, read: Callable[[Factors], T], ramp: bool = True) -> Iterator[T]:
    return _stream(request, Backend.sieve_factors, slices.reversed_factors, read, ramp)


def _stream(
    request: Request, sieve: Sieve[P], reverse: Reverse[P], read: Callable[[P], T], ramp: bool
) -> Iterator[T]:
    work = planned(request, sieve, reverse, read, ramp)

    def generate() -> Iterator[T]:
        with progress_of(request.settings.progress, request.width) as progress:
            yield from work(progress)

    return generate()


def planned(
    request: Request, sieve: Sieve[P], reverse: Reverse[P], read: Callable[[P], T], ramp: bool
) -> Work[T]:
    """Refuse the request now, or return the work of reading its pieces in its order."""
    if not request.descending:
        rounds = Planner(request).rounds(ramp)
        return lambda progress: run(rounds, sieve, read, progress)
    steps = falling_steps(request, ramp)

    def descend(progress: Progress) -> Iterator[T]:
        for step in steps:
            held = list(_start([step], sieve, progress)[0])
            while held:
                yield read(reverse(held.pop(), request.step))
            progress.finish(step.width)

    return descend


def run(
    rounds: Iterable[list[Step]], sieve: Sieve[P], read: Callable[[P], T], progress: Progress
) -> Iterator[T]:
    """Yield ``read(piece)`` for every piece.

    A piece may hold its whole block, so none outlives its reading: the block is freed before the
    next one is made.
    """
    for steps in rounds:
        started = _start(steps, sieve, progress)
        for step in steps:
            yield from map(read, started.pop(0))
            progress.finish(step.width)


def _start(steps: list[Step], sieve: Sieve[P], progress: Progress) -> list[Iterator[P]]:
    prepare = steps[0].backend.prepare_thread
    prepare()
    if len(steps) == 1:
        backend, block, _, threads, scratch, _ = steps[0]
        most = steps[0].width - 1
        pool = ThreadPool(
            threads, scratch, lambda share: progress.expect(int(share * most)), prepare
        )
        return [sieve(backend, block, pool)]

    def alone(index: int, _: int) -> Iterator[P]:
        return sieve(steps[index].backend, steps[index].block, ThreadPool(1, steps[index].scratch))

    tasks = [Task(i, i + 1) for i in range(len(steps))]
    return ThreadPool(len(steps), 0, prepare=prepare).run(alone, tasks)


def flatten(batches: Iterable[Iterable[T]]) -> Generator[T, None, None]:
    for batch in batches:
        yield from batch
        del batch  # not to be held while the next block is sieved
