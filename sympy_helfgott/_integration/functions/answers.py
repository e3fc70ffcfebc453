"""sympy's functions, for the arguments on which we are sure of its answer.

Each method has the name and the parameters of one of them. It returns the value, as a plain int
where sympy's class would give an ``Integer``, or else why the call is `Left` to sympy.
"""

import functools
import math
import sys
from collections.abc import Callable, Iterator
from typing import Any

import gmpy2
import sympy
from sympy.core.parameters import global_parameters

from ..._api.arithmetic import FUNCTIONS
from ..._backends.contract.backend import Backend
from ..._backends.contract.counting import Counter
from ..._backends.contract.lookups import Lookups, divisors_of
from ..._backends.contract.pieces import with_repeats
from .factors import Factors
from .integers import boxed
from .primes import Primes

REMEMBERED = 1000  # values of a function: sympy keeps as many
MOST_DIVISORS = 2**16  # that one step makes, which Ctrl-C cannot enter
EAGER_DIVISORS = 2**9  # that a generator makes before it is read
INTEGER_TYPES = frozenset([gmpy2.mpz, *(type(sympy.Integer(n)) for n in (-1, 0, 1, 2))])


class Left(str):
    """Why sympy's own code gets a call."""


NOT_AN_INTEGER = Left("the argument is no integer")
OUT_OF_RANGE = Left("the argument is zero, negative or too large")
OPTIONS = Left("an option such as limit= or visual=")
UNEVALUATED = Left("evaluation is switched off")


def integer(n: Any) -> int | None:
    """Only types that sympy is known to read as we do: no bool, and no subclass of a user's."""
    kind = type(n)
    if kind is int:
        return n  # type: ignore[no-any-return]
    if kind in INTEGER_TYPES:
        return int(n)
    if kind.__module__ == "numpy" and isinstance(n, sys.modules["numpy"].integer):
        return int(n) if n.dtype.kind in "iu" else None  # a timedelta is such an integer too
    return None


def _why(n: int | None) -> Left:
    return NOT_AN_INTEGER if n is None else OUT_OF_RANGE


