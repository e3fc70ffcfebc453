"""Complete factorization of one number, on gmpy2, with FLINT for the hard ones if it is there.

The methods here only propose divisors. What counts as prime is decided by a sieve or by
`primality.is_prime`, so their tuning can change the time and never the result. The cheap methods
find whatever those of sympy's ``factorint`` find, and they come first.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import count, islice
from math import prod
from time import monotonic

from gmpy2 import gcd, iroot, is_power, is_square, isqrt, mpz, next_prime, powmod, remove

from ..._basics.warn import warn
from ...paper._classical import flagged, simple_seg_siev
from ..contract import flint
from ..contract.primality import is_prime
from ..contract.thread_pool import Task, ThreadPool
from .curves import curve

_SEGMENT = 2**13  # the primes among so many integers are tried by one gcd
_TRIAL_LEAST, _TRIAL_MOST = 2**15, 2**20
# sympy ends its trial division at a gap of about 1800 between factors, and tries Fermat's method.
_TRIAL_GAP = 1024
_FERMAT_STEPS = 8
_POWERS_PER_GCD = 64  # in Pollard's p − 1
_QUICK_LEVELS = 2  # of the search: some milliseconds on a number of 50 digits
_TURN_SECONDS = 0.04
_LONG_SECONDS = 5.0  # on one number, after which the user hears of FLINT


class Splitter:
    """The steps of a factorization that another backend may do faster."""

    def at_once(self, n: int, proof: bool) -> list[int] | None:
        """The primes of ``n > 1`` with repeats, if it has a way to them that is always short."""
        return None

    def is_prime(self, n: int, proof: bool) -> bool:
        return is_prime(n, proof)

    def attempts(self, n: mpz) -> Iterator[mpz]:
        """Yield divisors of an odd composite that is no power. Many are 1 or n."""
        return _attempts(n)


class _EasySplitter(Splitter):
    def attempts(self, n: mpz) -> Iterator[mpz]:
        return _own_attempts(n, _QUICK_LEVELS)


_ON_GMPY2 = Splitter()


class _Splitting:
    """A factorization that goes on for a short while at a time."""

    def __init__(self, n: int, proof: bool, splitter: Splitter) -> None:
        self.factors: Counter[int] = Counter()
        self.finished = False
        self._seconds = 0.0
        self._steps = _split(n, proof, splitter, self.factors)

    def advance(self, seconds: float) -> None:
        start = monotonic()
        for _ in self._steps:
            if monotonic() - start >= seconds:
                break
        else:
            self.finished = True
        self._seconds += monotonic() - start

    def warn_if_long(self) -> None:
        if self._seconds >= _LONG_SECONDS and not self.finished:
            _warn_without_flint()

    def result(self) -> dict[int, int]:
        return dict(sorted(self.factors.items()))


def split(
    n: int,
    proof: bool,
    pulse: Callable[[], None] = lambda: None,
    splitter: Splitter = _ON_GMPY2,
    quiet: bool = False,
) -> dict[int, int]:
    """Factor ``n >= 1`` into ascending primes, each as sure as ``is_prime(p, proof)``.

    ``pulse`` is called between the attempts on a hard number. Unless ``quiet``, a long search
    warns that FLINT is missing.
    """
    splitting = _Splitting(n, proof, splitter)
    splitting.advance(0)
    while not splitting.finished:
        pulse()
        if not quiet:
            splitting.warn_if_long()
        splitting.advance(0)
    return splitting.result()


def split_together(
    numbers: list[int], proof: bool, pool: ThreadPool, splitter: Splitter
) -> list[dict[int, int]]:
    """`split` for each number. They take turns on the threads, so that Ctrl-C never waits long."""
    splittings = [_Splitting(n, proof, splitter) for n in numbers]
    tasks = [Task(i, i + 1, 1 / len(numbers)) for i in range(len(numbers))]
    while tasks:
        pool.run(lambda i, _: splittings[i].advance(_TURN_SECONDS), tasks)
        tasks = [Task(i, end) for i, end, _ in tasks if not splittings[i].finished]
        for task in tasks:
            splittings[task.lo].warn_if_long()
    return [splitting.result() for splitting in splittings]


def split_if_easy(n: int, proof: bool, pulse: Callable[[], None]) -> dict[int, int] | None:
    """`split`, or None if the cheap methods do not finish it."""
    factors: Counter[int] = Counter()
    for _ in _split(n, proof, _EasySplitter(), factors):
        pulse()
    return dict(sorted(factors.items())) if prod(p**e for p, e in factors.items()) == n else None


def as_power(n: int) -> tuple[int, int]:
    """Write ``n > 1`` as a root and the greatest possible exponent."""
    exponent, k = 1, 2
    while is_power(n):
        while not (root := iroot(n, k))[1]:
            k = int(next_prime(k))
        n, exponent = int(root[0]), exponent * k
    return n, exponent


@cache
def _warn_without_flint() -> None:
    complaint = flint.complaint()
    if complaint or not flint.can_prove():
        remedy = complaint or "Install python-flint 0.9 or later (the 'flint' extra)"
        warn(
            "a number is proving hard to factor. If it has two large primes it needs FLINT's "
            f"quadratic sieve, or else a limit= to leave them together. {remedy}"
        )


def _split(n: int, proof: bool, splitter: Splitter, factors: Counter[int]) -> Iterator[None]:
    """Add the primes of n to the factors, and yield before each attempt on a hard part.

    If the attempts run out, which only `_EasySplitter`'s do, it leaves the rest undone.
    """
    pending = [(mpz(n), 1)]  # parts with their exponents
    while pending:
        part, exponent = pending.pop()
        if part == 1:
            continue
        if primes := splitter.at_once(int(part), proof):
            for p in primes:
                factors[p] += exponent
            continue
        root, power = as_power(part)
        if power > 1:
            pending.append((mpz(root), exponent * power))
            continue
        # A test of a huge number costs more than all that comes before it here.
        divisor = _fermat(part)
        if divisor == 1 and (small := _trial(part)):
            pending.append((_without(part, small, exponent, factors), exponent))
            continue
        if divisor == 1 and splitter.is_prime(int(part), proof):
            factors[int(part)] += exponent
            continue
        search = splitter.attempts(part)
        while not 1 < divisor < part:
            yield
            if (divisor := next(search, None)) is None:
                return
        rest, times = remove(part, divisor)
        # A prime that is in both would otherwise be searched for twice.
        shared = gcd(rest, divisor)
        if shared > 1:
            rest, more = remove(rest, shared)
            pending.append((shared, exponent * more))
        pending += [(rest, exponent), (divisor, exponent * times)]


def _trial(n: mpz) -> list[int]:
    """List the small primes of n. The dearer a test of n would be, the further they go."""
    bound = min(max(_TRIAL_LEAST, n.bit_length() ** 2 // 4), _TRIAL_MOST)
    found = []
    for index in range(bound // _SEGMENT):
        primes, product = _segment(index)
        common = gcd(n, product)
        for p in primes:
            if common == 1:
                break
            if common % p == 0:
                found.append(p)
                common //= p
                n = remove(n, p)[0]
        if n == 1:
            break
    return found


@cache
def _segment(index: int) -> tuple[list[int], mpz]:
    start = index * _SEGMENT
    flags = simple_seg_siev(start, _SEGMENT - 1, int(isqrt(start + _SEGMENT)))
    primes = list(flagged(flags, start))
    return primes, prod(primes, start=mpz(1))


def _without(n: mpz, primes: list[int], exponent: int, factors: Counter[int]) -> mpz:
    """Move the primes from n to the factors, but stop where two close factors would be spoilt."""
    last = primes[0]
    for p in primes:
        if p - last > _TRIAL_GAP and last < _TRIAL_LEAST and _fermat(n) > 1:
            break
        n, times = remove(n, p)
        factors[p] += exponent * times
        last = p
    return n


def _fermat(n: mpz) -> mpz:
    """Return the lesser of two factors that lie within about n^(1/4) of each other, or 1."""
    x = isqrt(n - 1) + 1
    excess = x * x - n
    for _ in range(_FERMAT_STEPS):
        if is_square(excess):
            return x - isqrt(excess)
        excess += 2 * x + 1
        x += 1
    return mpz(1)


def _attempts(n: mpz) -> Iterator[mpz]:
    """Yield divisors of a composite without end, the cheapest first. Many are 1 or n."""
    if not flint.can_prove():
        yield from _own_attempts(n, None)
    # FLINT's curves are faster, but it goes on to factor whatever they find, which in a huge
    # number may be a product of many middling primes.
    yield from _own_attempts(n, min(n.bit_length() // 100, 5))
    for bits in count(48, 8):
        if not flint.can_split(int(n)):
            break
        yield mpz(flint.divisor(int(n), bits))
    yield from _own_attempts(n, None)


def _own_attempts(n: mpz, levels: int | None) -> Iterator[mpz]:
    sigmas = count(6)
    for level in islice(count(), levels):
        # About the usual ECM schedule: 20 curves at B1 = 2000, 80 at 16000, 200 at 65000.
        B1, curves = 128 << level, int(3 * 1.6**level)
        if level != 1:
            # Base 2 also finds the factors of 2^k ± 1, but cannot part those of one k.
            yield _p_minus_1(n, 3 if level % 2 else 2, max(32 * B1, _SEGMENT))
        # Rho is sure to end the search where the primes are so small that each curve finds all.
        yield _rho(n, level + 1, B1)
        for sigma in islice(sigmas, curves):
            yield curve(n, sigma, B1)


def _p_minus_1(n: mpz, base: int, B: int) -> mpz:
    """Pollard's p − 1 with the exponent lcm(1, …, B), which stops at the first divisor."""
    x = mpz(base)
    for primes, product in _lcm_steps(B):
        y = powmod(x, product, n)
        divisor = gcd(y - 1, n)
        if divisor == n:  # every prime came at once: retrace the steps singly
            for p in primes:
                x = powmod(x, p, n)
                if (divisor := gcd(x - 1, n)) > 1:
                    break
        if divisor > 1:
            return divisor
        x = y
    return mpz(1)


