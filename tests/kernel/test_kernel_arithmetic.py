"""The kernel's primality tests and its splitting of single numbers, on every instruction set."""

import math
import random

import gmpy2
import pytest

from sympy_helfgott._kernel import instruction_sets, load

LIMIT = 2**120

# OEIS A014233 without repeats: the least composites that pass the first k prime bases, k <= 12.
PSI = [
    2047,
    1373653,
    25326001,
    3215031751,
    2152302898747,
    3474749660383,
    341550071728321,
    3825123056546413051,
    318665857834031151167461,
]
PSI_13 = 3317044064679887385961981

both_proofs = pytest.mark.parametrize("proof", [False, True])


@pytest.fixture(params=instruction_sets())
def kernel(request):
    return load(request.param)


def assert_verdicts(kernel, numbers, proof):
    numbers = list(numbers)
    expected = [n for n in numbers if gmpy2.is_prime(n)]
    verdicts = kernel.test_primes(numbers, proof)
    assert [n for n, prime in zip(numbers, verdicts, strict=True) if prime] == expected
    assert [n for n in numbers if kernel.is_prime(n, proof)] == expected


def assert_splits(kernel, n, rough=0, proof=False):
    primes = kernel.split(n, rough, proof)
    assert math.prod(primes) == n
    assert all(gmpy2.is_prime(p) for p in primes), (n, primes)


def random_prime(rng, bits):
    return int(gmpy2.prev_prime(rng.randrange(2 ** (bits - 1) + 2, 2**bits)))


def prime_products(forms, start, count):
    """The first products of a * k + b over the forms (a, b), k >= start, with all factors prime."""
    products = []
    while len(products) < count:
        factors = [a * start + b for a, b in forms]
        if all(gmpy2.is_prime(p) for p in factors):
            products.append(math.prod(factors))
        start += 1
    return products


def passes_extra_strong_lucas(n):
    p = 3
    while gmpy2.jacobi(p * p - 4, n) == 1:
        p += 1
    return gmpy2.jacobi(p * p - 4, n) == -1 and gmpy2.is_extra_strong_lucas_prp(n, p)


@both_proofs
def test_small_numbers(kernel, proof):
    assert_verdicts(kernel, range(70_000), proof)


@both_proofs
@pytest.mark.parametrize("middle", [2**32, 2**63, 2**64, 2**65, PSI_13, 2**96, LIMIT - 2000])
def test_runs_across_boundaries(kernel, middle, proof):
    assert_verdicts(kernel, range(middle - 2000, middle + 2000), proof)


@both_proofs
def test_mixed_sizes_in_one_batch(kernel, proof):
    rng = random.Random(1)
    numbers = [rng.getrandbits(rng.randint(1, 120)) for _ in range(3000)]
    numbers += [random_prime(rng, rng.randint(3, 120)) for _ in range(1500)]
    rng.shuffle(numbers)
    assert_verdicts(kernel, numbers, proof)


@pytest.mark.parametrize("start", [10**18, 10**30])
def test_batches_of_every_length(kernel, start):
    prime = int(gmpy2.next_prime(start))
    for length in [*range(10), 127, 128, 129, 257]:
        assert kernel.test_primes([prime] * length, False) == [True] * length


@both_proofs
def test_neighbours_of_high_powers_of_two(kernel, proof):
    numbers = [k * 2**e + d for e in range(1, 116) for k in range(1, 32, 2) for d in (-1, 1)]
    assert_verdicts(kernel, numbers, proof)


@both_proofs
def test_least_pseudoprimes_to_many_bases(kernel, proof):
    numbers = [*PSI, PSI_13]
    assert not any(kernel.test_primes(numbers, proof))
    assert not any(kernel.is_prime(n, proof) for n in numbers)


@both_proofs
def test_wieferich_squares(kernel, proof):
    # They pass base 2, and no Lucas parameter exists for a square.
    for n in (1093**2, 3511**2):
        assert gmpy2.is_strong_prp(n, 2)
        assert not kernel.is_prime(n, proof)


@both_proofs
@pytest.mark.parametrize("bits", [4, 15, 30, 32, 38, 50, 58])
def test_strong_pseudoprimes_to_base_two(kernel, bits, proof):
    products = prime_products([(2, 1), (4, 1)], 2**bits, 100)
    pseudoprimes = [n for n in products if gmpy2.is_strong_prp(n, 2)]
    assert pseudoprimes
    assert not any(kernel.test_primes(pseudoprimes, proof))


