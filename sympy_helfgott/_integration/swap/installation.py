"""Switch sympy's ``sieve`` and ``primerange`` in place, and back.

Both are bound by name all over sympy and in users' scripts, so the objects themselves change: the
sieve gets another class and the function another body. The sieve's own attributes are never
written, which makes the way back exact.
"""

import copy
import copyreg
import inspect
import os
import pkgutil
import sys
import threading
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, update_wrapper
from types import CodeType, FunctionType
from typing import Any, cast

import sympy
from sympy.ntheory import generate

from ..._api.plans import plan
from ..._backends import registry
from ..._backends.sympy import inside_sympy
from ..._basics.public import public
from ..._engine.request.options import flag
from ..functions import stand_ins
from ..functions.usage import Usage
from .functions import FunctionSwap
from .sieve import Sieve

_METHODS = (
    *("extend", "extend_to_no", "primerange", "mobiusrange", "totientrange", "search", "_reset"),
    *("_primerange", "__contains__", "__iter__", "__getitem__", "__repr__"),
)
_NEWER_METHODS = ("_extend", "_extend_to_no")  # in sympy after 1.14
_FORWARDER = """
def {name}(self, {arguments}):
    if self is not shared:  # a deep copy of a bound method binds this function to a clone
        return self.{name}({arguments})
    return plain.sieve.{name}({arguments}) if inside() else ours({arguments})
"""


class _PerThread(threading.local):
    """A plain sieve for each thread that calls sympy on our behalf.

    It holds nothing that a backend computed, and sympy 1.14 cannot share one between threads.
    """

    def __init__(self) -> None:
        self.sieve = sympy.Sieve()


class _Scope:
    """The whole program, or one ``installed`` block, and what it wants swapped."""

    def __init__(self) -> None:
        self.swapped: type[Sieve] | None = None
        self.functions: FunctionSwap | None = None

    def want(self, backend: str | None, functions: bool | None) -> None:
        """Change nothing unless both the sieve and the functions can be as asked."""
        current = _scopes[-1].functions
        wanted = current is not None if functions is None else flag(functions, "functions")
        swapped = _class_for(backend)
        self.functions = _functions_for(backend, current) if wanted else None
        self.swapped = swapped


class _SwappedType(type):
    """The type of the swapped sieve's class, which is built at run time and has one instance."""

    def __call__(cls, *args: Any, **kwargs: Any) -> Sieve:
        return Sieve(*args, **kwargs)


# No module holds such a class, so its pickle stands for the class of sympy's sieve at loading.
copyreg.pickle(_SwappedType, lambda _: (pkgutil.resolve_name, ("sympy:sieve.__class__",)))

_plain = _PerThread()
_scopes = [_Scope()]  # the last one rules
_sympy_primerange: FunctionType | None = None  # a copy of the original while it is swapped
_applied: FunctionSwap | None = None
usage: Usage | None = None  # `run --report` sets this before it installs
_lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


@public
def install(backend: str | None = None, *, functions: bool | None = None) -> None:
    """Make sympy's own ``sieve`` and ``primerange`` use this package, in every thread.

    Names imported earlier are switched too. Calling it again only changes the backend.

    Parameters
    ----------
    backend : str, optional
        The backend for everything that the two sieve. By default it is chosen as for any call.
    functions : bool, optional
        Whether to switch ``factorint``, ``isprime``, ``primepi`` and the other functions of
        `sympy_helfgott.ntheory` too. By default they stay as they are.

    Raises
    ------
    ValueError
        If the backend is unknown, broken or gives no primes.
    RuntimeError
        If this sympy's sieve is not of a known shape. Nothing is changed.

    Examples
    --------
    >>> from sympy import sieve
    >>> from sympy_helfgott import install, uninstall
    >>> install()
    >>> 10**18 + 3 in sieve
    True
    >>> uninstall()
    """
    with _lock:
        _scopes[-1].want(backend, functions)
        _apply()