@lru_cache(maxsize=8)
def _lcm_steps(B: int) -> list[tuple[list[int], mpz]]:
    """The prime of each prime power up to B, in their order, in groups with their products."""
    powers = []
    for p in flagged(simple_seg_siev(0, B, int(isqrt(B))), 0):
        q = p
        while q <= B:
            powers.append((q, p))
            q *= p
    primes = [p for _, p in sorted(powers)]
    groups = (primes[i : i + _POWERS_PER_GCD] for i in range(0, len(primes), _POWERS_PER_GCD))
    return [(group, prod(group, start=mpz(1))) for group in groups]


def _rho(n: mpz, c: int, most_steps: int) -> mpz:
    """Pollard's rho on y² + c with Brent's doubling, for a bounded number of steps."""
    y, steps = mpz(2), 16
    while steps < most_steps:
        x, product = y, mpz(1)
        for _ in range(steps):
            y = (y * y + c) % n
            product = product * (x - y) % n
        divisor = gcd(product, n)
        if divisor == n:  # every prime came at once: retrace the steps singly
            y, divisor = x, mpz(1)
            while divisor == 1:
                y = (y * y + c) % n
                divisor = gcd(x - y, n)
        if divisor > 1:
            return divisor
        steps *= 2
    return mpz(1)