@both_proofs
@pytest.mark.parametrize("bits", [4, 30, 38, 58])
def test_lucas_pseudoprimes(kernel, bits, proof):
    products = prime_products([(2, -1), (4, 1)], 2**bits, 100)
    pseudoprimes = [n for n in products if passes_extra_strong_lucas(n)]
    assert pseudoprimes
    assert not any(kernel.test_primes(pseudoprimes, proof))


@both_proofs
@pytest.mark.parametrize("bits", [0, 10, 17, 22, 36])
def test_carmichael_numbers(kernel, bits, proof):
    numbers = prime_products([(6, 1), (12, 1), (18, 1)], 2**bits, 8)  # Chernick's form
    assert not any(kernel.test_primes(numbers, proof))
    for n in numbers:
        assert_splits(kernel, n, proof=proof)


@pytest.mark.parametrize(
    ("start", "width"),
    [(2, 5000), (2**32 - 500, 1000), (2**63 - 300, 600), (2**64 - 300, 600), (LIMIT - 60, 60)],
)
def test_split_runs(kernel, start, width):
    for n in range(start, start + width):
        assert_splits(kernel, n)


@both_proofs
def test_split_pseudoprimes(kernel, proof):
    for n in [*PSI, PSI_13, 1093**2, 3511**2]:
        assert_splits(kernel, n, proof=proof)


def test_split_prime_powers(kernel):
    for exponent in range(2, 120):
        largest = int(gmpy2.iroot(LIMIT - 1, exponent)[0])
        for p in (2, 3, 1021, 1031, 65537, int(gmpy2.prev_prime(largest + 1))):
            if p <= largest:
                assert kernel.split(p**exponent, 0, False) == [p] * exponent
                assert kernel.split(p**exponent, p - 1, False) == [p] * exponent


@pytest.mark.parametrize("exponents", [(2, 1), (2, 2), (3, 1), (3, 2), (3, 3), (4, 2), (2, 2, 1)])
def test_split_repeated_factors(kernel, exponents):
    rng = random.Random(2)
    for bits in range(9, 120 // sum(exponents) + 1):
        assert_splits(kernel, math.prod(random_prime(rng, bits) ** e for e in exponents))


def test_split_balanced_semiprimes(kernel):
    rng = random.Random(3)
    for bits in range(3, 61):
        for _ in range(30 if bits <= 33 else 1):
            primes = sorted(random_prime(rng, bits) for _ in range(2))
            assert sorted(kernel.split(math.prod(primes), 0, False)) == primes


@pytest.mark.parametrize(
    ("sizes", "most"),
    [(range(1000, 1500), 11), (range(8000, 8700), 9)],
    ids=["within trial division", "around its end"],
)
def test_split_many_factors_of_one_size(kernel, sizes, most):
    rng = random.Random(4)
    primes = list(filter(gmpy2.is_prime, sizes))
    for count in range(1, most + 1):
        for _ in range(100):
            chosen = sorted(rng.choices(primes, k=count))
            assert sorted(kernel.split(math.prod(chosen), 0, False)) == chosen


@pytest.mark.parametrize("p", [2, 3, 1021, 1031, 10007, 2**31 - 1, 2**32 + 15])
def test_split_just_above_the_rough_bound(kernel, p):
    q = int(gmpy2.next_prime(p))
    for primes in ([p], [p, p], [p, q], [p, p, q]):
        assert sorted(kernel.split(math.prod(primes), p - 1, False)) == primes


def test_split_with_a_huge_rough_bound(kernel):
    prime = 2**89 - 1
    assert kernel.split(prime, 2**64 - 1, False) == [prime]


@both_proofs
def test_split_random_numbers(kernel, proof):
    rng = random.Random(5)
    for _ in range(500):
        assert_splits(kernel, rng.randrange(2, 2 ** rng.randint(2, 120)), proof=proof)


def test_trial_division_knows_every_prime_at_every_size(kernel):
    # All ones in the digits give its sums their largest values.
    for p in filter(gmpy2.is_prime, range(8500)):
        assert kernel.split(p * p, 0, False) == [p, p]
        for bits in 48, 64, 80:
            assert p in kernel.split((2**bits - 1) // p * p, 0, False)
