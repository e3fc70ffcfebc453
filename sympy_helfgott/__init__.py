"""Primes, factorizations and Möbius values of an interval at any height, for sympy.

>>> from sympy_helfgott import primerange_interval
>>> [p - 10**30 for p in primerange_interval(10**30, 10**30 + 100)]
[57, 99]
"""

import typing as _typing
from importlib import import_module as _import_module

from . import _old_pickles
from ._api import arithmetic as _arithmetic
from ._api.arithmetic import *  # noqa: F403
from ._api.gaps import GapScan as GapScan
from ._api.gaps import gap_scan
from ._api.patterns import count_forms, count_tuplets, prime_forms, prime_tuplets
from ._api.plans import Plan as Plan
from ._api.plans import plan
from ._api.ranges import factorint_interval, prime_gaps, primerange_interval
from ._api.results import MertensScan as MertensScan
from ._api.scans import count_primes, liouville_sum, mertens_scan, mobius_sum
from ._api.smooth import smooth_numbers
from ._backends.registry import available_backends, use_backend

if _typing.TYPE_CHECKING:
    from ._integration.checks.conformance import check_backend
    from ._integration.checks.crosscheck import crosscheck
    from ._integration.swap.installation import install, installed, uninstall
    from ._integration.swap.sieve import Sieve, sieve

__version__ = "0.1.0"

__all__ = [
    "Sieve",
    "available_backends",
    "check_backend",
    "count_forms",
    "count_primes",
    "count_tuplets",
    "crosscheck",
    "factorint_interval",
    "gap_scan",
    "install",
    "installed",
    "liouville_sum",
    "mertens_scan",
    "mobius_sum",
    "plan",
    "prime_forms",
    "prime_gaps",
    "prime_tuplets",
    "primerange_interval",
    "sieve",
    "smooth_numbers",
    "uninstall",
    "use_backend",
]
__all__ += _arithmetic.__all__

_old_pickles.register()

# These import sympy, gmpy2 or NumPy, which is slow, so they load on first use.
_LAZY_MODULES = ("arrays", "ntheory", "paper")
_LAZY_HOMES = {
    "Sieve": "swap.sieve",
    "sieve": "swap.sieve",
    "install": "swap.installation",
    "installed": "swap.installation",
    "uninstall": "swap.installation",
    "crosscheck": "checks.crosscheck",
    "check_backend": "checks.conformance",
    "load_ipython_extension": "swap.notebook",
    "unload_ipython_extension": "swap.notebook",
    "Report": "checks.report",
    "Mismatch": "checks.report",
}


def __getattr__(name: str) -> object:
    if name in _LAZY_MODULES:
        return _import_module(f"{__name__}.{name}")
    if name in _LAZY_HOMES:
        return getattr(_import_module(f"{__name__}._integration.{_LAZY_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_LAZY_MODULES})
