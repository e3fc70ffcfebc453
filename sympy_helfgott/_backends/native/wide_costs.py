"""What the native backend's blocks cost past 2^120."""

from ... import _kernel
from ..contract.block import Block
from ..contract.costs import Rates
from ..contract.gaps import skipping

SMALL = 2**15  # the primes up to here strike one short span at a time
_KERNEL_BITS = _kernel.WIDE_LIMIT.bit_length() - 1
# For each number of limbs: the most bits that it takes, and the nanoseconds for a product.
_PRODUCTS = ((141, 4.7), (170, 6.2), (257, 12.0), (_KERNEL_BITS, 18.5))


def _product(bits: int) -> float:
    return next(time for most, time in _PRODUCTS if bits <= most)


def _test(bits: int, proof: bool) -> float:
    """The Lucas test of the primes among the survivors adds as much as 85 bits would."""
    if bits > _KERNEL_BITS:
        return (bits + 130) * 14 * float((bits / 100) ** 1.5)
    return (bits + 85) * _product(bits)


def _test_alone(bits: int, proof: bool) -> float:
    return _test(bits, proof) * (5 if bits <= _KERNEL_BITS else 1)  # the other lanes stay idle


def _split(bits: int, proof: bool) -> float:
    """The mean, which the few numbers with two large primes set."""
    return 3.2e6 * float(2 ** ((min(bits, 400) - 133) / 8))


PRIMES = Rates(
    call=1e5,
    integer=2.5,
    prime=14,
    strike=3,
    hit=0,
    arc=0,
    finish=_test,
    narrowest=2**20,
    small=SMALL,
)
# Python sieves these blocks, which takes a thousandth of the time to split what it leaves.
FACTORS = Rates(call=2e5, integer=4000, prime=700, strike=800, hit=0, arc=0, finish=_split)


def prime_rates(block: Block) -> Rates:
    # The whole start of the block is divided by each sieving prime.
    rates = PRIMES._replace(prime=PRIMES.prime + block.b.bit_length() / 50)
    return skipping(rates._replace(finish=_test_alone), block) if block.min_gap > 1 else rates
