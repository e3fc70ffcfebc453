"""What a block of primes costs the kernel, in time and memory."""

from math import log

from ..contract.block import Block
from ..contract.costs import Rates, cube_root

CACHED = 2**27  # the most integers whose bits may be expected to stay in the last level of cache
# A span is sieved on its own by the primes that have this many multiples in it. The larger ones
# would take longer to list for each span than they take to strike the whole block.
SPAN_MULTIPLES = 20
_BUCKET_SHARE = 0.26  # of a block's bytes: a quarter, as buckets.hpp has it, in whole buckets
# Nanoseconds, in the place of `strike`, for a block beyond the cache: with buckets and without.
_BUCKET_STRIKE, _DISTANT_STRIKE = 0.95, 2.0
_WIDE_INTEGER = 0.04  # and for each integer, to get fresh memory and to list primes for each span


class _PrimeRates(Rates):
    """A block beyond the cache costs more than the common model says."""

    def seconds(self, block: Block) -> float:
        width, time = block.b - block.a, super().seconds(block)
        if width <= CACHED:
            return time
        above_spans = log(log(max(block.bound, 3)) / log(CACHED / SPAN_MULTIPLES))
        extra = (large_strike(block) - self.strike) * max(0.0, above_spans)
        return time + (_WIDE_INTEGER + extra) * width * 1e-9


def _test(bits: int, proof: bool) -> float:
    return bits * (15.0 if bits <= 64 else 75.0 if proof and bits <= 82 else 30.0)


PRIMES = _PrimeRates(
    call=2e5,
    integer=0.15,
    prime=7,
    strike=0.4,
    hit=1.1,
    arc=19,
    finish=_test,
    narrowest=2**26,
    small=2**17,
)


def memory(block: Block) -> int:
    size = (block.b - block.a) // 30
    return size + int(size * _BUCKET_SHARE) if has_buckets(block) else size


def has_buckets(block: Block) -> bool:
    width = block.b - block.a
    # Where arcs take most of the time, memory is better spent on a wider block.
    arcs_rule = block.method == "helfgott" and width < 50 * cube_root(block.b)
    return width > CACHED and block.bound > CACHED // SPAN_MULTIPLES and not arcs_rule


def large_strike(block: Block) -> float:
    """The rate ``strike`` of the primes that strike the whole block at once."""
    if block.b - block.a <= CACHED:
        return PRIMES.strike
    return _BUCKET_STRIKE if has_buckets(block) else _DISTANT_STRIKE
