"""``factor`` on numbers from standard input or after ``--each``."""

from argparse import Namespace
from collections.abc import Iterator

from .._api.unrelated import UnrelatedNumbers
from .._basics.digits import from_text
from .._engine.request.options import Options
from . import formats, stdin
from .console import Console
from .numbers import parse_integer
from .parser import quoted, tell


class Factoring:
    """One run, which names each bad word on stderr and goes on."""

    def __init__(self, args: Namespace, options: Options, console: Console) -> None:
        self._args, self._console = args, console
        self._done = 0
        self._numbers = UnrelatedNumbers(args.limit, options, self._pulse)
        self.bad_words = 0

    def run(self) -> None:
        style = self._args.format
        self._console.watch_reader()
        self._console.write(formats.factorizations(style, []))  # the header
        for lines in filter(None, self._lines()):
            self._console.write([formats.restyled_factorizations(style, lines)])
            self._done += lines.count(b"\n")
            self._pulse()

    def _pulse(self) -> None:
        """This flushes, so that no line waits for the next number to arrive or to be split."""
        self._console.progress(self._done, None)

    def _lines(self) -> Iterator[bytes]:
        if self._args.numbers:
            yield from map(self._line, self._args.numbers)
            return
        for text in stdin.whole_words(stdin.arriving()):
            for lines, word in self._numbers.lines_and_words(text):
                yield lines
                if word is not None:
                    yield self._line(word.decode(errors="replace"))

    def _line(self, word: str) -> bytes:
        try:
            # Plain digits need no limit on size, since they cannot grow.
            n = from_text(word) if word.isascii() and word.isdigit() else parse_integer(word)
        except ValueError as error:
            return self._skip(f"cannot read {quoted(word)}: {error}")
        try:
            factors = self._numbers.factors(n)
        except ValueError as error:
            return self._skip(f"cannot factor {quoted(word)}: {error}")
        return formats.factorization("text", n, factors)

    def _skip(self, cause: str) -> bytes:
        self.bad_words += 1
        tell(f"error: {cause}")
        return b""
