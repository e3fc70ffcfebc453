"""Gives a class or function the package's own name as its module."""

from typing import TypeVar

T = TypeVar("T")


def public(thing: T) -> T:
    """Make pickles name ``sympy_helfgott.Name``, which stays wherever the code moves."""
    thing.__module__ = "sympy_helfgott"
    return thing
