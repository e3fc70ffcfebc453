"""Complete factorization of one number: by FLINT if it is installed, otherwise on gmpy2.

The methods here only propose divisors, each the gcd of something with n. What counts as prime is
decided by `primality.is_prime` alone, so their tuning can change the time and never the result.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import count, islice

from gmpy2 import gcd, iroot, is_power, is_square, isqrt, mpz, powmod, primorial

from ..paper._classical import simple_siev
from .primality import flint_available, is_prime

# A point of a Montgomery curve, as X and Z with x = X/Z.
_Point = tuple[mpz, mpz]

_STRIDE = 210  # of the giant steps in the second stage of ECM
_BABY_STEPS = [j for j in range(_STRIDE // 2) if gcd(j, _STRIDE) == 1]


def split(n: int, proof: bool, pulse: Callable[[], None] = lambda: None) -> dict[int, int]:
    """Factor ``n >= 1`` into ascending primes, each as sure as ``is_prime(p, proof)``.

    ``pulse`` is called between the attempts on a hard number.
    """
    primes = []
    pending = [n] if n > 1 else []
    while pending:
        part = pending.pop()
        if is_prime(part, proof):
            primes.append(part)
        elif flint_available():
            pending += _flint_parts(part)
        else:
            pending += _own_parts(part, pulse)
    return {p: primes.count(p) for p in sorted(primes)}


def _flint_parts(n: int) -> list[int]:
    from flint import fmpz

    parts = [int(p) for p, e in fmpz(n).factor() for _ in range(e)]
    if len(parts) < 2:
        raise ArithmeticError(f"{n} is composite, but FLINT does not split it")
    return parts


def _own_parts(n: int, pulse: Callable[[], None]) -> list[int]:
    """Write a composite as a product of two smaller numbers."""
    attempts = _attempts(mpz(n))
    while not 1 < (divisor := int(next(attempts))) < n:
        pulse()
    return [divisor, n // divisor]


def _attempts(n: mpz) -> Iterator[mpz]:
    """Yield divisors of a composite without end, the cheapest first. Many are 1 or n."""
    yield gcd(n, 2)
    if is_power(n):
        yield next(root for root, exact in (iroot(n, k) for k in count(2)) if exact)
    yield _fermat(n)
    sigmas = count(6)
    for level in count():
        # About the usual ECM schedule: 20 curves at B1 = 2000, 80 at 16000, 200 at 65000.
        B1, curves = 128 << level, int(3 * 1.6**level)
        yield gcd(powmod(3, _smooth_exponent(32 * B1), n) - 1, n)  # Pollard's p − 1
        # Rho is sure to end the search where the primes are so small that each curve finds all.
        yield _rho(n, level + 1, B1)
        for sigma in islice(sigmas, curves):
            yield _curve(n, sigma, B1)


def _fermat(n: mpz) -> mpz:
    """Split a product of two factors that lie within about n^(1/4) of each other."""
    root = isqrt(n)
    for x in (root + 1, root + 2, root + 3):
        if is_square(x * x - n):
            return x - isqrt(x * x - n)
    return mpz(1)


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


@lru_cache(maxsize=16)
def _smooth_exponent(B: int) -> mpz:
    """Return lcm(1, …, B)."""
    exponent = mpz(1)
    for k in range(1, B.bit_length()):
        exponent *= primorial(iroot(B, k)[0])
    return exponent


def _curve(n: mpz, sigma: int, B1: int) -> mpz:
    """Try Lenstra's method on Suyama's curve σ, whose order is a multiple of 12."""
    u, v = mpz(sigma**2 - 5), mpz(4 * sigma)
    try:
        a24 = (v - u) ** 3 * (3 * u + v) * powmod(16 * u**3 * v, -1, n) % n  # (A + 2)/4
    except ValueError:
        return gcd(2 * u * v, n)
    point = _multiply((u**3, v**3), _smooth_exponent(B1), a24, n)
    divisor = gcd(point[1], n)
    return divisor if divisor > 1 else _second_stage(point, B1, a24, n)


def _multiply(point: _Point, k: mpz, a24: mpz, n: mpz) -> _Point:
    """Montgomery's ladder. Its addition and doubling are inline because the time goes here."""
    X, Z = point
    X0, Z0, X1, Z1 = mpz(1), mpz(0), X, Z
    previous = "0"
    for bit in k.digits(2):
        if bit != previous:
            X0, Z0, X1, Z1, previous = X1, Z1, X0, Z0, bit
        plus, minus = X0 + Z0, X0 - Z0
        s, t = minus * (X1 + Z1), plus * (X1 - Z1)
        s, t = s + t, s - t
        X1, Z1 = s * s * Z % n, t * t * X % n
        plus, minus = plus * plus, minus * minus
        gap = plus - minus
        X0, Z0 = plus * minus % n, gap * (minus + a24 * gap) % n
    return (X0, Z0) if previous == "0" else (X1, Z1)


def _progression(before: _Point, point: _Point, step: _Point, n: mpz) -> Iterator[_Point]:
    """Yield ``point``, ``point + step``, …, given ``before = point − step``."""
    plus, minus = step[0] + step[1], step[0] - step[1]
    while True:
        yield point
        s, t = (point[0] - point[1]) * plus, (point[0] + point[1]) * minus
        before, point = point, ((s + t) ** 2 * before[1] % n, (s - t) ** 2 * before[0] % n)


def _second_stage(point: _Point, B1: int, a24: mpz, n: mpz) -> mpz:
    """Catch a point of prime order iD ± j, where D is the stride: then x(iDP) = x(jP)."""
    odd_multiples = _progression(point, point, _multiply(point, mpz(2), a24, n), n)
    stride = _multiply(point, mpz(_STRIDE), a24, n)
    giants = _progression(stride, _multiply(stride, mpz(2), a24, n), stride, n)
    babies, product, Z = {}, mpz(1), mpz(1)
    try:
        for j, (X, Z) in zip(range(1, _STRIDE // 2, 2), odd_multiples, strict=False):
            if j in _BABY_STEPS:
                babies[j] = X * powmod(Z, -1, n) % n
        for offsets, (X, Z) in zip(_prime_offsets(50 * B1), giants, strict=False):
            x = X * powmod(Z, -1, n) % n
            for j in offsets:
                product = product * (x - babies[j]) % n
            if (divisor := gcd(product, n)) > 1:
                return divisor
    except ValueError:  # Z has no inverse
        return gcd(Z, n)
    return mpz(1)


@lru_cache(maxsize=8)
def _prime_offsets(B2: int) -> list[bytes]:
    """For i = 2, 3, …, list the j < D/2 with iD − j or iD + j prime, while iD < B2."""
    P = simple_siev(B2 + _STRIDE)
    centres = range(2 * _STRIDE, B2, _STRIDE)
    return [bytes(j for j in _BABY_STEPS if P[iD - j] or P[iD + j]) for iD in centres]
