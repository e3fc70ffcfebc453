"""Run an unchanged program as ``python`` would, with the swap in place.

The program takes over the process: ``__main__``, ``sys.argv``, ``sys.path`` and the swap are not
put back, because its threads and exit handlers outlive its last line.
"""

import atexit
import builtins
import io
import linecache
import os
import pkgutil
import runpy
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.machinery import BuiltinImporter, SourceFileLoader, SourcelessFileLoader
from types import ModuleType
from typing import NamedTuple, NoReturn

from ..functions.usage import Usage
from . import installation
from .workers import swap_workers_too

_FAILED = 1
_CANNOT_START = 2
_INTERRUPTED = 130  # what a shell reports for python ended by Ctrl-C

# What the interpreter itself calls for -m, directories and zip files. runpy's public functions
# give the program a temporary __main__ instead.
_run_as_main: Callable[[str, bool], object] = runpy._run_module_as_main  # type: ignore[attr-defined]


class Swap(NamedTuple):
    """What the command line asks for."""

    backend: str | None = None
    functions: bool = True
    report: bool = False


def run_code(source: str, args: Sequence[str], swap: Swap) -> None:
    """Do as ``python -c source args``."""
    main = _take_over(["-c", *args], swap)
    if _python_adds_a_path():
        sys.path.insert(0, "")
    _run(lambda: exec(compile(source, "<string>", "exec"), vars(main)))


def run_script(path: str, args: Sequence[str], swap: Swap) -> None:
    """Do as ``python path args``, for a source file, a ``.pyc``, a directory or a zip file."""
    absolute = os.path.join(os.getcwd(), path) if path != "." else os.getcwd()
    main = _take_over([path, *args], swap)
    if pkgutil.get_importer(absolute) is not None:
        sys.path.insert(0, absolute)
        _run(lambda: _run_as_main("__main__", False))
        return
    try:
        with io.open_code(absolute) as file:
            source = file.read()
    except OSError as error:
        _refuse(f"can't open file {absolute!r}: [Errno {error.errno}] {error.strerror}")
    if _python_adds_a_path():
        sys.path.insert(0, os.path.dirname(os.path.realpath(absolute)))
    compiled = absolute.endswith(".pyc")
    loader = (SourcelessFileLoader if compiled else SourceFileLoader)("__main__", absolute)
    vars(main).update(__file__=absolute, __cached__=None, __loader__=loader)

    def execute() -> None:
        code = loader.get_code("__main__") if compiled else compile(source, absolute, "exec")
        exec(code, vars(main))  # type: ignore[arg-type]

    _run(execute)


def run_module(name: str, args: Sequence[str], swap: Swap) -> None:
    """Do as ``python -m name args``."""
    _take_over(["-m", *args], swap)
    if _python_adds_a_path():
        sys.path.insert(0, os.getcwd())
    _run(lambda: _run_as_main(name, True))


def _take_over(argv: list[str], swap: Swap) -> ModuleType:
    """Install the swap, drop what Python set up for our own command, and return a new main."""
    installation.usage = usage = Usage() if swap.report else None
    try:
        installation.install(swap.backend, functions=swap.functions)
    except (RuntimeError, ValueError) as error:
        _refuse(str(error))
    swap_workers_too(swap.backend, swap.functions)
    if usage:
        if not swap.functions:
            usage.unswapped["every function but primerange"] = "--sieve-only was given"
        atexit.register(_report, usage, os.getpid())  # first in, so it runs last
        usage.start()
    sys.argv = argv
    # Python 3.13 keeps the text of -c for tracebacks, and after a restart that text is ours.
    linecache.cache.pop("<string>", None)
    if _python_adds_a_path():
        del sys.path[0]
    main = sys.modules["__main__"] = sys.modules["__mp_main__"] = ModuleType("__main__")
    vars(main).update(__builtins__=builtins, __annotations__={}, __loader__=BuiltinImporter)
    return main


def _python_adds_a_path() -> bool:
    return not (sys.flags.isolated or getattr(sys.flags, "safe_path", False))


def _run(program: Callable[[], object]) -> None:
    """Call the program, and report what it does not catch without the frames of this file."""
    try:
        program()
        return
    except SystemExit:
        raise
    except BaseException as caught:
        error = caught
    frames = error.__traceback__
    while frames is not None and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    sys.excepthook(type(error), error.with_traceback(frames), frames)
    if sys.flags.inspect:  # the prompt follows, where a debugger looks for these
        vars(sys).update(
            last_type=type(error), last_value=error, last_traceback=frames, last_exc=error
        )
        return
    raise SystemExit(_INTERRUPTED if isinstance(error, KeyboardInterrupt) else _FAILED)


def _report(usage: Usage, process: int) -> None:
    if os.getpid() == process and sys.__stderr__ is not None:  # a fork has this handler too
        with suppress(OSError, ValueError):
            print(f"sympy-helfgott: report\n{usage}", file=sys.__stderr__)


def _refuse(reason: str) -> NoReturn:
    print(f"sympy-helfgott: error: {reason}", file=sys.stderr)
    raise SystemExit(_CANNOT_START)
