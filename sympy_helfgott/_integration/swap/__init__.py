"""Puts our sieve and functions in the place of sympy's."""

import sys


def __getattr__(name: str) -> object:
    """Version 0.1.0 had a module of this name, where its pickles of these functions look."""
    if name in ("install", "installed", "uninstall"):
        return getattr(sys.modules["sympy_helfgott"], name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