class Answers:
    def __init__(self, backend: Backend, lookups: Lookups, counter: Counter) -> None:
        self.primes, self.factors = Primes(backend, lookups, counter), Factors(backend, lookups)
        self._nth_composite = functools.lru_cache(REMEMBERED)(self.primes.nth_composite)
        self._counts_below = counter.limit
        # The n-th prime is below n (ln n + ln ln n), and so below 2 n ln n.
        self._indices_below = int(counter.limit / (2 * math.log(counter.limit)))
        self.quick = {
            name: self.factors.lookup.function(entry.function) for name, entry in FUNCTIONS.items()
        }
        self.quick["primepi"] = self.primes.lookup.count
        self.quick["reduced_totient"] = self._quick_reduced_totient
        self.totient, self.mobius = self._arithmetic("totient"), self._arithmetic("mobius")
        self.primenu, self.primeomega = self._arithmetic("primenu"), self._arithmetic("primeomega")
        self._sigma = self._arithmetic("divisor_sigma"), self._arithmetic("divisor_count")

    def isprime(self, n: Any) -> bool | Left:
        return NOT_AN_INTEGER if (m := integer(n)) is None else self.primes.is_prime(m)

    def nextprime(self, n: Any, ith: Any = 1) -> int | Left:
        m, i = _truncated(n), integer(ith)
        if m is None or i is None:
            return NOT_AN_INTEGER
        if i == 1:
            return self.primes.after(m)
        return self.primes.ith_after(m, i) if 1 < i < self._indices_below else OUT_OF_RANGE

    def prevprime(self, n: Any) -> int | Left:
        return _why(m) if (m := integer(n)) is None or m < 3 else self.primes.before(m)

    def prime(self, nth: Any) -> int | Left:
        i = integer(nth)
        return _why(i) if i is None or not 0 < i < self._indices_below else self.primes.nth(i)

    def primepi(self, n: Any) -> int | Left:
        m = _truncated(n)
        return _why(m) if m is None or m >= self._counts_below else self.primes.count(m)

    _primepi = primepi

    def composite(self, nth: Any) -> int | Left:
        i = integer(nth)
        if i is None or not 0 < i < self._counts_below // 2:
            return _why(i)
        return self._nth_composite(i)

    def compositepi(self, n: Any) -> int | Left:
        m = _truncated(n)
        if m is None or m >= self._counts_below:
            return _why(m)
        return 0 if m < 4 else m - self.primes.count(m) - 1

    def primorial(self, n: Any, nth: Any = True) -> int | Left:
        m = integer(n)
        if m is None or not 0 < m < 2**27:  # GMP would abort on a product too large for it
            return _why(m)
        return int(self.primes.product(0, 1 + (self.primes.nth(m) if nth else m)))

    def factorint(
        self,
        n: Any,
        limit: Any = None,
        use_trial: Any = True,
        use_rho: Any = True,
        use_pm1: Any = True,
        use_ecm: Any = True,
        verbose: Any = False,
        visual: Any = None,
        multiple: Any = False,
    ) -> dict[int, int] | list[int] | Left:
        if (m := integer(n)) is None:
            return NOT_AN_INTEGER
        if limit is not None or verbose or visual or not (use_trial and use_rho and use_pm1):
            return OPTIONS
        found = self.factors.of(m) if m > 0 else {-1: 1, **self.factors.of(-m)} if m else {0: 1}
        return with_repeats(found) if multiple else found

    def primefactors(
        self, n: Any, limit: Any = None, verbose: Any = False, **kwargs: Any
    ) -> list[int] | Left:
        if (m := integer(n)) is None:
            return NOT_AN_INTEGER
        if limit is not None or verbose or kwargs:
            return OPTIONS
        return list(self.factors.of(abs(m))) if m else []

    def divisors(
        self, n: Any, generator: Any = False, proper: Any = False
    ) -> list[int] | Iterator[int] | Left:
        if (m := integer(n)) is None or m < 1:
            return _why(m)
        most = EAGER_DIVISORS if generator else MOST_DIVISORS
        found = self.factors.lookup.divisors(m, not generator, most)
        if found is None:
            if generator:
                return self._lazy_divisors(m, bool(proper))
            found = divisors_of(self.factors.of(m), True)
        if proper:
            found.pop()  # n comes last in either order
        return (divisor for divisor in found) if generator else found

    def _lazy_divisors(self, n: int, proper: bool) -> Iterator[int]:
        divisors = iter([1])
        for p, e in reversed(self.factors.of(n).items()):
            divisors = _times_powers(divisors, p, e)
        yield from filter(n.__ne__, divisors) if proper else divisors

    def proper_divisors(self, n: Any, generator: Any = False) -> list[int] | Iterator[int] | Left:
        return self.divisors(n, generator, True)

    def divisor_count(self, n: Any, modulus: Any = 1, proper: Any = False) -> Any:
        if not global_parameters.evaluate:
            return UNEVALUATED
        if type(modulus) is not int or modulus != 1:
            return OPTIONS
        count = self.quick["divisor_count"](n) or self._sigma[1](n)
        return count if isinstance(count, Left) else boxed(count - 1 if proper else count)

    def divisor_sigma(self, n: Any, k: Any = 1) -> int | Left:
        if (power := integer(k)) is None or power < 0:
            return _why(power)
        if power < 2:
            return self._sigma[1 - power](n)
        if (m := integer(n)) is None or m < 1:
            return _why(m)
        total = 1
        for p, e in self.factors.of(m).items():
            q = p**power
            total *= q + 1 if e == 1 else (q ** (e + 1) - 1) // (q - 1)  # a division is quadratic
        return total

    def reduced_totient(self, n: Any) -> int | Left:
        if (m := integer(n)) is None or m < 1:
            return _why(m)
        return _reduced_totient(self.factors.of(m))

    def _quick_reduced_totient(self, n: object) -> int | None:
        found = self.factors.lookup.factors(n)
        return None if found is None else _reduced_totient(found)

    def _arithmetic(self, name: str) -> Callable[[Any], int | Left]:
        quick, of_factors = self.quick[name], FUNCTIONS[name].function.of_factors

        def answer(n: Any) -> int | Left:
            if (m := integer(n)) is None or m < 1:
                return _why(m)
            return of_factors(self.factors.of(m)) if (value := quick(m)) is None else value

        return answer


def _reduced_totient(factors: dict[int, int]) -> int:
    return math.lcm(*[(p - 1) * p ** (e - 1 - (p == 2 and e > 2)) for p, e in factors.items()])


def _times_powers(numbers: Iterator[int], p: int, most: int) -> Iterator[int]:
    exponents = range(most)
    for n in numbers:
        yield n
        for _ in exponents:
            n *= p
            yield n


def _truncated(n: Any) -> int | None:
    """For the functions that begin with ``int(n)``."""
    return int(n) if type(n) is float and math.isfinite(n) else integer(n)


@functools.cache
def answers_of(backend: Backend) -> Answers | None:
    """One for each backend and process, so that `ntheory` and every swap share their tables."""
    lookups, counter = backend.lookups(), backend.counter()
    return Answers(backend, lookups, counter) if lookups and counter else None
