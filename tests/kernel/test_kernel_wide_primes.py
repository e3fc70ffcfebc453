"""The kernel's primality tests in lanes, for each number of limbs and on every instruction set."""

import random
from itertools import count, islice

import gmpy2
import pytest

from sympy_helfgott._kernel import WIDE_LIMIT, instruction_sets, load

# The most bits that 3, 4, 5, 6, 9 and 12 limbs take, and where two words end.
TOPS = [83, 112, 120, 141, 170, 257, 344]


@pytest.fixture(params=instruction_sets())
def kernel(request):
    return load(request.param)


def assert_verdicts(kernel, numbers, proof=False):
    numbers = list(numbers)
    expected = [bool(gmpy2.is_prime(n)) for n in numbers]
    assert kernel.test_primes(numbers, proof) == expected
    assert [kernel.is_prime(n, proof) for n in numbers] == expected


def pseudoprimes(bits):
    """Strong pseudoprimes p(2p − 1) to base 2, of just under so many bits."""
    for p in count(2 ** (bits // 2 - 1) + 1, 4):
        both = gmpy2.is_prime(p) and gmpy2.is_prime(2 * p - 1)
        if both and gmpy2.is_strong_prp(p * (2 * p - 1), 2):
            yield p * (2 * p - 1)


@pytest.mark.parametrize("bits", [74, *TOPS])
def test_both_sides_of_each_size(kernel, bits):
    for proof in False, True:
        assert_verdicts(kernel, range(2**bits - 1200, 2**bits), proof)
        assert_verdicts(kernel, range(2**bits, min(WIDE_LIMIT, 2**bits + 1200)), proof)


def test_primes_of_every_size_alone_and_mixed(kernel):
    rng = random.Random(1)
    numbers = [int(gmpy2.prev_prime(rng.getrandbits(bits) | 1 << bits)) for bits in range(2, 344)]
    numbers += [rng.getrandbits(bits) for bits in range(1, 345)]
    rng.shuffle(numbers)
    assert_verdicts(kernel, numbers)


def test_neighbours_of_high_powers_of_two(kernel):
    shapes = [(k, e) for e in range(60, 340) for k in range(1, 16, 2)]
    assert_verdicts(kernel, (k * 2**e + d for k, e in shapes for d in (-1, 1)))


def test_batches_of_every_length(kernel):
    prime = int(gmpy2.next_prime(10**50))
    for length in [*range(35), 255, 256, 257]:
        assert kernel.test_primes([prime] * length, False) == [True] * length


@pytest.mark.parametrize("bits", TOPS)
def test_the_lucas_test_stops_pseudoprimes_to_base_two(kernel, bits):
    assert kernel.test_primes(list(islice(pseudoprimes(bits), 3)), False) == [False] * 3


def test_composite_mersenne_and_fermat_numbers(kernel):
    # All of them pass base 2.
    exponents = [p for p in range(65, 344) if gmpy2.is_prime(p)]
    assert_verdicts(kernel, [2**p - 1 for p in exponents] + [2**64 + 1, 2**128 + 1, 2**256 + 1])


def test_primes_with_a_large_lucas_parameter(kernel):
    # Every prime below 60 is a square modulo these.
    step = 4 * int(gmpy2.primorial(60))
    assert_verdicts(kernel, range(10**30 * step + 1, (10**30 + 400) * step, step))


@pytest.mark.parametrize(
    ("n", "error"), [(WIDE_LIMIT, ValueError), (2**400, TypeError), (-7, TypeError)]
)
def test_numbers_out_of_reach(kernel, n, error):
    with pytest.raises(error):
        kernel.is_prime(n, False)
    with pytest.raises(error):
        kernel.test_primes([n], False)
