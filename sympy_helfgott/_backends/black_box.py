"""The base of backends whose working the planner does not know."""

from .contract.backend import Backend
from .contract.block import Block, Kind, Method
from .contract.costs import Rates

# A guess that only sets the size of blocks: wide enough to repay a costly call.
_PRIMES = Rates(call=2e7, integer=500, prime=0, strike=0, hit=0, arc=0, finish=lambda *_: 0)
_OTHERS = _PRIMES._replace(integer=50_000)


class BlackBoxBackend(Backend):
    methods = ("partial",)

    def rates(self, kind: Kind, method: Method) -> Rates:
        return _PRIMES if kind == "primes" else _OTHERS

    def block(self, kind: Kind, a: int, b: int, method: Method, proof: bool) -> Block:
        return Block(kind, a, b, method, 0, proof)

    def memory(self, block: Block) -> int:
        return (block.b - block.a) * (16 if block.kind == "primes" else 700)