@public
def uninstall() -> None:
    """Give sympy back its ``sieve`` and its functions as they were, caches included.

    It does nothing if nothing is installed.

    Examples
    --------
    >>> import sympy
    >>> from sympy_helfgott import install, uninstall
    >>> install()
    >>> uninstall()
    >>> type(sympy.sieve) is sympy.Sieve
    True
    """
    with _lock:
        _scopes[-1].swapped = _scopes[-1].functions = None
        _apply()


@public
@contextmanager
def installed(backend: str | None = None, *, functions: bool | None = None) -> Iterator[None]:
    """Run a block under `install`, then return to the state before it.

    Parameters
    ----------
    backend : str, optional
    functions : bool, optional
        As for `install`.

    Examples
    --------
    >>> from sympy import primerange
    >>> from sympy_helfgott import installed
    >>> with installed():
    ...     sum(1 for _ in primerange(10**12, 10**12 + 10**4))
    335
    """
    scope = _Scope()
    with _lock:
        scope.want(backend, functions)
        _scopes.append(scope)
    try:
        _apply()
        yield
    finally:
        with _lock:
            _scopes.remove(scope)  # blocks in different threads may end in any order
            _apply()


def _apply() -> None:
    """Bring sympy into the state that the ruling scope wants."""
    global _sympy_primerange, _applied
    function = generate.primerange
    with _lock:
        swapped, functions = _scopes[-1].swapped, _scopes[-1].functions
        if _applied is not None and _applied is not functions:
            _applied.undo()
        _applied = functions
        if functions is not None:
            functions.apply()
        if swapped is not None:
            if _sympy_primerange is None:
                _sympy_primerange = stand_ins.unswapped(function)
            generate.sieve.__class__ = swapped
            function.__code__ = _primerange(swapped, functions, _sympy_primerange)
        elif _sympy_primerange is not None:
            function.__code__ = _sympy_primerange.__code__
            generate.sieve.__class__ = sympy.Sieve
            _sympy_primerange = None


def _primerange(swapped: Any, functions: FunctionSwap | None, original: FunctionType) -> CodeType:
    """A body for sympy's function. A generator keeps its code, and so outlives `uninstall`."""
    by_sieve = swapped._ours._unstored_primerange

    def any_bounds(a: Any, b: Any) -> Any:
        if a <= 2 if b is None else a >= b:  # which raises for what is no number, as in sympy
            return ()
        try:
            return by_sieve(a, b)
        except (TypeError, ValueError):  # sympy takes some odd pairs, and has its own errors
            return original(a, b)

    ours: Callable[[Any, Any], Any] = any_bounds
    if functions and functions.answers:
        ours = stand_ins.prime_range(functions.answers, any_bounds)
    if usage:
        ours = usage.counted("primerange", ours)
    return stand_ins.compiled(
        "def primerange(a, b=None): yield from ($original if $inside() else $ours)(a, b)",
        {"original": original, "inside": inside_sympy.get, "ours": ours},
        original,
    )


def _functions_for(name: str | None, current: FunctionSwap | None) -> FunctionSwap:
    name = name or registry.requested()
    backend = registry.fastest() if name is None else registry.load(name)
    return current if current and current.backend is backend else FunctionSwap(backend, usage)


def _class_for(backend: str | None) -> type[Sieve]:
    """Return a class for sympy's sieve, after every check that could refuse the swap."""
    current = _scopes[-1].swapped
    if current is None:
        _require_known_shape()
    plan("primes", 2, 3, backend=backend)  # refuses the backend now, not in the middle of sympy
    if current is not None and current._backend == backend:
        return current
    ours = Sieve()
    theirs = vars(generate.sieve)
    # What sympy has sieved still spares prime() and isprime() their work.
    ours._start_from(theirs["_list"][:])
    # These two are sieved anew, because a half-read generator of sympy's leaves them wrong.
    for name, sieve_range in (("_mlist", ours.mobiusrange), ("_tlist", ours.totientrange)):
        with suppress(ValueError):  # from a backend that has only primes
            next(sieve_range(1, len(theirs.get(name, ()))), None)
    ours._backend = backend
    return _forwarding_class(ours)


