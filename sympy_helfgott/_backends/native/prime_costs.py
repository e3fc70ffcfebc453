"""What a block of primes costs the kernel, in time and memory."""

from ..contract.block import Block
from ..contract.costs import Rates


def _test(bits: int, proof: bool) -> float:
    return bits * (15.0 if bits <= 64 else 75.0 if proof and bits <= 82 else 30.0)


PRIMES = Rates(
    call=2e5,
    integer=0.4,
    prime=12,
    strike=4.5,
    hit=1.1,
    arc=19,
    finish=_test,
    narrowest=2**26,
    small=2**20,
)


def memory(block: Block) -> int:
    return (block.b - block.a) // 30
