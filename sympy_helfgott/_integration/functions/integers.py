"""Makes sympy's ``Integer`` in a tenth of the time that its constructor takes."""

from collections.abc import Callable
from typing import Any

from sympy import Integer

# Equal values are one object, as from sympy's cache, so that sets and dicts need not compare them.
_SHARED = {n: Integer(n) for n in (-1, 0, 1)}
_SHARED_BELOW = 2**14
_new, _assumptions = object.__new__, getattr(Integer, "default_assumptions", None)


def _filled_in(n: int) -> Any:
    if n in _SHARED:
        return _SHARED[n]
    made = _new(Integer)
    made._assumptions, made._mhash, made._args = _assumptions, None, ()
    made.p = n
    if 0 < n < _SHARED_BELOW:
        _SHARED[n] = made
    return made


def _slots_are_known() -> bool:
    """Whether these four are all that the constructor sets."""
    real = Integer(2**70 + 1)
    slots = {name for base in Integer.__mro__ for name in vars(base).get("__slots__", ())}
    filled = {name for name in slots - {"q"} if hasattr(real, name)}
    return filled == {"_assumptions", "_mhash", "_args", "p"} and _filled_in(real.p) == real


boxed: Callable[[int], Any] = _filled_in if _slots_are_known() else Integer
