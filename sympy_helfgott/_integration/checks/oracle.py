"""Compares answers with sympy's, computed so that nothing of ours can have shaped them."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import sympy
from sympy.ntheory.primetest import is_strong_bpsw_prp

from ..._backends.contract.backend import Backend
from ..._backends.contract.block import Kind
from ..._backends.registry import cause
from ..._backends.sympy import calling_sympy
from ..._basics.digits import to_text
from .report import Mismatch, shown

KINDS: tuple[Kind, ...] = ("primes", "factors", "mobius")


def kinds_of(backend: Backend) -> tuple[Kind, ...]:
    """Return the kinds that a backend has or can derive."""
    kinds = []
    for kind in KINDS:
        with suppress(ValueError):
            backend.check_kind(kind)
            kinds.append(kind)
    return tuple(kinds)


def forget_false_primes() -> None:
    """Clear from ``factor_cache`` (sympy 1.14) what a wrong backend's sieve let into it.

    ``isprime`` and ``factorint`` believe that cache, and it outlasts a swap.
    """
    cache: Any = getattr(sympy, "factor_cache", ())
    with calling_sympy():
        for n in list(cache):
            with suppress(KeyError):  # another thread has pushed it out
                if not is_strong_bpsw_prp(cache[n]):
                    del cache[n]


def compare(a: int, b: int, ranges: Mapping[Kind, Iterable[Any]]) -> Iterator[list[Mismatch]]:
    """Yield the mismatches of each n in ``[a, b)``.

    ``ranges`` holds the primes, the factors of each n, or μ of each n ≥ 1. One that raises counts
    as a mismatch where it stops.
    """
    answers = {
        kind: _flags(values, a, b) if kind == "primes" else iter(values)
        for kind, values in ranges.items()
    }
    for n in range(a, b):
        mismatches = []
        for kind, expected in _sympys_answers(n, tuple(answers)):
            try:
                answer = next(answers[kind])
                if n == b - 1 and next(answers[kind], None) is not None:
                    raise ValueError("more values follow the last")
            except Exception as error:
                answer = _cause(error)
                del answers[kind]
            if answer != expected:
                mismatches.append(Mismatch(kind, n, answer, expected))
        yield mismatches


def _cause(error: Exception) -> str:
    try:
        return cause(error)
    except ValueError:  # it holds an integer too long for str
        return f"{type(error).__name__}: {', '.join(shown(arg, str) for arg in error.args)}"


def _flags(primes: Iterable[int], a: int, b: int) -> Iterator[bool]:
    """Say for each n whether it is listed. A value listed out of place raises ValueError."""
    n = a
    for p in primes:
        if not n <= p < b:
            raise ValueError(f"{to_text(p)} is listed out of place")
        yield from (False for _ in range(n, p))
        yield True
        n = p + 1
    yield from (False for _ in range(n, b))


def _sympys_answers(n: int, kinds: tuple[Kind, ...]) -> list[tuple[Kind, object]]:
    answers: dict[Kind, object] = {}
    with calling_sympy():
        answers["primes"] = sympy.isprime(n)
        if "factors" in kinds or "mobius" in kinds:
            factors = {int(p): int(e) for p, e in sorted(sympy.factorint(n).items())}
            answers["factors"] = factors
            # Not sympy.mobius, which would factor n again and keeps its results across a swap.
            if n >= 1:
                answers["mobius"] = (
                    0 if sum(factors.values()) > len(factors) else (-1) ** len(factors)
                )
    return [(kind, answers[kind]) for kind in kinds if kind in answers]
