"""The keyword options that every function shares."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

from ..._backends import registry
from ..._backends.contract.backend import METHODS
from ..._backends.contract.block import Method
from ..._basics.digits import shown
from ..._basics.machine import cores
from .bounds import integer

if TYPE_CHECKING:
    from concurrent.futures import Executor

THREADS_VARIABLE = "SYMPY_HELFGOTT_THREADS"
DEFAULT_MEMORY = 256 * 2**20
LEAST_MEMORY = 128 * 2**10
COMBINATORIAL = "combinatorial"  # no sieve, so never the method of a block or of `Settings`

Report = Callable[[int, "int | None"], object]


class Options(TypedDict, total=False):
    backend: str | None
    method: str
    proof: bool
    threads: int | None
    max_memory: int | None
    progress: bool | Report | None


class ScanOptions(Options, total=False):
    executor: Executor | None
    checkpoint: str | os.PathLike[str] | None


class Settings(NamedTuple):
    """Checked options. None leaves the backend or the method to the planner."""

    backend: str | None
    method: Method | None
    proof: bool
    threads: int
    max_memory: int
    progress: bool | Report


def check(options: Mapping[str, Any], scan: bool = False) -> Settings:
    for name in options:
        if name not in (ScanOptions if scan else Options).__optional_keys__:
            if name in ScanOptions.__optional_keys__:
                raise TypeError(f"{name} is an option of the scans only, such as count_primes")
            raise TypeError(
                f"unexpected keyword argument {name!r}; "
                f"the options are {', '.join(Options.__annotations__)}"
            )

    if scan:
        _check_long_run(options.get("executor"), options.get("checkpoint"))

    backend = options.get("backend")
    if backend is None:
        backend = registry.requested()
    if backend is not None:
        registry.load(backend)

    method = options.get("method", "auto")
    if method == COMBINATORIAL:
        raise ValueError(
            f"method {COMBINATORIAL!r} gives only a total: it is open to count_primes, mobius_sum "
            "and liouville_sum, and to the kinds 'count' and 'sum' of a plan"
        )
    if method != "auto" and method not in METHODS:
        error = ValueError if isinstance(method, str) else TypeError
        raise error(
            "method must be 'auto', 'helfgott', 'classical' or 'partial', "
            f"or {COMBINATORIAL!r} for a count or a sum, not {shown(method)}"
        )

    progress = options.get("progress")
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise TypeError(f"progress must be True, False or a callable, not {shown(progress)}")

    return Settings(
        backend,
        None if method == "auto" else method,
        flag(options.get("proof", False), "proof"),
        _threads(options.get("threads")),
        _memory(options.get("max_memory")),
        False if progress is None else progress,
    )


def flag(value: object, name: str) -> bool:
    if not isinstance(value, bool):
        raise TypeError(f"{name} must be True or False, not {shown(value)}")
    return value


def _check_long_run(executor: object, checkpoint: object) -> None:
    submits = callable(getattr(executor, "submit", None)) and not isinstance(executor, type)
    if executor is not None and not submits:
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {shown(executor)}")
    if checkpoint is not None and not isinstance(checkpoint, str | os.PathLike):
        raise TypeError(f"checkpoint must be a path, not {shown(checkpoint)}")


def _threads(threads: object) -> int:
    if threads is not None:
        return integer(threads, "threads", 1)
    text = os.environ.get(THREADS_VARIABLE, "").strip()
    if not text:
        return cores()
    if not text.isdecimal() or int(text) < 1:
        raise ValueError(f"{THREADS_VARIABLE} must be an integer of at least 1, not {text!r}")
    return int(text)


def _memory(size: object) -> int:
    if size is None:
        return DEFAULT_MEMORY
    if isinstance(size, float) and size.is_integer():
        size = int(size)
    return integer(size, "max_memory (in bytes)", LEAST_MEMORY)
