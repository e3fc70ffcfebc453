"""The ``native`` backend: it orders the kernel's stages, and says what they cost."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from itertools import islice
from math import isqrt, log
from typing import TYPE_CHECKING

from .. import _kernel
from .base import Backend
from .block import Block, Kind, Method
from .costs import SMALL, Rates
from .crew import Crew, require_address_space
from .native_pieces import NativeFactors, NativePrimes, NativeSigns
from .pieces import Factors, Primes, Signs
from .stages import Stages

if TYPE_CHECKING:
    from .._kernel.interface import SignBlock


def _test(bits: int, proof: bool) -> float:
    return bits * (15.0 if bits <= 64 else 75.0 if proof and bits <= 82 else 30.0)


def _split(bits: int, proof: bool) -> float:
    return 10_000 * float(2 ** ((bits - 60) / 6.6))


_PRIMES = Rates(
    call=2e5,
    integer=0.4,
    prime=12,
    strike=4.5,
    hit=1.1,
    arc=19,
    finish=_test,
    roomy=2**26,
    small=2**20,
)
_SIGNS = Rates(
    call=2e5, integer=4, prime=13, strike=12, hit=4, arc=28, finish=_split, roomy=2**22, small=2**20
)
_FACTORS = Rates(
    call=3e5, integer=80, prime=13, strike=30, hit=5, arc=32, finish=_split, roomy=2**19
)

_SIGN_CELLS = 2**24  # the longest spans of the small stages
_WHEEL_BYTES = 2**22
_TABLE_BYTES = 170  # for each number, while a table is being built and read
_SQUARE_TIME = 8.0  # nanoseconds for each cofactor of a square
_THREAD_DATA_BYTES = 2**21  # a few pages, and the most by which malloc grows to find them

_this_thread = threading.local()


class NativeBackend(Backend):
    name = "native"
    limit = _kernel.LIMIT
    threaded = True

    def __init__(self) -> None:
        builds = ", ".join(_kernel.instruction_sets())
        self.description = f"the compiled kernel, below 2^120 (instruction sets: {builds})"

    def prepare_thread(self) -> None:
        # The C library ends the process if it cannot allocate a thread's own data, which the C++
        # runtime would first ask for when it reports that memory has run out.
        if not hasattr(_this_thread, "prepared"):
            require_address_space(_THREAD_DATA_BYTES)
            _kernel.load().prepare_thread()
            _this_thread.prepared = True

    def rates(self, kind: Kind, method: Method) -> Rates:
        if kind == "primes":
            return _PRIMES
        return _FACTORS if kind == "factors" or method == "partial" else _SIGNS

    def memory(self, block: Block) -> int:
        width = block.b - block.a
        if block.kind == "primes":
            return width // 30
        cells = 2 * width + (width // 8 if _has_lattice(block) else 0)
        if block.kind != "factors" and block.method != "partial":
            return cells
        return int(10.5 * _density(block) * width) + (cells if _has_lattice(block) else 0)

    def _sieve_primes(self, block: Block, crew: Crew) -> Iterator[Primes]:
        width = block.b - block.a
        stages = Stages(block, _PRIMES, crew)
        sieved = _kernel.load().PrimeBlock(block.a, width)
        span = stages.span(_PRIMES.integer, 30 * _WHEEL_BYTES)
        # A small prime strikes a span at least once in a turn of the wheel, and has 30 bytes.
        small = min(block.bound, max(1000, min(span // 60, crew.scratch // 3)))
        crew.run(
            lambda lo, hi: sieved.sieve_small(lo, hi, small),
            stages.over_integers(_PRIMES.integer, span),
        )
        if small < block.bound:
            crew.run(sieved.sieve_large, stages.over_primes(small + 1))
        if _has_lattice(block):
            crew.run(sieved.sieve_lattice, stages.over_divisors())
        if block.method == "partial":
            each = _finishing(block, _PRIMES)
            crew.run(
                lambda lo, hi: sieved.test(lo, hi, block.proof),
                stages.over_integers(each, stages.span(each, width)),
            )
        size = crew.scratch // 4
        return (
            NativePrimes(sieved, block.a, lo, min(width, lo + size)) for lo in range(0, width, size)
        )

    def _sieve_signs(self, block: Block, crew: Crew) -> Iterator[Signs]:
        if block.method == "partial":
            return self._signs_from_factors(block, crew)
        kernel, width = _kernel.load(), block.b - block.a
        stages = Stages(block, _SIGNS, crew)
        sieved = kernel.SignBlock(
            block.a, width, block.bound, crew.threads > 1, block.kind == "mobius"
        )
        span = stages.span(_SIGNS.integer, _SIGN_CELLS)
        small = min(block.bound, max(1000, min(span // 2, crew.scratch // 4)))
        crew.run(
            lambda lo, hi: sieved.sieve_small(lo, hi, small),
            stages.over_integers(_SIGNS.integer, span),
        )
        crew.run(sieved.sieve_large, stages.over_primes(small + 1))
        _finish_cells(sieved, block, stages, crew)
        if _has_lattice(block):
            crew.run(sieved.sieve_lattice, stages.over_divisors())
        size = min(2**18, crew.scratch // 4)
        return (
            NativeSigns(kernel, block.a + lo, sieved.read(lo, min(width, lo + size)))
            for lo in range(0, width, size)
        )

    def _sieve_factors(self, block: Block, crew: Crew) -> Iterator[Factors]:
        stages = Stages(block, _FACTORS, crew)
        sieved = _kernel.load().FactorBlock(
            block.a,
            block.b - block.a,
            block.bound,
            _density(block),
            _has_lattice(block),
            crew.threads > 1,
        )
        signs, small = sieved.signs(), min(block.bound, sieved.CHUNK)
        if signs:
            crew.run(
                lambda lo, hi: signs.sieve_small(lo, hi, small),
                stages.over_integers(_SIGNS.integer, stages.span(_SIGNS.integer, _SIGN_CELLS)),
            )
        crew.run(sieved.sieve_large, stages.over_primes(small + 1))
        if signs:
            _finish_cells(signs, block, stages, crew)
            crew.run(sieved.sieve_lattice, stages.over_divisors())

        split = block.method == "partial"
        each = _FACTORS.integer + (_finishing(block, _FACTORS) if split else 0)
        span = min(stages.span(each, block.b - block.a), crew.scratch // _TABLE_BYTES)
        # A power of two, so that no table straddles two of the kernel's chunks.
        tasks = stages.over_integers(each, min(sieved.CHUNK, 1 << span.bit_length() - 1))

        def factor(lo: int, hi: int) -> Factors:
            table = sieved.table(lo, hi, split, block.proof)
            return NativeFactors(table, block.a + lo, block.a + hi)

        while batch := list(islice(tasks, crew.threads)):
            yield from crew.run(factor, batch)


def _finish_cells(sieved: SignBlock, block: Block, stages: Stages, crew: Crew) -> None:
    """What the cells need after the classical stage: large squares, and the lattice's marks."""
    end = sieved.square_cofactors()
    crew.run(sieved.sieve_squares, stages.over_range(1, end, lambda s: _SQUARE_TIME, end))
    if _has_lattice(block):
        crew.run(sieved.mark, stages.over_integers(0.3, stages.span(0.3, 2**26)))


def _has_lattice(block: Block) -> bool:
    return block.method == "helfgott" and block.bound < isqrt(block.b - 1)


def _finishing(block: Block, rates: Rates) -> float:
    return rates.finishing(block.kind, block.b, block.proof, log(max(block.bound, 3)))


def _density(block: Block) -> float:
    """The mean number of sieved primes above SMALL in a number, by Mertens's second theorem."""
    largest = isqrt(block.b) if _has_lattice(block) else block.bound
    return log(log(largest) / log(SMALL)) + 0.005 if largest > SMALL else 0.0