def _forwarding_class(ours: Sieve) -> type[Sieve]:
    """Build a class that passes everything to ``ours``, or to a plain sieve when we call sympy."""
    is_inside, shared = inside_sympy.get, generate.sieve

    def forwarded(name: str) -> Callable[..., Any]:
        our_method = getattr(ours, name)
        if usage and _is_public(name):
            our_method = usage.counted(f"sieve.{name.strip('_')}", our_method)

        scope = {"ours": our_method, "inside": is_inside, "shared": shared, "plain": _plain}
        method = FunctionType(_forwarder(name), scope | {"__name__": __name__})
        method.__defaults__ = getattr(Sieve, name).__defaults__ if _is_public(name) else None
        update_wrapper(method, getattr(Sieve, name))
        method.__module__, method.__qualname__ = "sympy", f"sieve.__class__.{name}"  # for pickle
        return method

    def column(name: str) -> property:
        def holder() -> Any:
            if is_inside():
                return vars(_plain.sieve)
            # A generator that sympy began before the swap goes on writing to sympy's own array.
            return vars(shared if sys._getframe(2).f_globals is vars(generate) else ours)

        return property(lambda _: holder()[name], lambda _, values: holder().update({name: values}))

    def reduce(_: Sieve) -> tuple[Any, ...]:
        """A pickle or copy is an ordinary Sieve, with any attributes that the user has set."""
        caches = ("_list", "_mlist", "_tlist")
        return copy.copy, (ours,), {k: v for k, v in vars(shared).items() if k not in caches}

    members = {
        "__doc__": Sieve.__doc__,
        "__reduce__": reduce,
        "_backend": ours._backend,
        "_ours": ours,
        "_list": property(
            lambda _: (_plain.sieve if is_inside() else ours)._list,
            lambda _, primes: setattr(_plain.sieve if is_inside() else ours, "_list", primes),
        ),
        "_mlist": column("_mlist"),
        "_tlist": column("_tlist"),
    }
    methods = {name: forwarded(name) for name in _METHODS + _NEWER_METHODS}
    return cast("type[Sieve]", _SwappedType("InstalledSieve", (Sieve,), members | methods))


def _is_public(name: str) -> bool:
    return name.startswith("__") or not name.startswith("_")


@cache
def _forwarder(name: str) -> CodeType:
    """Named parameters halve the time of a call. Those of private methods vary with sympy."""
    named = _parameters(getattr(Sieve, name)).removeprefix("self").removeprefix(", ")
    source = _FORWARDER.format(name=name, arguments=named if _is_public(name) else "*args, **kw")
    module = compile(source, "<swapped sieve>", "exec")
    return next(code for code in module.co_consts if isinstance(code, CodeType))


def _require_known_shape() -> None:
    if fault := _unknown_feature(generate.sieve, generate.primerange):
        raise RuntimeError(
            f"cannot swap the sieve of sympy {sympy.__version__}: {fault}. The swap is known to "
            "work with sympy 1.13 and 1.14; primerange_interval and the other functions need none"
        )


def _unknown_feature(sieve: Any, function: Any) -> str | None:
    if type(sieve) is not sympy.Sieve:
        return f"sympy.sieve is a {type(sieve).__qualname__}, not a plain sympy.Sieve"
    primes = getattr(sieve, "__dict__", {}).get("_list")
    if not isinstance(primes, array) or primes[:3].tolist() != [2, 3, 5]:
        return "sieve._list is not an array of the first primes"
    if missing := [name for name in _METHODS if not hasattr(sieve, name)]:
        return f"Sieve has no {missing[0]}"
    if _parameters(sieve._primerange) not in ("a, b", "a, b, _list"):
        return f"Sieve._primerange takes ({_parameters(sieve._primerange)})"
    for name in _NEWER_METHODS:
        if hasattr(sieve, name) and "," in _parameters(getattr(sieve, name)):
            return f"Sieve.{name} takes ({_parameters(getattr(sieve, name))})"
    is_plain = isinstance(function, FunctionType) and function.__closure__ is None
    if not (is_plain and inspect.isgeneratorfunction(function) and _parameters(function) == "a, b"):
        return "primerange is not a plain generator function of (a, b)"
    return None


def _parameters(function: Callable[..., Any]) -> str:
    return ", ".join(inspect.signature(function).parameters)
