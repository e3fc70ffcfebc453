"""Turns what a caller passes for a number into an exact int."""

import math
import numbers
import operator
import sys
from typing import Any

from .warn import warn


def integer(value: object, name: str, least: int | None = None) -> int:
    """An argument that must be an integer of any type, and at least ``least``."""
    accepted = "an integer" if least is None else f"an integer of at least {least}"
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be {accepted}, not {value!r}")
    number = int(operator.index(value))
    if least is not None and number < least:
        raise ValueError(f"{name} must be {accepted}, not {number}")
    return number


def bound(value: object, name: str) -> int:
    """A finite real number, rounded up."""
    number = _ceiling(value, name)
    if isinstance(number, float):
        raise ValueError(f"{name} must be finite here, not {value}")
    return number


def interval(a: object, b: object) -> tuple[int, int]:
    return bound(a, "a"), bound(b, "b")


def open_interval(a: object, b: object) -> tuple[int, int | None]:
    """The bounds of a generator, with None for no end."""
    start, end = _ceiling(a, "a"), _ceiling(b, "b")
    if start == math.inf or end == -math.inf:
        return 1, 1  # empty, as in sympy
    if isinstance(start, float):
        raise ValueError(f"a must be finite, not {a}")
    return start, None if isinstance(end, float) else end


def _ceiling(value: Any, name: str) -> int | float:
    """An int, or one of the two infinite floats."""
    if type(value) is int:
        return value
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(value, sympy.Expr):
        return _sympy_ceiling(value, name, sympy)
    if not isinstance(value, bool):
        if hasattr(value, "__index__"):
            return integer(value, name)
        if hasattr(value, "as_integer_ratio"):
            return _ratio_ceiling(value, name)
        if hasattr(value, "_sympy_") or hasattr(value, "_mpf_"):
            from sympy import sympify

            return _ceiling(sympify(value), name)
    raise TypeError(f"{name} must be a real number, not {value!r}")


def _ratio_ceiling(value: Any, name: str) -> int | float:
    try:
        numerator, denominator = value.as_integer_ratio()
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    except ValueError:
        raise ValueError(f"{name} must be a real number, not {value}") from None
    number = -(-int(numerator) // int(denominator))
    # Decimal is no Real, and like a Rational it holds what was typed.
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        _warn_if_coarse(number, name)
    return number


def _sympy_ceiling(value: Any, name: str, sympy: Any) -> int | float:
    if value in (sympy.oo, -sympy.oo):
        return float(value)
    if not value.is_number:
        raise TypeError(f"{name} must be a real number, not {value!r}")
    exact = sympy.Rational(value) if value.is_Float else value
    rounded = sympy.ceiling(exact) if exact.is_real else None
    if rounded is None or not rounded.is_Integer:
        raise ValueError(f"{name} must be a real number that sympy can round up, not {value}")
    if value.has(sympy.Float):
        _warn_if_coarse(int(rounded), name)
    return int(rounded)


def _warn_if_coarse(number: int, name: str) -> None:
    if abs(number) >= 2**53:
        warn(
            f"{name} is a float of 2^53 or more, taken at its exact value {number}; "
            "write it with integers, as in 10**23, if that is not what you mean",
            UserWarning,
        )
