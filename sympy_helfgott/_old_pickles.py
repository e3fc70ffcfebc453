"""Lets pickles from version 0.1.0 load: they name the private modules of that release.

Each such module stands for the package itself, which has all the names that they can hold. Newer
pickles name the package, so this list never grows.
"""

import sys
from types import ModuleType

_PACKAGE = "sympy_helfgott"
_OLD_MODULES = (
    *("_ranges", "_scans", "_engine.planner", "_integration.conformance"),
    *("_integration.crosscheck", "_integration.report", "_integration.sieve"),
)


class _OldModule(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):  # tools that search sys.modules ask for __file__ and the like
            raise AttributeError(name)
        return getattr(sys.modules[_PACKAGE], name)


def register() -> None:
    for name in _OLD_MODULES:
        sys.modules[f"{_PACKAGE}.{name}"] = _OldModule(f"{_PACKAGE}.{name}")
