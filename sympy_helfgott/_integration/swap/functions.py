"""Switches sympy's functions in place, and back.

A plain function gets another body and a ``Function`` class another constructor, so every name that
is bound to one is switched with it.
"""

import sys
from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from sympy.ntheory import factor_, primetest

from ..._backends.contract.backend import Backend
from ..._backends.sympy import inside_sympy
from ..functions import factors, stand_ins
from ..functions.answers import Answers, answers_of
from ..functions.constructors import constructor
from ..functions.usage import Usage

_CACHE_READERS = ("__contains__", "__len__", "__iter__", "__getitem__", "get")

Change = tuple[Callable[[], object], Callable[[], object]]  # how to make it, and how to undo it


class FunctionSwap:
    """Both steps may be repeated, so that one which an interrupt cut short can be done again."""

    def __init__(self, backend: Backend, usage: Usage | None) -> None:
        self.backend, self.usage = backend, usage
        self.answers = answers_of(backend)
        self._changes: list[Change] = []
        for name in *stand_ins.FUNCTIONS, *stand_ins.CLASSES:
            why: str | None = f"backend {backend.name!r} answers only about intervals"
            if self.answers and not (why := stand_ins.unknown_feature(name, self.answers)):
                self._changes.append(_change(name, self.answers, usage))
            if why and usage:
                usage.unswapped[name] = why
        if self.answers and hasattr(factor_, "factor_cache"):
            self._changes += _cache_changes(factor_.factor_cache, self.answers)

    def apply(self) -> None:
        if self.answers:
            self.answers.factors.forget_recent()
        for make, _ in self._changes:
            make()

    def undo(self) -> None:
        for _, undo in self._changes:
            undo()


def _change(name: str, answers: Answers, usage: Usage | None) -> Change:
    thing = stand_ins.sympys(name)
    if name in stand_ins.CLASSES:
        new = staticmethod(constructor(name, answers, usage))
        return partial(setattr, thing, "__new__", new), partial(_remove, thing, "__new__")
    ours, theirs = stand_ins.body(name, answers, usage), stand_ins.unswapped(thing).__code__
    return partial(setattr, thing, "__code__", ours), partial(setattr, thing, "__code__", theirs)


def _remove(kind: type, name: str) -> None:
    if name in vars(kind):
        delattr(kind, name)


def _cache_changes(cache: Any, answers: Answers) -> list[Change]:
    """sympy's ``factorint`` writes to its cache. That would take longer than factoring does here,
    so the latest factorizations are written only when a program looks at the cache, or sympy's
    own ``factorint`` does: under a ``limit`` its answer depends on what it finds there."""
    kind = type(cache)

    def after(name: str, step: Callable[[], None]) -> Change:
        theirs = getattr(vars(kind)[name], "sympys", vars(kind)[name])

        @wraps(theirs)
        def method(self: Any, *args: Any, **kwargs: Any) -> Any:
            caller = sys._getframe(1).f_globals.get("__name__", "")
            internal = caller in (primetest.__name__, factors.__name__)
            if self is cache and not (internal or inside_sympy.get()):
                step()
            return theirs(self, *args, **kwargs)

        vars(method)["sympys"] = theirs
        return partial(setattr, kind, name, method), partial(setattr, kind, name, theirs)

    steps = dict.fromkeys(_CACHE_READERS, answers.factors.record_recent)
    steps["cache_clear"] = answers.factors.forget_recent
    return [after(name, step) for name, step in steps.items() if name in vars(kind)]
