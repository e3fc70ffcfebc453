"""Builds what stands in for each of sympy's functions, and tells whether one can.

A plain function gets a body with sympy's own parameters. That body may run among sympy's globals,
so all that it calls is held in its constants. A ``Function`` class gets a ``__new__``, from
`constructors`.
"""

import inspect
from collections.abc import Callable, Iterator
from functools import partial
from string import Template
from types import CodeType, FunctionType
from typing import Any, NamedTuple

import gmpy2
import sympy
from sympy.core.parameters import evaluate, global_parameters
from sympy.external.gmpy import MPZ
from sympy.functions.combinatorial import numbers
from sympy.ntheory import factor_, generate, primetest

from ..._backends.sympy import calling_sympy, inside_sympy
from .answers import EAGER_DIVISORS, INTEGER_TYPES, MOST_DIVISORS, Answers, Left, integer
from .integers import boxed
from .usage import Usage


class Shape(NamedTuple):
    """What a plain function must look like, and its quickest path."""

    module: Any
    parameters: str
    quick: Callable[[Answers], Callable[..., Any]] | None = None
    quick_if: str = "True"
    more_arguments: str = ""  # of the quick path, after the number
    quick_result: str = "r"


_FACTORINT = (
    "n, limit=None, use_trial=True, use_rho=True, use_pm1=True, use_ecm=True, verbose=False, "
    "visual=None, multiple=False"
)
FUNCTIONS = {
    "isprime": Shape(primetest, "n", lambda answers: answers.primes.lookup.is_prime),
    "nextprime": Shape(
        generate,
        "n, ith=1",
        lambda answers: answers.primes.lookup.next_prime,
        "ith.__class__ is int and ith == 1",
    ),
    "prevprime": Shape(generate, "n", lambda answers: answers.primes.lookup.previous_prime),
    "prime": Shape(generate, "nth", lambda answers: answers.primes.lookup.nth),
    "_primepi": Shape(generate, "n", lambda answers: answers.primes.lookup.count),
    "composite": Shape(generate, "nth"),
    "compositepi": Shape(generate, "n"),
    "primorial": Shape(generate, "n, nth=True"),
    "factorint": Shape(
        factor_,
        _FACTORINT,
        lambda answers: answers.factors.lookup.factors,
        "limit is visual is None and multiple is verbose is False "
        "and use_trial is use_rho is use_pm1 is True",
    ),
    "primefactors": Shape(
        factor_,
        "n, limit=None, verbose=False, **kwargs",
        lambda answers: answers.factors.lookup.primes,
        "limit is None and verbose is False and not kwargs",
    ),
    "divisors": Shape(
        factor_,
        "n, generator=False, proper=False",
        lambda answers: answers.factors.lookup.divisors,
        "proper is False and (generator is False or generator is True)",
        f"not generator, {EAGER_DIVISORS} if generator else {MOST_DIVISORS}",
        "(divisor for divisor in r) if generator else r",
    ),
    "proper_divisors": Shape(factor_, "n, generator=False"),
    "divisor_count": Shape(
        factor_,
        "n, modulus=1, proper=False",
        lambda answers: answers.quick["divisor_count"],
        "proper is False and modulus.__class__ is int and modulus == 1 and $parameters.evaluate",
        quick_result="$boxed(r)",
    ),
}
CLASSES = (
    *("primepi", "totient", "reduced_totient", "mobius"),
    *("primenu", "primeomega", "divisor_sigma"),
)

_LISTED_AT_ONCE = 2**9  # integers: their primes cost no more than starting a generator
_FOREIGN_INTEGERS = frozenset([gmpy2.mpz, MPZ])
_PROBE = 5  # both sides must agree on it, in type too; sympy stores nothing for so small a number


class _Original:
    """A constant of every stand-in's body, by which sympy's own function is found again."""

    def __init__(self, function: FunctionType) -> None:
        self.function = function


def sympys(name: str) -> Any:
    """The object that sympy has under this name now, swapped or not."""
    return getattr(FUNCTIONS[name].module if name in FUNCTIONS else numbers, name, None)


def _copy_of(function: FunctionType) -> FunctionType:
    twin = FunctionType(function.__code__, function.__globals__, argdefs=function.__defaults__)
    twin.__kwdefaults__ = function.__kwdefaults__
    return twin


def unswapped(function: FunctionType) -> FunctionType:
    """A copy of sympy's own function, which no later swap changes."""
    for constant in function.__code__.co_consts:
        if isinstance(constant, _Original):
            return constant.function
    return _copy_of(function)


