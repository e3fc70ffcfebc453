"""Algorithm 4, and the loop on M that Algorithms 1 and 6 share."""

from collections.abc import Iterator
from math import isqrt
from typing import SupportsFloat

from gmpy2 import mpq

from . import _checks

Hits = list[tuple[int, int]]


def dioph_appr(alpha: SupportsFloat, Q: SupportsFloat) -> tuple[int, int, int]:
    """Approximate α by a fraction a/q with q ≤ Q (DiophAppr, Algorithm 4).

    Parameters
    ----------
    alpha : int, fraction or float
        A float is taken at its exact value.
    Q : int, fraction or float
        At least 1.

    Returns
    -------
    a, a_inverse, q : int
        With ``|α − a/q| ≤ 1/(qQ)``, gcd(a, q) = 1 and a·a_inverse ≡ 1 (mod q).

    Examples
    --------
    >>> from math import pi
    >>> dioph_appr(pi, 1000)
    (355, 33102, 113)
    """
    return last_convergent(_checks.rational("alpha", alpha), _checks.bound("Q", Q, 1))


def last_convergent(alpha: mpq, Q: int) -> tuple[int, int, int]:
    """The body of DiophAppr, with α held as x/y so that α ← 1/(α − b) needs no gcd."""
    x, y = int(alpha.numerator), int(alpha.denominator)
    p, q, p_before, q_before, s = x // y, 1, 1, 0, 1
    while q <= Q:
        x, y = y, x % y
        if y == 0:  # α = b
            return p, -s * q_before, q
        b = x // y
        p, p_before = b * p + p_before, p
        q, q_before = b * q + q_before, q
        s = -s
    return p_before, s * q, q_before


def large_divisors(n: int, delta: int, M: int, low: int, high: int) -> Iterator[tuple[int, Hits]]:
    """Find every m in [M, √high] with a multiple n′ in [low, high] ⊂ [n − Δ, n + Δ].

    For each stretch [M, M + 2R], yield its end and its pairs (n′, m) in ascending order of m.
    The paper's conditions on Δ and K bound the time; the result is right without them.
    """
    root, span = isqrt(high), high - low
    while M <= root:  # noqa: SIM300
        R = isqrt(M * M * delta // (4 * n))
        # As printed, the last stretch passes √(n + Δ) and can report both factors of a number.
        end = min(M + 2 * R, root)
        divisors = [m for m in candidates(n, delta, M, R) if high % m <= span and m <= end]
        divisors.sort()
        yield (
            end,
            [(multiple, m) for m in divisors for multiple in range(high - high % m, low - 1, -m)],
        )
        M = end + 1


def candidates(n: int, delta: int, M: int, R: int) -> list[int]:
    """List, once each, the m in [M, M + 2R] with a multiple in [n − Δ, n + Δ], and some others."""
    m0 = M + R
    # Only α₀ and α₁ mod 1 matter. R is 0 only if Δ < n^(1/3), and DiophAppr needs Q ≥ 1.
    alpha1, alpha0 = mpq(-n % m0**2, m0**2), mpq(n % m0, m0)
    _, a_inverse, q = last_convergent(alpha1, max(2 * R, 1))
    c = int((2 * q * alpha0 + 1) // 2)
    reach = padded_reach(delta, M, q)
    # As printed, j meets a residue twice when 2k + 3 > q, and the same m would hit twice.
    js = range(-reach, reach + 1)[:q]
    firsts = [M + (R - a_inverse * (c + j)) % q for j in js]  # the least m ≥ M in m₀ + r₀ + qℤ
    return [first + shift for shift in range(0, 2 * R + 1, q) for first in firsts]


def padded_reach(delta: int, M: int, q: int) -> int:
    """Return k + 1, where k = ⌊ηq⌋ and η = 5Δ/4M.

    The interval itself accounts for Δ/M. The curvature of n/m adds Δ/4M, and rounding α₀ and α₁
    to multiples of 1/q adds the 1.
    """
    return 5 * delta * q // (4 * M) + 1
