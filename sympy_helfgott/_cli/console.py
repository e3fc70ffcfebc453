"""Where results and the progress bar go."""

import errno
import io
import os
import select
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import TYPE_CHECKING, BinaryIO, NoReturn

from .._engine.streaming.progress import bar_total
from .files import replacing

if TYPE_CHECKING:
    from tqdm import tqdm

_LONG_JOB_SECONDS = 1.0
_READER_SECONDS = 1.0
_LOOK_UP_SECONDS = 0.1  # between two looks at whether the reader is still there


class Console:
    """The stream of results and the bar, which must take turns if they share a terminal."""

    def __init__(self, stream: BinaryIO, show_bar: bool | None) -> None:
        self._stream = stream
        self._forced = bool(show_bar)
        self._wanted = sys.stderr is not None and (
            sys.stderr.isatty() if show_bar is None else show_bar
        )
        self._due = time.monotonic() + (0 if show_bar else _LONG_JOB_SECONDS)
        self._bar: tqdm[NoReturn] | None = None
        self._drawn = False
        self._next_look: float | None = None

    def watch_reader(self) -> None:
        """End a listing once its reader has gone, which a write might show only hours later."""
        if hasattr(select, "poll") and not self._stream.isatty():
            self._next_look = time.monotonic() + _LOOK_UP_SECONDS

    def write(self, chunks: Iterable[bytes]) -> None:
        """Write whole lines."""
        if not self._stream.isatty():
            self._stream.writelines(chunks)
            return
        for chunk in chunks:
            if self._bar is not None and self._drawn:
                self._bar.clear()
                self._drawn = False
            self._stream.write(chunk)
            self._stream.flush()

    def progress(self, done: int, total: int | None) -> None:
        """Serve as the ``progress`` option."""
        # Rare results, such as large gaps, would otherwise wait in the buffer for hours.
        self._stream.flush()
        if self._next_look is not None and time.monotonic() >= self._next_look and done != total:
            self.watch_reader()
            if _has_no_reader(self._stream):
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))
        if self._bar is not None:
            self._drawn |= bool(self._bar.update(done - self._bar.n))
        elif self._wanted and time.monotonic() >= self._due:
            from tqdm import tqdm

            self._bar = tqdm(
                initial=done,
                total=bar_total(total),
                unit=" n",
                unit_scale=True,
                miniters=1,
                leave=self._forced and not self._stream.isatty(),
            )
            self._drawn = True

    def close(self) -> None:
        """Take the bar down."""
        if self._bar is not None:
            self._bar.close()


@contextmanager
def open_console(path: str | None, show_bar: bool | None) -> Iterator[Console]:
    """Send results to ``path``, or to standard output for ``None`` or ``-``."""
    with ExitStack() as stack:
        if path is None or path == "-":
            # A buffer of our own leaves Python nothing to flush into a closed pipe at exit.
            stream: BinaryIO = stack.enter_context(open(1, "wb", closefd=False))
        else:
            stream = stack.enter_context(replacing(path))
        try:
            yield stack.enter_context(closing(Console(stream, show_bar)))
        except KeyboardInterrupt:
            _drop_if_stuck(stream)
            raise


def _has_no_reader(stream: BinaryIO) -> bool:
    watch = select.poll()
    watch.register(stream, select.POLLOUT)
    return any(events & (select.POLLERR | select.POLLHUP) for _, events in watch.poll(0))


def _drop_if_stuck(stream: BinaryIO) -> None:
    """Give up the last buffered lines if nobody reads them, or the command could never stop."""
    with suppress(OSError, ValueError):  # not every system can wait on every stream
        ready = select.select([], [stream], [], _READER_SECONDS)[1]
        if not ready and isinstance(stream, io.BufferedWriter):
            stream.raw.close()