def unknown_feature(name: str, answers: Answers) -> str | None:
    """Why this function of sympy's cannot have a stand-in."""
    thing = sympys(name)
    if name in CLASSES:
        if not (isinstance(thing, type) and issubclass(thing, sympy.Function)):
            return "it is no subclass of Function"
        if "__new__" in vars(thing) and not hasattr(thing.__new__, "stands_in"):
            return "it has a constructor of its own"
        call: Callable[[int], Any] = partial(inherited_new(thing), thing)
    else:
        if not isinstance(thing, FunctionType) or thing.__closure__ is not None:
            return "it is no plain function"
        if (found := _parameters(thing)) != FUNCTIONS[name].parameters:
            return f"it takes ({found})"
        call = unswapped(thing)
    with calling_sympy(), evaluate(True):
        try:
            theirs = call(_PROBE)
        except Exception as error:
            return f"it raises {type(error).__name__} for {_PROBE}"
        ours = getattr(answers, name)(_PROBE)
    if name in CLASSES:
        ours = boxed(ours)
    if (type(theirs), theirs) != (type(ours), ours):
        return f"it gives the {type(theirs).__name__} {theirs!r} for {_PROBE}"
    return None


def _parameters(function: FunctionType) -> str:
    parameters = inspect.signature(function, follow_wrapped=False).parameters.values()
    return ", ".join(str(one.replace(annotation=one.empty)) for one in parameters)


def body(name: str, answers: Answers, usage: Usage | None = None) -> CodeType:
    """Code for the plain function of this name."""
    shape, original = FUNCTIONS[name], unswapped(sympys(name))
    left_to = _tidied(original) if name in ("factorint", "primefactors") else original
    answer = getattr(answers, name)
    quick = shape.quick(answers) if shape.quick and not usage else None
    if usage:
        answer = usage.counted(name.lstrip("_"), answer, left_to)
    held = {
        "original": original,
        "inside": inside_sympy.get,
        "quick": quick,
        "answer": answer,
        "left": Left,
        "left_to": left_to,
        "integers": INTEGER_TYPES,
        "boxed": boxed,
        "parameters": global_parameters,
    }
    arguments = ", ".join(part.partition("=")[0] for part in shape.parameters.split(", "))
    n, more = arguments.partition(",")[0], shape.more_arguments
    quickly = (
        f"{shape.quick_if} and ((r := $quick({n}, {more})) is not None "
        f"or type({n}) in $integers and (r := $quick(int({n}), {more})) is not None)"
    )
    return compiled(
        f"def {name}({shape.parameters}): return $original({arguments}) if $inside() "
        f"else ({shape.quick_result}) if {quickly if quick else False} "
        f"else r if (r := $answer({arguments})).__class__ is not $left else $left_to({arguments})",
        held,
        original,
    )


def compiled(source: str, held: dict[str, Any], original: FunctionType) -> CodeType:
    """The code of a function of one line, with each ``$name`` as a constant."""
    # Strings keep the constants' places. The condition spares a warning that one is called.
    source = Template(source).substitute({key: f"('<{key}>' if 1 else 0)" for key in held})
    (code,) = (c for c in compile(source, "", "exec").co_consts if isinstance(c, CodeType))
    places = {f"<{key}>": value for key, value in held.items()}
    return code.replace(
        co_consts=(*(places.get(c, c) for c in code.co_consts), _Original(original)),
        co_filename=original.__code__.co_filename,  # so that help and getsource show sympy's
        co_firstlineno=original.__code__.co_firstlineno,
    )


def _tidied(original: FunctionType) -> Callable[..., Any]:
    """sympy's answer for an integer, with the primes ascending and no ``mpz``."""

    def plain(n: Any) -> Any:
        return int(n) if type(n) in _FOREIGN_INTEGERS else n

    def tidied(n: Any, *args: Any, **kwargs: Any) -> Any:
        found = original(n, *args, **kwargs)
        if type(found) is list:
            return list(map(plain, found))
        if type(found) is dict and not isinstance(n, dict):  # it changes a given dict in place
            return {
                p if type(p) is int else plain(p): e if type(e) is int else plain(e)
                for p, e in sorted(found.items())
            }
        return found

    return tidied


def inherited_new(kind: Any) -> Callable[..., Any]:
    return super(kind, kind).__new__  # type: ignore[no-any-return]


def prime_range(
    answers: Answers, otherwise: Callable[[Any, Any], Iterator[int]]
) -> Callable[[Any, Any], Any]:
    """What sympy's generator ``primerange`` is to yield from."""
    listed, lazily = answers.primes.lookup.between, answers.primes.between

    def primes(a: Any, b: Any) -> Any:
        start, end = (2, a) if b is None else (a, b)
        if type(start) is not int or type(end) is not int:
            start, end = integer(start), integer(end)
            if start is None or end is None:
                return otherwise(a, b)
        if start >= end:
            return ()
        if 0 <= start < end <= start + _LISTED_AT_ONCE and end < 2**64:
            return lazily(start, end) if (found := listed(start, end)) is None else found
        return lazily(start, end)

    return primes
