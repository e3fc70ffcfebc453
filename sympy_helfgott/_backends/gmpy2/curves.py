"""Lenstra's method of elliptic curves, on gmpy2."""

from collections.abc import Iterator
from functools import lru_cache

from gmpy2 import gcd, iroot, mpz, powmod, primorial

from ...paper._classical import simple_siev

# A point of a Montgomery curve, as X and Z with x = X/Z.
_Point = tuple[mpz, mpz]

_STRIDE = 210  # of the giant steps in the second stage of ECM
_BABY_STEPS = [j for j in range(_STRIDE // 2) if gcd(j, _STRIDE) == 1]


@lru_cache(maxsize=16)
def _smooth_exponent(B: int) -> mpz:
    """Return lcm(1, …, B)."""
    exponent = mpz(1)
    for k in range(1, B.bit_length()):
        exponent *= primorial(iroot(B, k)[0])
    return exponent


def curve(n: mpz, sigma: int, B1: int) -> mpz:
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
