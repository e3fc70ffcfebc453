"""The classical sieve on the terms of a progression, in Python."""

from array import array
from collections.abc import Callable, Iterator
from functools import partial
from math import isqrt

from gmpy2 import remove

from ...paper._classical import flagged, prime_segments
from ..contract.block import Block, Kind, Tick
from ..contract.costs import Rates
from ..contract.pieces import FactorDicts, Factors, Primes, Signs
from ..contract.primality import is_prime
from ..contract.progressions import SievedTerms
from ..contract.slices import PrimeList
from ..contract.thread_pool import ThreadPool
from . import costs
from .sieves import sign_of_rest
from .splitting import split

_SIEVE_SHARE = 0.25  # of the progress
_TICK_STEPS = 2**16  # inner steps between two ticks: some tens of milliseconds


class Gmpy2Progressions(SievedTerms):
    narrowest = 2**14

    def rates(self, kind: Kind) -> Rates:
        dense = costs.rates(kind)
        return dense._replace(integer=2 * dense.integer, prime=1000)

    def memory(self, block: Block) -> int:
        return 2 * self._backend.memory(self.window(block))

    def primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]:
        terms, flags = block.terms, bytearray(b"\1") * block.width
        flags[0] = block.a > 1
        for p, places in _multiples(block, pool.tick):
            proper = places[1:] if terms[places[0]] == p else places
            flags[proper.start :: proper.step] = bytes(len(proper))
        found, certain_below = [], (block.bound + 1) ** 2
        for i in flagged(flags, 0):
            if terms[i] >= certain_below:
                _pulse(block, pool.tick, i)()
            if terms[i] < certain_below or is_prime(terms[i], block.proof):
                found.append(terms[i])
        return iter([PrimeList(block.a, block.b, found)])

    def factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        rests = list(block.terms)
        dicts: list[dict[int, int]] = [{} for _ in rests]
        for p, places in _multiples(block, pool.tick):
            for i in places:
                rests[i], dicts[i][p] = remove(rests[i], p)
        certain_below = (block.bound + 1) ** 2 if block.method == "partial" else block.b
        for i, rest in enumerate(map(int, rests)):
            if rest >= max(2, certain_below):
                (pulse := _pulse(block, pool.tick, i))()
                dicts[i].update(split(rest, block.proof, pulse))
            elif rest > 1:
                dicts[i][rest] = 1
        return iter([FactorDicts(block.a, dicts)])

    def signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        rests, signs = list(block.terms), [1] * block.width
        repeat = 0 if block.kind == "mobius" else -1  # what each further power of a prime does
        for p, places in _multiples(block, pool.tick):
            for i in places:
                rests[i], exponent = remove(rests[i], p)
                signs[i] *= -(repeat ** (exponent - 1))
        certain_below = (block.bound + 1) ** 2
        for i, rest in enumerate(map(int, rests)):
            if signs[i] and rest >= max(2, certain_below):
                (pulse := _pulse(block, pool.tick, i))()
                signs[i] *= sign_of_rest(rest, repeat, block, pulse)
            elif rest > 1:
                signs[i] *= -1
        return iter([Signs(block.a, array("b", signs).tobytes())])


def _multiples(block: Block, tick: Tick) -> Iterator[tuple[int, range]]:
    """Each sieving prime that divides a term, with the indices of all that it divides."""
    a, step, width = block.a, block.step, block.width
    bound, steps = min(block.bound, isqrt(block.b - 1)), 0
    for primes in prime_segments(bound):
        for p in primes:
            if step % p:
                places = range(-a * pow(step, -1, p) % p, width, p)
            else:
                places = range(0 if a % p else width)
            if places:
                yield p, places
            if (steps := steps + 4 + len(places)) >= _TICK_STEPS:
                steps = 0
                tick(_SIEVE_SHARE * p / bound)


def _pulse(block: Block, tick: Tick, index: int) -> Callable[[], None]:
    return partial(tick, _SIEVE_SHARE + (1 - _SIEVE_SHARE) * index / block.width)
