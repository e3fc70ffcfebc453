"""The ``sympy`` backend: one number at a time, as the plain reference."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .black_box import BlackBoxBackend
from .contract.block import Block
from .contract.pieces import FactorDicts, Factors, PrimeFlags, Primes, Signs
from .contract.thread_pool import ThreadPool

# While this is set, a swapped sieve runs sympy's own code, so that a call cannot come back to us.
inside_sympy: ContextVar[bool] = ContextVar("inside_sympy", default=False)


@contextmanager
def calling_sympy() -> Iterator[None]:
    token = inside_sympy.set(True)
    try:
        yield
    finally:
        inside_sympy.reset(token)


class SympyBackend(BlackBoxBackend):
    name = "sympy"
    description = "sympy's isprime and factorint on each number: slow, but the plain reference"
    proves_below = 2**64

    def _sieve_primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]:
        from sympy import isprime

        with calling_sympy():
            flags = bytearray(map(isprime, range(block.a, block.b)))
        return PrimeFlags.cut(block.a, flags, pool.scratch)

    def _sieve_factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        with calling_sympy():
            dicts = [_factor(n, block) for n in range(block.a, block.b)]
        return iter([FactorDicts(block.a, dicts)])

    def _sieve_signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        return self._signs_from_factors(block, pool)


def _factor(n: int, block: Block) -> dict[int, int]:
    from sympy import factorint

    options = block.sympy_options
    if not options.use_rho:  # with neither of these two, sympy may fail or search for ever
        options = options._replace(use_trial=True)
    return {int(p): int(e) for p, e in sorted(factorint(n, **options._asdict()).items())}
