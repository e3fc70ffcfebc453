"""Finds the compiled kernel, and picks the fastest sound build that this processor runs."""

from __future__ import annotations

import atexit
import functools
import importlib
import os
import sys
from contextlib import suppress
from importlib.machinery import PathFinder
from typing import TYPE_CHECKING, cast

from .._basics.warn import warn

if TYPE_CHECKING:
    from .interface import Kernel

LIMIT = 2**120  # every window of the kernel ends at or below this
WIDE_LIMIT = 2**344  # it tests and splits single numbers below this
ISA_VARIABLE = "SYMPY_HELFGOTT_ISA"


def load(instruction_set: str | None = None) -> Kernel:
    """The build that is named here or in the environment, or else the fastest one.

    One that fails its self-check gives way to the next, with a warning. Raises ImportError with the
    cause if none is left.
    """
    return _first_sound(instruction_set or os.environ.get(ISA_VARIABLE) or instruction_sets()[0])


@functools.cache
def instruction_sets() -> list[str]:
    """The builds that this processor runs, fastest first, whether or not they are sound."""
    if not _is_built(__path__[0]):
        __path__.append(_installed_copy())
    return [name for name in _import("portable").supported() if _is_built(__path__[-1], name)]


@functools.cache
def fault(name: str) -> str | None:
    """How this build fails its self-check, or None if it passes."""
    from . import self_check

    try:
        return self_check.fault(_import(name))
    except ImportError as error:
        return f"it cannot be imported ({error})"


def compiler() -> str:
    """The name and version of what built the kernel."""
    instruction_sets()
    return _import("portable").compiler


@functools.cache
def _first_sound(name: str) -> Kernel:
    usable = instruction_sets()
    if name not in usable:
        raise ValueError(f"{ISA_VARIABLE} must be one of {', '.join(usable)} here, not {name!r}")
    builds = usable[usable.index(name) :]
    sound = next((build for build in builds if fault(build) is None), None)
    if sound != name:
        warn(
            f"the {name} build of sympy_helfgott's kernel fails its self-check: {fault(name)}. "
            f"Using {f'the {sound} build' if sound else 'Python'} instead. Please report this, "
            "with the output of `sympy-helfgott backends`"
        )
    if sound is None:
        raise ImportError(f"the compiled kernel fails its self-check: {fault(name)}")
    return _import(sound)


@functools.cache
def _import(name: str) -> Kernel:
    def finish() -> None:
        with suppress(ImportError):
            importlib.import_module(module)

    # A daemon thread that shutdown ended inside nanobind's start-up would abort the process.
    module = f"{__name__}._{name}"
    atexit.register(finish)
    try:
        return cast("Kernel", importlib.import_module(module))
    finally:
        atexit.unregister(finish)


def _is_built(folder: str, name: str = "portable") -> bool:
    return PathFinder.find_spec(f"_{name}", [folder]) is not None


def _installed_copy() -> str:
    """The folder of an installed kernel, for a source checkout that hides the installed package."""
    import filecmp
    from pathlib import Path

    sources = [str(path.relative_to(__path__[0])) for path in Path(__path__[0]).glob("*/*.[ch]pp")]
    for entry in sys.path:
        folder = os.path.join(entry, *__name__.split("."))
        if _is_built(folder):
            if filecmp.cmpfiles(__path__[0], folder, sources, shallow=False)[0] != sources:
                raise ImportError(
                    f"the kernel in {folder} was built from other sources than those in "
                    f"{__path__[0]}; install the package again"
                )
            return folder
    raise ImportError(
        "the compiled kernel is not built; install the package with pip "
        "on a machine with GCC or Clang and the Python headers"
    )
