"""The sieve for linear forms in the kernel. It sieves values of any size."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from functools import cached_property
from math import ceil
from typing import TYPE_CHECKING

from ... import _kernel
from ..contract.form_costs import FormRates, Layout
from ..contract.forms import FormBlock, FormSieve, tested, ticker
from ..contract.pieces import Primes
from ..contract.primality import is_prime
from ..contract.slices import PrimeList
from ..contract.thread_pool import Task, ThreadPool
from ..gmpy2.forms import accepting_time, refuting_time

if TYPE_CHECKING:
    from ..._kernel.interface import FormBlock as SievedForms

_DIGIT_BITS = 29
_SCREEN_BITS = 605
_TEST_BITS = _kernel.WIDE_LIMIT.bit_length() - 1
_TASK_SECONDS = 0.02
_BYTES_A_FIND = 128  # as an int, in a list, and as a line


def _screen(bits: int) -> float:
    if bits > _SCREEN_BITS:
        return refuting_time(bits)
    return 15 + 0.22 * bits * max(2, ceil((bits + 4) / _DIGIT_BITS)) ** 2


def _test(bits: int, proof: bool) -> float:
    if bits > _TEST_BITS:
        return accepting_time(bits, proof)
    if bits <= 64:
        return 7.0 * bits
    return (_screen(bits) + 100) * (15 if proof and bits <= 82 else 3.2)


class NativeFormSieve(FormSieve):
    rates = FormRates(
        call=1e5,
        prime=28,
        root=4,
        row=400,
        visit=1.2,
        term=0.025,
        stamp=0.0032,
        strike=0.85,
        screen=_screen,
        test=_test,
        eager_bits=(_SCREEN_BITS, _TEST_BITS),
        highest_bound=2**25,
        longest_row=2**23,
        row_seconds=0.04,
        terms_a_byte=8,
        root_bytes=4,
        candidate_bytes=32,
    )

    def _sieve(self, block: FormBlock, layout: Layout, pool: ThreadPool) -> Iterator[Primes]:
        sieved = _kernel.load().FormBlock(
            [digits(m * block.step) for m, _ in block.forms],
            [digits(first) for first in block.firsts],
            block.width,
            layout.wheel,
            layout.stamped,
            block.bound,
        )
        bits = max(block.lasts).bit_length()
        doubtful = block.bound < block.root
        tests = doubtful and bits <= _TEST_BITS
        # On one word the test refutes a number as fast as the screen, which then only spares it
        # the primes whose partner is composite.
        screens = doubtful and (bits > 64 or len(block.forms) > 1)
        pool.run(
            lambda lo, hi: sieved.sieve(lo, hi, screens, tests, block.proof),
            _tasks(sieved.rows(), layout, pool.threads),
        )
        found, size = sieved.found(), pool.scratch // _BYTES_A_FIND
        pieces = (_Finds(sieved, block, i, min(found, i + size)) for i in range(0, found, size))
        if tests or not doubtful:
            return pieces
        candidates = (n for piece in pieces for n in piece.between(block.a, block.b))
        tick = ticker(block, layout, pool)
        return tested(block, candidates, lambda n: is_prime(n, block.proof), tick)


def digits(n: int) -> list[int]:
    """A positive number as the kernel takes it."""
    return [n >> shift & 2**_DIGIT_BITS - 1 for shift in range(0, n.bit_length(), _DIGIT_BITS)]


def _tasks(rows: int, layout: Layout, threads: int) -> Iterator[Task]:
    count = min(rows, ceil(layout.eager / _TASK_SECONDS / threads) * threads)
    share = layout.eager / layout.seconds
    return (Task(rows * i // count, rows * (i + 1) // count, share / count) for i in range(count))


class _Finds(PrimeList):
    """Some of a block's finds, which are sorted and made into ints only if they are read."""

    def __init__(self, sieved: SievedForms, block: FormBlock, lo: int, hi: int) -> None:
        self.a, self.b, self._step = block.a, block.b, block.step
        self._sieved, self._lo, self._hi = sieved, lo, hi

    def count(self) -> int:
        return self._hi - self._lo

    @cached_property
    def _primes(self) -> list[int]:  # type: ignore[override]
        if self.a >= 0 and self.b <= 2**64:
            return self.offsets(0).tolist()
        a, step = self.a, self._step
        return [a + step * t for t in self._column(0, 1)]

    def offsets(self, origin: int) -> memoryview:
        if origin <= self.a and self.b <= origin + 2**64:
            return self._column(self.a - origin, self._step % 2**64)  # a larger one has one term
        return memoryview(array("Q", [n - origin for n in self._primes]))

    def _column(self, origin: int, step: int) -> memoryview:
        return memoryview(self._sieved.terms(self._lo, self._hi, origin, step)).cast("Q")
