"""Third-party backends for the tests, right and wrong, and a way to register them."""

import importlib
import sys
from contextlib import contextmanager

import sympy

from sympy_helfgott._backends import registry


def trial_division(n):
    factors, p = {}, 2
    while p * p <= n:
        while n % p == 0:
            factors[p], n = factors.get(p, 0) + 1, n // p
        p += 1
    return factors | ({n: 1} if n > 1 else {})


class ByTrial:
    """Trial division."""

    def factors(self, a, b):
        return [trial_division(n) for n in range(a, b)]


class BySympy:
    """Calls all of sympy that the swap touches, and lazily."""

    def primes(self, a, b):
        yield from sympy.primerange(a, b)

    def factors(self, a, b):
        return (sympy.factorint(n) for n in range(a, b))

    def mobius(self, a, b):
        return sympy.sieve.mobiusrange(a, b) if b < 10**4 else map(sympy.mobius, range(a, b))


# Above 65077, where sympy's isprime starts to believe its sieve: 257 · 263, and a prime.
FALSE_PRIME, LOST_PRIME = 67591, 67601


class Liar:
    """Wrong about two numbers, and consistent about it."""

    def factors(self, a, b):
        lies = {FALSE_PRIME: {FALSE_PRIME: 1}, LOST_PRIME: {3: 1, 7: 1}}
        return [lies.get(n) or trial_division(n) for n in range(a, b)]


class OnlyPrimes:
    def primes(self, a, b):
        return filter(sympy.isprime, range(a, b))


class OnlyMobius:
    def mobius(self, a, b):
        return map(sympy.mobius, range(a, b))


class NoPrimes:
    def primes(self, a, b):
        return []


class Short:
    def factors(self, a, b):
        return [trial_division(n) for n in range(a, b - 1)]


def write_package(folder, name, entry_points):
    """Make the metadata of an installed package; ``entry_points`` is text or bytes."""
    info = folder / f"{name}-1.0.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
    raw = entry_points if isinstance(entry_points, bytes) else entry_points.encode()
    (info / "entry_points.txt").write_bytes(raw)


@contextmanager
def on_path(folder):
    """Put a folder first on sys.path, with the registry as in a new process."""

    def forget():
        importlib.invalidate_caches()
        registry._discover.cache_clear()
        registry.attempt.cache_clear()

    sys.path.insert(0, str(folder))
    forget()
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        forget()


def registered(folder):
    """Register each class above under its name in lower case, for a ``with`` block."""
    classes = (ByTrial, BySympy, Liar, OnlyPrimes, OnlyMobius, NoPrimes, Short)
    lines = [f"{cls.__name__.lower()} = {__name__}:{cls.__name__}" for cls in classes]
    write_package(folder, "fakes", "\n".join([f"[{registry.GROUP}]", *lines]))
    return on_path(folder)
