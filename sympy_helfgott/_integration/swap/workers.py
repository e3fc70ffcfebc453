"""Carries the swap into the workers that multiprocessing starts by ``spawn`` or ``forkserver``."""

import os
import sys
from multiprocessing import spawn
from typing import Any

from .installation import install

# A worker unpickles its orders before it takes over the parent's path, and may not find us or the
# same sympy without it.
_START = """\
import sys
sys.path[:] = path
from {module} import start_worker
start_worker(backend, functions)
"""


class _Orders:
    """Runs `start_worker` as it is unpickled."""

    def __init__(self, backend: str | None, functions: bool) -> None:
        self._names = {"backend": backend, "functions": functions}

    def __reduce__(self) -> tuple[Any, ...]:
        package = sys.modules[__name__.partition(".")[0]]
        path = [*sys.path, os.path.dirname(package.__path__[0])]
        return exec, (_START.format(module=__name__), {**self._names, "path": path})


def swap_workers_too(backend: str | None, functions: bool) -> None:
    prepared = spawn.get_preparation_data

    def get_preparation_data(name: str) -> dict[str, Any]:
        return {**prepared(name), "sympy_helfgott": _Orders(backend, functions)}

    spawn.get_preparation_data = get_preparation_data


def start_worker(backend: str | None, functions: bool) -> None:
    install(backend, functions=functions)
    swap_workers_too(backend, functions)
