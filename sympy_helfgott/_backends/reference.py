"""The ``sympy`` backend: one number at a time, as the plain reference."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .block import Block
from .crew import Crew
from .pieces import FactorDicts, Factors, PrimeFlags, Primes, Signs
from .plain import PlainBackend

# While this is set, a swapped sieve runs sympy's own code, so that a call cannot come back to us.
inside_sympy: ContextVar[bool] = ContextVar("inside_sympy", default=False)


@contextmanager
def calling_sympy() -> Iterator[None]:
    token = inside_sympy.set(True)
    try:
        yield
    finally:
        inside_sympy.reset(token)


class SympyBackend(PlainBackend):
    name = "sympy"
    description = "sympy's isprime and factorint on each number: slow, but the plain reference"
    proves_below = 2**64

    def _sieve_primes(self, block: Block, crew: Crew) -> Iterator[Primes]:
        from sympy import isprime

        with calling_sympy():
            flags = bytearray(map(isprime, range(block.a, block.b)))
        return PrimeFlags.cut(block.a, flags, crew.scratch)

    def _sieve_factors(self, block: Block, crew: Crew) -> Iterator[Factors]:
        with calling_sympy():
            dicts = [_factor(n, block) for n in range(block.a, block.b)]
        return iter([FactorDicts(block.a, dicts)])

    def _sieve_signs(self, block: Block, crew: Crew) -> Iterator[Signs]:
        return self._signs_from_factors(block, crew)


def _factor(n: int, block: Block) -> dict[int, int]:
    from sympy import factorint

    options = block.sympy_options
    if not options.use_rho:  # with neither of these two, sympy may fail or search for ever
        options = options._replace(use_trial=True)
    return {int(p): int(e) for p, e in sorted(factorint(n, **options._asdict()).items())}
