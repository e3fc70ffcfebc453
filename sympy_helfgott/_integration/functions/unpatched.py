"""Copies of sympy's functions that use our answers and leave sympy as it is."""

import math
from collections.abc import Iterator
from types import FunctionType
from typing import Any

import sympy

from ..._backends import registry
from ..._backends.sympy import inside_sympy
from . import stand_ins
from .answers import answers_of
from .constructors import constructor

_HOME = "sympy_helfgott.ntheory"


class _ActsAsSympys(type(sympy.Function)):  # type: ignore[misc]
    """Makes a subclass pass for sympy's class in ``isinstance``, ``==`` and ``has``."""

    def _meant(cls) -> Any:
        return vars(cls).get("_sympys", cls)

    def __instancecheck__(cls, thing: object) -> bool:
        return type.__instancecheck__(cls._meant(), thing)

    def __subclasscheck__(cls, other: type) -> bool:
        return type.__subclasscheck__(cls._meant(), other)

    def __eq__(cls, other: object) -> bool:
        return other is cls or other is cls._meant()

    def __hash__(cls) -> int:
        return type.__hash__(cls._meant())


def function_named(name: str) -> Any:
    """Ours, or sympy's own if its shape is unknown or the requested backend has no lookups."""
    requested = registry.requested()
    backend = registry.load(requested) if requested else registry.fastest()
    if (answers := answers_of(backend)) is None:
        return getattr(sympy, name)
    if name == "primerange":
        return _primerange(answers)
    if stand_ins.unknown_feature(name, answers):
        return getattr(sympy, name)
    theirs = stand_ins.sympys(name)
    if name in stand_ins.CLASSES:
        members = {"__module__": _HOME, "__doc__": theirs.__doc__, "_sympys": theirs}
        ours: Any = _ActsAsSympys(name, (theirs,), members)
        ours.__new__ = staticmethod(constructor(name, answers, owner=ours))
        return ours
    function = FunctionType(stand_ins.body(name, answers), theirs.__globals__, name)
    function.__defaults__ = theirs.__defaults__
    return _described_as(function, theirs)


def _primerange(answers: Any) -> Any:
    def otherwise(a: Any, b: Any) -> Any:
        bounds = [a] if b is None else [a, b]
        if all(type(one) is int or (type(one) is float and abs(one) < 2**53) for one in bounds):
            return primes(math.ceil(a), None if b is None else math.ceil(b))
        return sympy.primerange(a, b)

    primes = stand_ins.prime_range(answers, otherwise)

    def primerange(a: Any, b: Any = None) -> Iterator[int]:
        yield from (sympy.primerange if inside_sympy.get() else primes)(a, b)

    return _described_as(primerange, sympy.primerange)


def _described_as(ours: Any, theirs: Any) -> Any:
    ours.__module__, ours.__qualname__ = _HOME, theirs.__name__
    ours.__doc__, ours.__annotations__ = theirs.__doc__, theirs.__annotations__
    return ours
