"""Turns what a caller passes for a number into an exact int."""

import math
import numbers
import operator
import sys
from typing import Any, NamedTuple

from ..._basics.digits import shown, to_text
from ..._basics.warn import warn

_DOUBLE_BITS = 53
_NARROW_BITS = {2: 11, 4: 24}  # the precision of NumPy's shorter floats, by their size in bytes


class _Ceiling(NamedTuple):
    number: int | float  # an int, or one of the two infinite floats
    bits: int | None = None  # the precision, if it came from a float

    @property
    def spacing(self) -> int:
        """How far apart such floats are here, or 0 if they hold every integer."""
        if self.bits is None or abs(self.number) < 2**self.bits:
            return 0
        return 1 << (int(self.number).bit_length() - self.bits)


def integer(value: object, name: str, least: int | None = None) -> int:
    """An argument that must be an integer of any type, and at least ``least``."""
    accepted = "an integer" if least is None else f"an integer of at least {least}"
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be {accepted}, not {shown(value)}")
    number = int(operator.index(value))
    if least is not None and number < least:
        raise ValueError(f"{name} must be {accepted}, not {to_text(number)}")
    return number


def bound(value: object, name: str) -> int:
    """A finite real number, rounded up."""
    ceiling = _ceiling(value, name)
    _warn_if_coarse(ceiling, name)
    return _finite(ceiling.number, value, name)


def interval(a: object, b: object) -> tuple[int, int]:
    start, end = _ends(a, b)
    return _finite(start, a, "a"), _finite(end, b, "b")


def open_interval(a: object, b: object) -> tuple[int, int | None]:
    """The bounds of a generator, with None for no end."""
    start, end = _ends(a, b)
    if start == math.inf or end == -math.inf:
        return 1, 1  # empty, as in sympy
    if isinstance(start, float):
        raise ValueError(f"a must be finite, not {a}")
    return start, None if isinstance(end, float) else end


def is_one(step: object) -> bool:
    """Whether a step is the default, and so needs no check."""
    return type(step) is int and step == 1


def stepped_interval(a: object, b: object, step: object) -> tuple[int, int | None, int]:
    """The arguments of ``range``, with None for no end in the direction of the step."""
    stride = integer(step, "step")
    if stride == 1:
        return *open_interval(a, b), 1
    if stride == 0:
        raise ValueError("step must not be zero")
    start = integer(a, "with a step, a")
    if not hasattr(b, "__index__") and isinstance(end := _ceiling(b, "b").number, float):
        return start, None if (end > 0) == (stride > 0) else start, stride
    return start, integer(b, "with a step, a finite b"), stride


def count_terms(start: int, end: int, step: int) -> int:
    """The length of ``range(start, end, step)``, however great."""
    return max(0, -((start - end) // step))


def _finite(number: int | float, value: object, name: str) -> int:
    if isinstance(number, float):
        raise ValueError(f"{name} must be finite here, not {value}")
    return number


def _ends(a: object, b: object) -> tuple[int | float, int | float]:
    if type(a) is int and type(b) is int:
        return a, b
    start, end = _ceiling(a, "a"), _ceiling(b, "b")
    effect = ""
    if isinstance(start.number, int) and isinstance(end.number, int) and end.number <= start.number:
        coarser = start if start.spacing > end.spacing else end
        effect = "; the interval is empty, since b is not above a"
        if start.number - end.number <= coarser.spacing:
            effect = (
                f"; rounding emptied the interval: floats of {coarser.bits} bits are "
                f"{to_text(coarser.spacing)} apart here, so b is not above a and it is empty"
            )
    _warn_if_coarse(start, "a", effect)
    _warn_if_coarse(end, "b", effect)
    return start.number, end.number


def _ceiling(value: Any, name: str) -> _Ceiling:
    if type(value) is int:
        return _Ceiling(value)
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(value, sympy.Expr):
        return _sympy_ceiling(value, name, sympy)
    if not isinstance(value, bool):
        if hasattr(value, "__index__"):
            return _Ceiling(integer(value, name))
        if hasattr(value, "as_integer_ratio"):
            return _ratio_ceiling(value, name)
        if hasattr(value, "_sympy_") or hasattr(value, "_mpf_"):
            from sympy import sympify

            return _ceiling(sympify(value), name)
    raise TypeError(f"{name} must be a real number, not {shown(value)}")


def _ratio_ceiling(value: Any, name: str) -> _Ceiling:
    try:
        numerator, denominator = value.as_integer_ratio()
    except OverflowError:
        return _Ceiling(math.inf if value > 0 else -math.inf)
    except ValueError:
        raise ValueError(f"{name} must be a real number, not {value}") from None
    number = -(-int(numerator) // int(denominator))
    # Decimal is no Real, and like a Rational it holds what was typed.
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        return _Ceiling(number, _NARROW_BITS.get(getattr(value, "itemsize", 0), _DOUBLE_BITS))
    return _Ceiling(number)


def _sympy_ceiling(value: Any, name: str, sympy: Any) -> _Ceiling:
    if value in (sympy.oo, -sympy.oo):
        return _Ceiling(float(value))
    if not value.is_number:
        raise TypeError(f"{name} must be a real number, not {shown(value)}")
    exact = sympy.Rational(value) if value.is_Float else value
    rounded = sympy.ceiling(exact) if exact.is_real else None
    if rounded is None or not rounded.is_Integer:
        raise ValueError(
            f"{name} must be a real number that sympy can round up, not {shown(value)}"
        )
    bits = [min(atom._prec, _DOUBLE_BITS) for atom in value.atoms(sympy.Float)]
    return _Ceiling(int(rounded), min(bits, default=None))


def _warn_if_coarse(ceiling: _Ceiling, name: str, effect: str = "") -> None:
    if ceiling.spacing:
        warn(
            f"{name} is a float of 2^{ceiling.bits} or more, taken at its exact value "
            f"{shown(ceiling.number)}{effect}; "
            "write it with integers, as in 10**23, if that is not what you mean",
            UserWarning,
        )
