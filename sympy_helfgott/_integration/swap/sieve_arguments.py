"""Reads the bounds and slices that sympy's sieve is given."""

import math
from typing import Any

import sympy
from sympy.utilities.misc import as_int

from ..._basics.digits import to_text
from ..._engine.request.bounds import integer, open_interval


def range_bounds(least: int, a: Any, b: Any) -> tuple[int, Any]:
    """Return ``a`` as an integer of at least ``least``, and ``b`` as an integer or infinity."""
    if type(a) is not int or type(b) is not int:
        try:
            a, b = open_interval(a, b)
        except (TypeError, ValueError):
            a, b = _as_sympy_reads(a), _as_sympy_reads(b)
            a, b = open_interval(least if a is -sympy.oo else a, b)
    return a if a > least else least, math.inf if b is None else b


def _as_sympy_reads(bound: Any) -> Any:
    """Round up a string, a truth value or whatever else sympy takes, and leave the rest."""
    try:
        number = sympy.sympify(bound)
        if number is sympy.true or number is sympy.false:
            return int(bool(number))
        return number if number in (sympy.oo, -sympy.oo) else as_int(sympy.ceiling(number))
    except Exception:  # a string may raise anything; the caller's error names the bound
        return bound


def slice_indices(indices: slice) -> range:
    """Return the indices, counted from 1, that a slice of the sequence of all primes selects.

    Nothing counts from the end, because that would depend on what happens to be stored.
    """
    step = 1 if indices.step is None else _index(indices.step, "step")
    if step == 0:
        raise ValueError("slice step cannot be zero")
    if indices.start is None:
        raise IndexError("primes are numbered from 1 and have no last, so a slice needs a start")
    start = _index(indices.start, "start")
    if start < 1:
        raise IndexError(f"primes are numbered from 1, so no slice starts at {to_text(start)}")
    if indices.stop is None and step > 0:
        raise ValueError(
            "a rising slice needs a stop: None is not an integer, and primes never end"
        )
    return range(start, 0 if indices.stop is None else max(0, as_int(indices.stop)), step)


def _index(value: Any, part: str) -> int:
    return int(value) if isinstance(value, int) else integer(value, f"the {part} of a slice")
