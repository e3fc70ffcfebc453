"""Factorizations of unrelated numbers, as the command line reads them from a file."""

import re
from collections.abc import Callable, Iterator

from .._backends import registry
from .._backends.contract import primality
from .._backends.contract.thread_pool import Task, ThreadPool
from .._engine.planning.refusals import warn_without_kernel
from .._engine.request.options import Options, check
from .ranges import factorint_interval

_WORD = re.compile(rb"\s*(\S+)")
_SPACE = re.compile(rb"\s")
_TASK_BYTES = 2**13  # some hundreds of numbers, or a few milliseconds
_NOTICEABLE_COUNT = 1000  # of numbers, which take some tenths of a second without the kernel


class UnrelatedNumbers:
    """Factors by the backend's `Factorer` where the options allow, and else as intervals of one.

    ``pulse`` is called often during a long search.
    """

    def __init__(self, limit: int | None, options: Options, pulse: Callable[[], None]) -> None:
        self._limit, self._pulse = limit, pulse
        self._options: Options = {**options, "progress": lambda *_: pulse()}
        self._settings = settings = check(options)
        name = settings.backend
        backend = registry.fastest() if name is None else registry.load(name)
        self._factorer = None if limit or settings.method else backend.factorer()
        if self._factorer is None:
            self._planned(2)  # options that suit no number are refused once, and not for each
        self._pool = ThreadPool(settings.threads, 0, prepare=backend.prepare_thread)
        self._count = 0

    def factors(self, n: int) -> list[int]:
        """As ``factorint(n, limit, multiple=True)``. Raise ValueError if n is out of reach."""
        if self._factorer is None:
            return self._planned(n)
        if abs(n) < 2:
            return [] if n == 1 else [n]
        self._count += 1
        if self._count == _NOTICEABLE_COUNT and self._settings.backend is None:
            warn_without_kernel()
        primes = self._factorer.factors(abs(n), self._settings.proof, self._pulse)
        if self._settings.proof:
            for p in {p for p in primes if p >= primality.DETERMINISTIC_BELOW}:
                if not primality.flint_available():
                    return self._planned(n)  # which proves it by a sieve, or says what is missing
                primality.confirm(p)
        return [-1, *primes] if n < 0 else primes

    def lines_and_words(self, text: bytes) -> Iterator[tuple[bytes, bytes | None]]:
        """Yield in order runs of GNU ``factor``'s lines, each with the next word left undone."""
        parts = list(_parts(text))
        tasks = [Task(i, i + 1) for i in range(len(parts))]
        beginnings = self._pool.run(lambda i, _: self._lines(parts[i], 0), tasks)
        for part, (lines, stop) in zip(parts, beginnings, strict=True):
            while word := _WORD.match(part, stop):
                yield lines, word[1]
                lines, stop = self._lines(part, word.end())
            yield lines, None

    def _lines(self, text: bytes, start: int) -> tuple[bytes, int]:
        return (b"", start) if self._factorer is None else self._factorer.lines(text, start)

    def _planned(self, n: int) -> list[int]:
        [factors] = factorint_interval(n, n + 1, self._limit, multiple=True, **self._options)
        return list(factors)


def _parts(text: bytes) -> Iterator[bytes]:
    """Cut the text between words."""
    start = 0
    while start < len(text):
        space = _SPACE.search(text, start + _TASK_BYTES)
        end = space.end() if space else len(text)
        yield text[start:end]
        start = end
