"""Primality of single numbers against sympy and published pseudoprimes."""

import subprocess
import sys
from importlib.util import find_spec

import gmpy2
import pytest
import sympy

from sympy_helfgott._backends.contract import primality
from sympy_helfgott._backends.contract.primality import DETERMINISTIC_BELOW, confirm, is_prime

# The least strong pseudoprimes to the first k prime bases (OEIS A014233, without repeats).
STRONG = [2047, 1373653, 25326001, 3215031751, 2152302898747, 3474749660383, 341550071728321]
STRONG += [3825123056546413051, 318665857834031151167461, 3317044064679887385961981]
# Strong Lucas pseudoprimes (OEIS A217255), and the squares of the Wieferich primes.
OTHERS = [5459, 5777, 10877, 16109, 18971, 1093**2, 3511**2]


@pytest.fixture(params=["GMP 6.3.0", "GMP 6.1.2"])
def either_test(request, monkeypatch):
    """Run on GMP's own Baillie–PSW and on the one that older libraries need."""
    monkeypatch.setattr(gmpy2, "mp_version", lambda: request.param)
    primality._baillie_psw.cache_clear()
    yield
    primality._baillie_psw.cache_clear()


@pytest.mark.usefixtures("either_test")
@pytest.mark.parametrize("proof", [False, True])
def test_agrees_with_sympy(proof):
    for centre in (0, 10**6, 2**32, 2**64, DETERMINISTIC_BELOW, 10**100):
        for n in range(centre - 500, centre + 500):
            assert is_prime(n, proof) is sympy.isprime(n)


@pytest.mark.usefixtures("either_test")
def test_pseudoprimes_are_composite():
    assert not any(is_prime(n, False) for n in STRONG + OTHERS)


def test_a_proof_does_not_rest_on_baillie_psw(monkeypatch):
    monkeypatch.setattr(primality, "_baillie_psw", lambda: lambda n: True)
    fools_twelve_bases = STRONG[-2]
    assert is_prime(fools_twelve_bases, False)
    assert not is_prime(fools_twelve_bases, True)
    assert not is_prime(3 * (2**64 + 1), True)


def test_the_bound_is_a_composite_that_fools_all_the_bases():
    assert DETERMINISTIC_BELOW == 1287836182261 * 2575672364521
    assert list(primality._BASES) == list(sympy.primerange(42))
    assert all(gmpy2.is_strong_prp(DETERMINISTIC_BELOW, base) for base in primality._BASES)


def test_confirm():
    pytest.importorskip("flint")
    assert primality.flint_available()
    assert confirm(2**127 - 1) is None
    with pytest.raises(ArithmeticError, match="composite"):
        confirm(DETERMINISTIC_BELOW)


def test_asking_for_flint_imports_nothing_else():
    code = (
        "import sys; from sympy_helfgott._backends.contract import primality;"
        "primality.flint_available();"
        "print([name for name in ('gmpy2', 'flint') if name in sys.modules])"
    )
    output = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert output.stdout == ("['flint']\n" if find_spec("flint") else "[]\n")
