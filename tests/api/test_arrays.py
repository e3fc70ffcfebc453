import subprocess
import sys

import numpy as np
import oracles
import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott import arrays

BACKENDS = ["native", "gmpy2", "sympy"]
DTYPES = {
    "mobius": np.int8,
    "liouville": np.int8,
    "primenu": np.uint8,
    "primeomega": np.uint8,
    "divisor_count": np.uint32,
    "totient": np.uint64,
}


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(("a", "b"), [(-4, 3000), (10**10, 10**10 + 200), (9, 3)])
def test_columns_are_the_ranges(backend, a, b):
    for name, dtype in DTYPES.items():
        found = getattr(arrays, name)(a, b, backend=backend, max_memory=oracles.LEAST_MEMORY)
        assert found.dtype == dtype
        assert found.flags.writeable
        assert found.tolist() == list(getattr(sh, f"{name}_range")(a, b))
    primes, offsets = arrays.primes(a, b, backend=backend), arrays.prime_offsets(a, b)
    assert primes.dtype == offsets.dtype == np.uint64
    assert primes.tolist() == [a + offset for offset in offsets.tolist()] == oracles.primes(a, b)


def test_an_array_outgrows_its_estimate():
    assert arrays.primes(1, 10**6).tolist() == list(sympy.sieve.primerange(10**6))
    filling = arrays._Filling("B", 2)
    for _ in range(5):
        filling.add(memoryview(b"abc"))
    assert filling.finished().tobytes() == b"abc" * 5


@pytest.mark.parametrize("backend", BACKENDS[:2])
@pytest.mark.parametrize("a", [1, 10**12, 2**64 - 20, 10**22])
def test_factor_table(backend, a):
    table = arrays.factors(a, a + 40, backend=backend)
    expected = list(map(oracles.factors, range(a, a + 40)))
    assert (len(table), table.a, list(table)) == (40, a, expected)
    assert table[-1] == table[np.int64(39)] == expected[-1]
    assert np.diff(table.starts).tolist() == list(map(len, expected))
    assert table.exponents.tolist() == [e for factors in expected for e in factors.values()]
    if a < 2**63:
        assert table.primes.tolist() == [p for factors in expected for p in factors]
    else:
        with pytest.raises(OverflowError, match="factorint_interval"):
            table.primes  # noqa: B018
    with pytest.raises(IndexError):
        table[40]


def test_a_table_of_many_pieces():
    a, b = 10**15, 10**15 + 70000
    assert list(arrays.factors(a, b, threads=3)) == list(sh.factorint_interval(a, b))
    assert len(arrays.factors(5, 5)) == 0


@pytest.mark.parametrize("backend", BACKENDS[:2])
def test_nothing_wraps_around(backend):
    assert arrays.primes(2**64 - 60, 2**64, backend=backend).tolist() == [2**64 - 59]
    assert arrays.prime_offsets(10**30, 10**30 + 100, backend=backend).tolist() == [57, 99]
    assert arrays.totient(2**64, 2**64 + 1, backend=backend).tolist() == [2**63]
    with pytest.raises(OverflowError, match="prime_offsets"):
        arrays.primes(2**64 - 100, 2**64 + 100, backend=backend)
    with pytest.raises(OverflowError, match=r"^a is at least 2\^64"):
        arrays.primes(2**64, 2**64 - 100, step=-1, backend=backend)
    with pytest.raises(OverflowError, match="totient_range"):
        arrays.totient(2**64, 2**64 + 20, backend=backend)


def test_what_passes_every_dtype():
    for function, n, instead in [
        (arrays.primeomega, 2**256, "primeomega_range"),
        (arrays.divisor_count, int(sympy.primorial(32)), "divisor_count_range"),
        (arrays.factors, 2**521 - 1, "factorint_interval"),
    ]:
        with pytest.raises(ValueError, match=instead):
            function(n, n + 1)
    with pytest.raises(ValueError, match="factorint_interval"):
        arrays.factors(-5, 5)


@pytest.mark.parametrize("name", [*DTYPES, "primes", "prime_offsets", "factors"])
def test_too_large_for_memory(name):
    calls = []
    with pytest.raises(MemoryError, match=r"\d{15,} bytes"):
        getattr(arrays, name)(1, 10**17, progress=lambda *done: calls.append(done))
    assert not calls


def test_without_numpy():
    code = (
        "import sys; sys.modules['numpy'] = None; import sympy_helfgott as sh;"
        "print(sh.mobius_sum(1, 11)); sh.arrays"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout == "-1\n"
    assert (
        "ImportError: sympy_helfgott.arrays needs NumPy: run `pip install numpy`" in result.stderr
    )
