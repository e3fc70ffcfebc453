"""Runs the parts of a search, and hands over what they find."""

from collections.abc import Iterator
from itertools import chain

from ..._backends.contract.backend import Backend
from ..._backends.contract.pieces import Primes
from ..._backends.contract.slices import PrimeList
from ..._backends.contract.thread_pool import ThreadPool
from ..planning.block_sizes import BlockSizer
from ..planning.searches import ListedPart, Part, SearchPlanner, SievedPart, alone
from ..request.search import Search
from . import stream
from .progress import Progress, progress_of


def finds(search: Search) -> Iterator[list[int]]:
    """Refuse the search now, or return its finds, some at a time."""
    planner = SearchPlanner(search)

    def generate() -> Iterator[list[int]]:
        with progress_of(search.settings.progress, search.width) as progress:
            position = search.a
            for index, part in enumerate(planner.parts(ramp=True)):
                progress.finish(part.a - position)
                for piece in pieces(search, part, progress, ramp=index == 0):
                    yield piece.between(piece.a, piece.b)
                    del piece  # which holds its block
                position = part.b
            if search.b is not None:
                progress.finish(max(0, search.b - position))

    return generate()


def pieces(search: Search, part: Part, progress: Progress, ramp: bool = False) -> Iterator[Primes]:
    """The finds of one part, in order."""
    if isinstance(part, ListedPart):
        yield from _listed(search, part, progress, ramp)
    else:
        yield from _sieved(search, part, progress)
    progress.finish(part.b - part.a)


def _sieved(search: Search, part: SievedPart, progress: Progress) -> Iterator[Primes]:
    most, prepare = part.b - part.a - 1, part.backend.prepare_thread
    prepare()
    reached = 1 - part.confirming / part.seconds
    pool = ThreadPool(
        part.threads,
        part.scratch,
        lambda share: progress.expect(min(most, int(share * reached * most))),
        prepare,
    )
    found = part.backend.form_sieve().sieve(part.block, pool)
    if part.confirmed_from is None:
        yield from found
        return
    for n in (n for piece in found for n in piece.between(piece.a, piece.b)):
        values = (m * n + c for m, c in search.forms)
        if all(_is_prime(search, value) for value in values if value >= part.confirmed_from):
            yield PrimeList(part.a, part.b, [n])
        progress.expect(min(most, int(reached * most + (1 - reached) * (n - part.a))))


def _is_prime(search: Search, value: int) -> bool:
    rounds = BlockSizer(alone(search, value)).rounds(ramp=False)
    return any(list(stream.run(rounds, Backend.sieve_primes, lambda one: one.count(), Progress())))


def _listed(search: Search, part: ListedPart, progress: Progress, ramp: bool) -> Iterator[Primes]:
    first = search.forms[0][1]
    distances = [c - first for _, c in search.forms[1:]]
    reach = distances[-1] if distances else 0
    waiting: list[int] = []  # the primes whose tuplet would end in a later piece

    def read(piece: Primes) -> Primes:
        near = set(chain(waiting, piece.between(piece.a, min(piece.b, piece.a + reach))))
        found = [p for p in waiting if all(p + distance in near for distance in distances)]
        waiting[:] = [p for p in waiting if p + reach >= piece.b]
        waiting.extend(piece.between(max(piece.a, piece.b - reach), piece.b))
        if reach < piece.b - piece.a:
            found += piece.tuplets(distances)
        return PrimeList(part.a, part.b, [p - first for p in found] if first else found)

    inner = Progress(lambda done, _: progress.expect(min(done, part.b - part.a - 1)))
    return stream.run(BlockSizer(part.request).rounds(ramp), Backend.sieve_primes, read, inner)
