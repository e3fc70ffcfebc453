"""The entry point: run one command and turn its outcome into an exit status."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from .arguments import format_hint, parse
from .intervals import empty_interval
from .parser import tell
from .signals import Stopped, stopping_like_ctrl_c

_FAILED = 1
_BAD_INPUT = 2
# What a shell reports for a program ended by SIGINT, SIGPIPE or any other signal.
_INTERRUPTED = 130
_PIPE_CLOSED = 141
_SIGNALLED = 128  # plus its number


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command in ``argv``, by default the process's own, and return the exit status."""
    try:
        with _any_number_of_digits(), warnings.catch_warnings():
            warnings.showwarning = _show_warning
            words = list(sys.argv[1:] if argv is None else argv)
            args = parse(words)
            # Imported only now, so that help and usage errors come at once.
            if args.command != "run":
                for remark in filter(None, [empty_interval(args), format_hint(args, words)]):
                    _show_warning(remark)
                with stopping_like_ctrl_c():
                    from .commands import execute, factor_each

                    if "numbers" in args:
                        return 0 if factor_each(args) else _BAD_INPUT
                    return 0 if execute(args) else _FAILED
            from .programs import run_program
    except Stopped as stop:
        return _SIGNALLED + stop.number
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _PIPE_CLOSED
    except (OverflowError, TypeError, ValueError) as error:
        return _report(error, _BAD_INPUT)
    except (ImportError, MemoryError, OSError) as error:
        return _report(error, _FAILED)
    # Outside the guards above: the program's exceptions and limits are its own.
    run_program(args)
    return 0


def _report(error: Exception, status: int) -> int:
    tell(f"error: {str(error) or type(error).__name__}")
    return status


def _show_warning(message: Warning | str, *_origin: object, **_where: object) -> None:
    tell(f"warning: {message}")


@contextmanager
def _any_number_of_digits() -> Iterator[None]:
    """Lift Python's limit on decimal conversion, which a sum of divisors' powers can pass."""
    if not hasattr(sys, "get_int_max_str_digits"):  # no limit before Python 3.10.7
        yield
        return
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)
