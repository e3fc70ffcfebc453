"""The base of backends whose working the planner does not know."""

from .contract.backend import Backend
from .contract.block import Block, Kind, Method
from .contract.costs import Rates
from .contract.progressions import TermByTerm

# A guess that only sets the size of blocks: wide enough to repay a costly call.
_PRIMES = Rates(call=2e7, integer=500, prime=0, strike=0, hit=0, arc=0, finish=lambda *_: 0)
_OTHERS = _PRIMES._replace(integer=50_000)
_WIDEST_THINNED = 32  # with a larger step than about this, it is asked for each term alone


class _CallByCall(TermByTerm):
    def seconds(self, block: Block) -> float:
        return self._backend.seconds(
            block._replace(a=1, b=1 + _WIDEST_THINNED * block.width, step=1, sparse=False)
        )


class BlackBoxBackend(Backend):
    methods = ("partial",)

    def progressions(self, method: Method) -> TermByTerm:
        return _CallByCall(self)

    def rates(self, kind: Kind, method: Method) -> Rates:
        return _PRIMES if kind == "primes" else _OTHERS

    def block(self, kind: Kind, a: int, b: int, method: Method, proof: bool) -> Block:
        return Block(kind, a, b, method, 0, proof)

    def memory(self, block: Block) -> int:
        return (block.b - block.a) * (16 if block.kind == "primes" else 700)
