"""Ints of every length cross into the kernel and back, whichever ABI it was built for."""

import gmpy2
import pytest

from sympy_helfgott import _kernel


def test_primes_on_both_sides_of_each_power_of_two():
    for bits in range(2, 344):
        for p in int(gmpy2.prev_prime(2**bits)), int(gmpy2.next_prime(2**bits)):
            assert _kernel.load().split(p, 0, False) == [p]


@pytest.mark.parametrize("n", [-1, -(2**70), 2**384, 2**384 + 7, 2**1000, 7.0])
def test_what_does_not_fit_is_refused(n):
    with pytest.raises(TypeError):
        _kernel.load().is_prime(n, False)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("count", [1, 300, 700, 1500, 5000])
def test_signed_sums_on_both_sides_of_a_word(sign, count):
    a = 2**20
    total = sum(int(2**74 / (a + i)) for i in range(count))
    signs = bytes([sign % 256]) * count
    assert _kernel.load().follow_reciprocals(signs, a)[0] == sign * total
