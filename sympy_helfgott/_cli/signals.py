"""Treat the signals that ask a job to stop as Ctrl-C, so that it saves and tidies up."""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# Batch schedulers send the last four before or at a time limit. SIGQUIT stays a way out at once.
_NAMES = ("SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2", "SIGXCPU", "SIGALRM")
# One request often arrives twice, as from `timeout`, and must not break into the last save.
_TIDYING_SECONDS = 5.0


class Stopped(KeyboardInterrupt):
    """A signal asked the command to stop."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.number = number


@contextmanager
def stopping_like_ctrl_c() -> Iterator[None]:
    """Raise `Stopped` for each such signal, unless it is ignored, as under nohup, or handled."""
    received: list[int] = []
    deaf_until = 0.0

    def stop(number: int, _frame: object) -> None:
        nonlocal deaf_until
        if time.monotonic() >= deaf_until:
            deaf_until = time.monotonic() + _TIDYING_SECONDS
            received.append(number)
            raise Stopped(number)

    numbers = []
    if threading.current_thread() is threading.main_thread():  # no other may set a handler
        known = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
        numbers = [number for number in known if signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in numbers:
            signal.signal(number, stop)
        yield
    except BaseException:
        if not received:
            raise
        # The reader or the terminal may have gone too, but the signal is the cause.
        _drop_dead_stderr()
        raise Stopped(received[0]) from None
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _drop_dead_stderr() -> None:
    """Python exits with 120 if it cannot flush to a terminal that has hung up."""
    try:
        if sys.stderr is not None:
            sys.stderr.flush()
    except OSError:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stderr.fileno())
