"""A fixed examination for a backend, made of the inputs on which sieves tend to go wrong."""

import random
from collections.abc import Iterator
from typing import Any

from ..._backends import registry
from ..._backends.contract.backend import Backend
from ..._backends.contract.block import Kind
from ..._backends.plugin import PluginBackend
from ..._basics.public import public
from ..._engine.request.bounds import integer
from . import oracle
from .report import Mismatch, Report

# The least strong pseudoprime to the first k prime bases, for k up to 13 (OEIS A014233).
_PSEUDOPRIMES = (
    *(2047, 1373653, 25326001, 3215031751, 2152302898747, 3474749660383, 341550071728321),
    *(3825123056546413051, 318665857834031151167461, 3317044064679887385961981),
)
_REPEATED_PRIMES = (65537**2, 65537**3, 1000003**2 * 7, 4294967311**2, 28300421052393658575)
_WORD_ENDS = (2**16, 2**31, 2**32, 2**53, 2**63, 2**64)


@public
def check_backend(backend: object, below: int | None = None) -> Report:
    """Examine a backend against sympy, on the blocks where sieves tend to go wrong.

    Parameters
    ----------
    backend : str, class or instance
        A registered name, or a backend that need not be installed.
    below : int, optional
        Ask only about the numbers below this. By default the blocks reach about 3·10^24.

    Returns
    -------
    Report
        As from `crosscheck`. A block on which the backend raises, or answers in the wrong form, is
        a mismatch at its first number.

    Examples
    --------
    >>> from sympy_helfgott import check_backend
    >>> class Careless:
    ...     def primes(self, a, b):
    ...         return [n for n in range(a, b) if all(n % d for d in range(2, n))]
    >>> print(check_backend(Careless, below=1000).mismatches[0])
    isprime(1): got True, sympy gives False
    """
    subject = _as_backend(backend)
    blocks = _blocks()
    if below is not None:
        end = integer(below, "below", 2)
        blocks = [(a, min(b, end)) for a, b in blocks if a < end]
    kinds = oracle.kinds_of(subject)

    oracle.forget_false_primes()
    mismatches: dict[str, Mismatch] = {}  # by their text, since blocks overlap
    for a, b in blocks:
        for found in oracle.compare(a, b, {kind: _ask(subject, kind, a, b) for kind in kinds}):
            mismatches.update({str(mismatch): mismatch for mismatch in found})
    checked = len({n for a, b in blocks for n in range(a, b)})
    in_order = sorted(mismatches.values(), key=lambda mismatch: mismatch.n)
    return Report(f"backend {subject.name!r}", kinds, checked, in_order)


def _as_backend(backend: object) -> Backend:
    if isinstance(backend, str):
        return registry.load(backend)
    instance = backend() if isinstance(backend, type) else backend
    if isinstance(instance, Backend):
        return instance
    return PluginBackend(type(instance).__name__, instance)


def _ask(backend: Backend, kind: Kind, a: int, b: int) -> Iterator[Any]:
    """Put off the call, so that what it raises is seen by the comparison."""
    yield from getattr(backend, kind)(a, b)


def _blocks() -> list[tuple[int, int]]:
    rng = random.Random(0)
    blocks = [(a, b) for b in range(2, 13) for a in range(1, b)]  # ends among a wheel's primes
    for p in (7, 11, 31, 1009):  # a prime square at either end
        blocks += [(p * p - 40, p * p + 1), (p * p, p * p + 40), (p * p - 40, p * p)]
    blocks += [(1, 3000), (10**6 - 3000, 10**6 + 3000)]
    blocks += [(end - 30, end + 30) for end in _WORD_ENDS]
    blocks += [(n, n + 1) for n in _PSEUDOPRIMES]
    blocks += [(n - 2, n + 3) for n in _REPEATED_PRIMES]
    for digits in range(4, 21):
        a = rng.randrange(10 ** (digits - 1), 10**digits)
        blocks.append((a, a + rng.randrange(10, 50)))
    # A backend that keeps state must not count on the order of calls.
    rng.shuffle(blocks)
    return blocks
