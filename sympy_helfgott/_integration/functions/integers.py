"""Makes sympy's ``Integer`` in a tenth of the time that its constructor takes."""

from collections.abc import Callable
from typing import Any

from sympy import Integer

_SHARED = {n: Integer(n) for n in range(-1, 2**8)}  # among them the singletons −1, 0 and 1
_new, _assumptions = object.__new__, getattr(Integer, "default_assumptions", None)


def _filled_in(n: int) -> Any:
    if n in _SHARED:
        return _SHARED[n]
    made = _new(Integer)
    made._assumptions, made._mhash, made._args = _assumptions, None, ()
    made.p = n
    return made


def _slots_are_known() -> bool:
    """Whether these four are all that the constructor sets."""
    real = Integer(2**70 + 1)
    slots = {name for base in Integer.__mro__ for name in vars(base).get("__slots__", ())}
    filled = {name for name in slots - {"q"} if hasattr(real, name)}
    return filled == {"_assumptions", "_mhash", "_args", "p"} and _filled_in(real.p) == real


boxed: Callable[[int], Any] = _filled_in if _slots_are_known() else Integer
