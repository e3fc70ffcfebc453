"""Finds backends by name, and remembers which one the caller has asked for."""

import functools
import importlib
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from .._basics.digits import shown
from .._basics.public import public
from .contract.backend import Backend

GROUP = "sympy_helfgott.backends"
BACKEND_VARIABLE = "SYMPY_HELFGOTT_BACKEND"

# pyproject.toml registers the same three. They are known here too, so that they work from a bare
# checkout, cost no search of sys.path, and survive whatever is wrong with other packages.
BUILT_IN = {
    "native": "sympy_helfgott._backends.native.backend:NativeBackend",
    "gmpy2": "sympy_helfgott._backends.gmpy2.backend:Gmpy2Backend",
    "sympy": "sympy_helfgott._backends.sympy:SympyBackend",
}

_requested: ContextVar[str | None] = ContextVar("backend", default=None)


def requested() -> str | None:
    """The name given by `use_backend`, or else by the environment."""
    return _requested.get() or os.environ.get(BACKEND_VARIABLE) or None


@public
@contextmanager
def use_backend(name: str) -> Iterator[None]:
    """Make ``name`` the backend of the calls in a ``with`` block, in this thread or task only.

    Examples
    --------
    >>> from sympy_helfgott import plan, use_backend
    >>> with use_backend("gmpy2"):
    ...     plan("primes", 1, 1000).backend
    'gmpy2'
    """
    load(name)
    token = _requested.set(name)
    try:
        yield
    finally:
        _requested.reset(token)


@public
def available_backends() -> dict[str, str]:
    """Describe each registered backend. For one that cannot be used, say why.

    Examples
    --------
    >>> from sympy_helfgott import available_backends
    >>> list(available_backends())[:3]
    ['native', 'gmpy2', 'sympy']
    """
    attempts = {name: attempt(name) for name in {**BUILT_IN, **_discover()}}
    return {
        name: found.description if isinstance(found, Backend) else f"unavailable: {cause(found)}"
        for name, found in attempts.items()
    }


def load(name: str) -> Backend:
    if not isinstance(name, str):
        raise TypeError(f"backend must be the name of a backend, not {shown(name)}")
    if name not in BUILT_IN and name not in _discover():
        _discover.cache_clear()  # it may have been installed since the last search
        if name not in _discover():
            names = ", ".join({**BUILT_IN, **_discover()})
            raise ValueError(f"unknown backend {name!r}; the registered ones are {names}")
    found = attempt(name)
    if not isinstance(found, Backend):
        raise ValueError(f"backend {name!r} is unavailable: {cause(found)}") from found
    return found


def fastest() -> Backend:
    """The backend to use where none is named and no limit is near."""
    native = attempt("native")
    return native if isinstance(native, Backend) else load("gmpy2")


def cause(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


@functools.cache
def attempt(name: str) -> Backend | BaseException:
    """The backend of a registered name, or what went wrong in loading it."""
    try:
        target = BUILT_IN.get(name) or _discover()[name]
        parts = re.fullmatch(r"([\w.]+)\s*:\s*([\w.]+)\s*(\[.*\])?", target)
        if parts is None:
            raise ValueError(f"its entry point must have the form module:class, not {target!r}")
        module, path, _ = parts.groups()
        factory: Any = functools.reduce(getattr, path.split("."), importlib.import_module(module))
        instance = factory()
        if isinstance(instance, Backend):
            return instance
        from .plugin import PluginBackend

        return PluginBackend(name, instance)
    except (Exception, SystemExit) as error:
        return error


@functools.cache
def _discover() -> dict[str, str]:
    """Each name in the entry-point group, with its target. The first on sys.path wins."""
    import entrypoints

    targets: dict[str, str] = {}
    for folder in sys.path:
        try:
            found = [
                entry
                for sections, _ in entrypoints.iter_files_distros(path=[folder])
                if GROUP in sections
                for entry in sections[GROUP].items()
            ]
        except Exception:
            found = _discover_one_by_one(folder)
        for name, target in found:
            targets.setdefault(name, target)
    return targets


def _discover_one_by_one(folder: str) -> list[tuple[str, str]]:
    """`entrypoints` gives up on a whole folder if one package in it has malformed metadata."""
    from importlib.metadata import distributions

    found = []
    with suppress(Exception):
        for package in distributions(path=[folder]):
            with suppress(Exception):
                points = package.entry_points.select(group=GROUP)
                found += [(point.name, point.value) for point in points]
    return found
