"""Primes, factorizations and Möbius values of an interval at any height, for sympy.

>>> from sympy_helfgott import primerange_interval
>>> [p - 10**30 for p in primerange_interval(10**30, 10**30 + 100)]
[57, 99]
"""

import typing as _typing
from importlib import import_module as _import_module

from ._backends.registry import available_backends, use_backend
from ._engine.planner import plan
from ._ranges import (
    divisor_count_range,
    divisor_sigma_range,
    factorint_interval,
    liouville_range,
    mobius_range,
    multiplicative_range,
    prime_gaps,
    prime_tuplets,
    primenu_range,
    primeomega_range,
    primerange_interval,
    totient_range,
)
from ._scans import count_primes, liouville_sum, mertens_scan, mobius_sum

if _typing.TYPE_CHECKING:
    from ._integration.conformance import check_backend
    from ._integration.crosscheck import crosscheck
    from ._integration.sieve import Sieve, sieve
    from ._integration.swap import install, installed, uninstall

__version__ = "0.1.0"

__all__ = [
    "Sieve",
    "available_backends",
    "check_backend",
    "count_primes",
    "crosscheck",
    "divisor_count_range",
    "divisor_sigma_range",
    "factorint_interval",
    "install",
    "installed",
    "liouville_range",
    "liouville_sum",
    "mertens_scan",
    "mobius_range",
    "mobius_sum",
    "multiplicative_range",
    "plan",
    "prime_gaps",
    "prime_tuplets",
    "primenu_range",
    "primeomega_range",
    "primerange_interval",
    "sieve",
    "totient_range",
    "uninstall",
    "use_backend",
]

# These import sympy, gmpy2 or NumPy, which is slow, so they load on first use.
_LAZY_MODULES = ("arrays", "paper")
_LAZY_HOMES = {
    "Sieve": "sieve",
    "sieve": "sieve",
    "install": "swap",
    "installed": "swap",
    "uninstall": "swap",
    "crosscheck": "crosscheck",
    "check_backend": "conformance",
}


def __getattr__(name: str) -> object:
    if name in _LAZY_MODULES:
        return _import_module(f"{__name__}.{name}")
    if name in _LAZY_HOMES:
        return getattr(_import_module(f"{__name__}._integration.{_LAZY_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_LAZY_MODULES})
