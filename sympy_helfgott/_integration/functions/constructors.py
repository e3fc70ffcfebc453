"""Builds the ``__new__`` that stands in for that of one of sympy's ``Function`` classes.

sympy remembers its latest values, so a repeated argument must be answered as soon here, and by the
same ``Integer``: each holds the assumptions that have been worked out for it, and sympy's caches
compare two that are not the same object by a slow ``__eq__``.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import gmpy2
from sympy import Basic, Integer, sympify
from sympy.core.parameters import global_parameters

from ..._backends.sympy import inside_sympy
from .answers import INTEGER_TYPES, NOT_AN_INTEGER, OPTIONS, REMEMBERED, UNEVALUATED, Answers, Left
from .integers import boxed
from .stand_ins import inherited_new, sympys
from .usage import Usage

_SYMPY_KNOWS_MPZ = sympify(gmpy2.mpz(5)).is_Integer  # with other ground types it is a Float
_CONVERTED = INTEGER_TYPES if _SYMPY_KNOWS_MPZ else INTEGER_TYPES - {gmpy2.mpz}
# The values of the numbers below this are kept for good, and those of as many others for a while.
_KEPT = 2**12
_PLAIN = frozenset([int, *INTEGER_TYPES])  # all of which have a hash
_NO_ARGUMENT = object()
_inside = inside_sympy.get


def constructor(
    name: str, answers: Answers, usage: Usage | None = None, owner: Any = None
) -> Callable[..., Any]:
    """For sympy's class of this name, or for ``owner``, which is to act as it."""
    kind = sympys(name)
    owner, inherited, plain_answer = owner or kind, inherited_new(kind), getattr(answers, name)
    most_arguments = 2 if name == "divisor_sigma" else 1

    @lru_cache(REMEMBERED, typed=True)
    def remembered(*args: Any) -> Any:
        if not 0 < len(args) <= most_arguments:
            return OPTIONS
        if not _SYMPY_KNOWS_MPZ and gmpy2.mpz in map(type, args):
            return NOT_AN_INTEGER
        value = plain_answer(*args)
        return value if type(value) is Left else boxed(value)

    def answer(*args: Any, **options: Any) -> Any:
        if options:
            return OPTIONS
        if not global_parameters.evaluate:
            return UNEVALUATED
        try:
            return remembered(*args)
        except TypeError:  # an argument has no hash
            return NOT_AN_INTEGER

    if usage:
        answer = usage.counted(name, answer, lambda *args, **kw: inherited(kind, *args, **kw))

    def general(cls: Any, args: tuple[Any, ...], options: dict[str, Any]) -> Any:
        if cls is not owner:
            return super(owner, cls).__new__(cls, *args, **options)
        if _inside() or type(found := answer(*args, **options)) is Left:
            return inherited(kind, *args, **options)
        return found

    quick, served = answers.quick[name], None if usage else owner
    small: dict[int, Any] = {0: boxed(0)} if name == "primepi" else {}
    recent: dict[int, Any] = {}

    # Each name that it takes from here adds to the time of every call.
    def __new__(cls: Any, n: Any = _NO_ARGUMENT, /, *more: Any, **options: Any) -> Any:
        if cls is not served or options or _inside() or not global_parameters.evaluate:
            return general(cls, () if n is _NO_ARGUMENT else (n, *more), options)
        if more:
            if len(more) == 1 and type(k := more[0]) is int and type(n) in _PLAIN:
                return inherited(kind, n, k) if type(found := remembered(n, k)) is Left else found
            return general(cls, (n, *more), options)
        if type(n) is int:
            m = n
        elif type(n) is Integer:
            m = n.p
        elif type(n) in _CONVERTED:
            m = int(n)
        elif isinstance(n, Basic):
            return inherited(kind, n)
        else:
            return general(cls, () if n is _NO_ARGUMENT else (n,), options)
        kept = small if m < _KEPT else recent
        if (found := kept.get(m)) is not None:
            return found
        if (value := quick(m)) is None:
            return general(cls, (n,), options)
        if len(kept) > _KEPT:
            kept.clear()
        found = kept[m] = boxed(value)
        return found

    vars(__new__)["stands_in"] = True
    return __new__
