"""Single numbers and narrow windows, straight from the kernel."""

from ... import _kernel
from ..contract.pieces import Factors
from .pieces import NativeFactors

_TRIAL_BOUND = 1024  # the kernel divides further where what is left proves composite


class NativeSingleNumbers:
    tests_below = _kernel.LIMIT
    splits_below = 2**64

    def few_primes(self, a: int, b: int) -> list[int]:
        sieved = _kernel.load().PrimeBlock(a, b - a)
        sieved.sieve_small(0, b - a, 0)  # its patterns alone
        sieved.test(0, b - a, False)
        return sieved.primes(0, b - a)

    def few_factors(self, a: int, b: int) -> Factors:
        sieved = _kernel.load().FactorBlock(a, b - a, _TRIAL_BOUND, 0, False, False)
        return NativeFactors(sieved.table(0, b - a, True, False), a, b)
