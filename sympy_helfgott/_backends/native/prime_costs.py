"""What a block of primes costs the kernel, in time and memory."""

from math import isqrt, log

from ..contract.block import Block, Kind, Method
from ..contract.costs import Rates, cube_root

CACHED = 2**27  # the most integers whose bits may be expected to stay in the last level of cache
# A span is sieved on its own by the primes that have this many multiples in it. The larger ones
# would take longer to list for each span than they take to strike the whole block.
SPAN_MULTIPLES = 20
_BUCKET_SHARE = 0.26  # of a block's bytes: a quarter, as buckets.hpp has it, in whole buckets
# Nanoseconds, in the place of `strike`, for a block beyond the cache: with buckets and without.
_BUCKET_STRIKE, _DISTANT_STRIKE = 0.95, 2.0
_WIDE_INTEGER = 0.04  # and for each integer, to get fresh memory and to list primes for each span
# In the place of `hit`, beyond the cache: with buckets, the same in lanes of 64 bits, and without.
_BUCKET_HIT, _WIDE_HIT, _DISTANT_HIT = 0.17, 0.2, 0.4
NARROW_LANES = 2**31  # the widest block that lanes of 32 bits can serve
_WIDE_ARC = 3.5  # in the place of `arc`, beyond that

_MEASURED_AT = log(2**20)  # ln B, when `finish` was measured


class _PrimeRates(Rates):
    """The common model, with the costs of leaving the cache and of testing the primes."""

    def seconds(self, block: Block) -> float:
        width, time = block.b - block.a, super().seconds(block)
        if width <= CACHED:
            return time
        above_spans = log(log(max(block.bound, 3)) / log(CACHED / SPAN_MULTIPLES))
        extra = (large_strike(block) - self.strike) * max(0.0, above_spans)
        return time + (_WIDE_INTEGER + extra) * width * 1e-9

    def lattice(self, width: int, b: int) -> float:
        if width <= CACHED:
            hit = self.hit
        elif _arcs_rule(width, b):
            hit = _DISTANT_HIT
        else:
            hit = _BUCKET_HIT if width <= NARROW_LANES else _WIDE_HIT
        return hit * width + (self.arc if width <= NARROW_LANES else _WIDE_ARC) * cube_root(b)

    def finishing(self, kind: Kind, b: int, proof: bool, ln_bound: float) -> float:
        first_tests = self._first_tests()
        spared = first_tests.finishing(kind, b, proof, _MEASURED_AT)
        spared -= first_tests.finishing(kind, b, proof, ln_bound)
        return super().finishing(kind, b, proof, _MEASURED_AT) - spared

    def best_bound(self, kind: Kind, a: int, b: int, method: Method, proof: bool) -> int:
        if method != "partial":
            return super().best_bound(kind, a, b, method, proof)
        return self._first_tests().best_bound(kind, a, b, method, proof)

    def _first_tests(self) -> Rates:
        """A higher bound spares only the test that exposes a composite: half of an unproven one."""
        return Rates(*self)._replace(finish=lambda bits, proof: self.finish(bits, False) / 2)


def _test(bits: int, proof: bool) -> float:
    if proof and 64 < bits <= 82:
        return 31.0 * bits
    return bits * (6.0 if bits <= 64 else 8.5 if bits <= 104 else 13.0)


PRIMES = _PrimeRates(
    call=2e5,
    integer=0.15,
    prime=4.7,
    strike=0.4,
    hit=0.14,
    arc=2.8,
    finish=_test,
    narrowest=2**26,
    small=2**17,
)


def memory(block: Block) -> int:
    size = (block.b - block.a) // 30
    return size + int(size * _BUCKET_SHARE) if has_buckets(block) else size


def has_buckets(block: Block) -> bool:
    width = block.b - block.a
    searches = block.method == "helfgott"
    if width <= CACHED or (searches and _arcs_rule(width, block.b)):
        return False
    return (isqrt(block.b) if searches else block.bound) > CACHED // SPAN_MULTIPLES


def _arcs_rule(width: int, b: int) -> bool:
    """Where arcs take most of the time, memory is better spent on a wider block than on buckets."""
    return width < 4 * cube_root(b)


def large_strike(block: Block) -> float:
    """The rate ``strike`` of the primes that strike the whole block at once."""
    if block.b - block.a <= CACHED:
        return PRIMES.strike
    return _BUCKET_STRIKE if has_buckets(block) else _DISTANT_STRIKE
