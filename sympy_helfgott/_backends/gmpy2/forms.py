"""The sieve for linear forms in Python, with a byte for each term of a row."""

from collections.abc import Callable, Iterator
from itertools import product
from math import inf, prod

from ..contract.form_costs import FormRates, Layout, allowed_residues
from ..contract.forms import FormBlock, FormSieve, tested, ticker
from ..contract.pieces import Primes
from ..contract.primality import is_prime
from ..contract.slices import PrimeList
from ..contract.thread_pool import ThreadPool

_PIECE = 2**12
_TICK_PRIMES = 2**13


def refuting_time(bits: int) -> float:
    return 1500 + 1700 * float((bits / 100) ** 2.3)


def accepting_time(bits: int, proof: bool) -> float:
    return refuting_time(bits) * (14 if proof and 64 < bits <= 82 else 4)


class Gmpy2FormSieve(FormSieve):
    rates = FormRates(
        call=2e5,
        prime=900,
        root=200,
        row=3000,
        visit=170,
        term=0.1,
        stamp=0,
        strike=0.8,
        screen=refuting_time,
        test=accepting_time,
        eager_bits=(0, 0),
        highest_bound=2**22,
        longest_row=2**20,
        row_seconds=inf,
        terms_a_byte=1,
        root_bytes=80,
        candidate_bytes=48,
    )

    def _is_prime(self, block: FormBlock, pool: ThreadPool) -> Callable[[int], bool] | None:
        """The test of what the sieve leaves, if it needs one."""
        return None if block.bound >= block.root else lambda n: is_prime(n, block.proof)

    def _sieve(self, block: FormBlock, layout: Layout, pool: ThreadPool) -> Iterator[Primes]:
        share = layout.eager / layout.seconds
        left = sorted(_survivors(block, layout, lambda done: pool.tick(done * share)))
        if test := self._is_prime(block, pool):
            return tested(block, left, test, ticker(block, layout, pool))
        starts = range(0, len(left), _PIECE)
        return (PrimeList(block.a, block.b, left[i : i + _PIECE]) for i in starts)


def _survivors(block: FormBlock, layout: Layout, tick: Callable[[float], None]) -> Iterator[int]:
    wheel = prod(layout.wheel)
    spokes = []
    for p in layout.wheel:
        unit = wheel // p * pow(wheel // p, -1, p)  # 1 modulo p, and 0 modulo the others
        spokes.append([t * unit for t in allowed_residues(block.forms, block.a, block.step, p)])
    batches = _roots(block, wheel)
    if batches is None:
        return
    for done, parts in enumerate(product(*spokes)):
        residue = sum(parts) % wheel
        length = max(0, -((residue - block.width) // wheel))
        row = bytearray(b"\1") * length
        for batch in batches:
            tick(done / layout.rows)
            for p, inverse, roots in batch:
                shift = residue * inverse
                for root in roots:
                    if (j := (root - shift) % p) < length:
                        row[j::p] = bytearray((length - 1 - j) // p + 1)
        first, stride, j = block.a + residue * block.step, wheel * block.step, -1
        while (j := row.find(1, j + 1)) >= 0:
            yield first + j * stride


def _roots(block: FormBlock, wheel: int) -> list[list[tuple[int, int, set[int]]]] | None:
    """Each p with w = 1/W, and the j + rw at which it divides a form. None if one always does."""
    from ...paper._classical import prime_segments  # not at import, as it loads gmpy2

    by_slope: dict[int, list[int]] = {}
    for (m, _), first in zip(block.forms, block.firsts, strict=True):
        by_slope.setdefault(m * block.step, []).append(first)
    found = []
    for p in (p for primes in prime_segments(block.bound) for p in primes if wheel % p):
        roots: set[int] = set()
        factor = 0
        for slope, firsts in by_slope.items():
            if rest := slope % p:
                inverse = pow(rest * wheel, -1, p)
                factor = inverse * rest % p
                roots.update([-first * inverse % p for first in firsts])
            elif not all(first % p for first in firsts):
                return None
        found.append((p, factor, roots))
    return [found[i : i + _TICK_PRIMES] for i in range(0, len(found), _TICK_PRIMES)]
