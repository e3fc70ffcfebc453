"""Values computed or published outside this project."""

from itertools import islice
from math import inf

import numpy as np
import pytest
from known_windows import WINDOWS

import sympy_helfgott as sh
from sympy_helfgott import arrays

slow = pytest.mark.slow


def cases(rows, is_slow):
    return [pytest.param(*row, marks=[slow] * is_slow(*row)) for row in rows]


def check_window(window, **options):
    a, b = window.a, window.a + window.width
    offsets = arrays.prime_offsets(a, b, **options)
    mobius = arrays.mobius(a, b, **options)
    largest = factor_sum = 0
    for factors in sh.factorint_interval(a, b, **options):
        largest += max(factors, default=1)
        for p, e in factors.items():
            factor_sum += p * e
    assert window == (
        a,
        window.width,
        len(offsets),
        offsets.sum(),
        mobius.sum(),
        mobius @ np.arange(1, window.width + 1),
        sh.liouville_sum(a, b, **options),
        arrays.primenu(a, b, **options).sum(),
        arrays.primeomega(a, b, **options).sum(),
        arrays.divisor_count(a, b, **options).sum(),
        sum(sh.totient_range(a, b, **options)),
        largest,
        factor_sum,
    )


def windows(wanted, quick):
    return [
        pytest.param(w, id=f"{w.a}+{w.width}", marks=[] if quick(w) else [slow])
        for w in WINDOWS
        if wanted(w)
    ]


@pytest.mark.parametrize(
    "window",
    windows(lambda w: w.a <= 10**21, lambda w: w.width <= 10**6 and w.a < 2**65 and w.a % 10**9),
)
def test_windows_by_helfgott(window):
    check_window(window, backend="native", method="helfgott")


@pytest.mark.parametrize("window", windows(bool, lambda w: w.width <= 10**4 and w.a < 2**120))
def test_windows_by_default(window):
    check_window(window)


@pytest.mark.parametrize(
    "window", windows(lambda w: w.a <= 10**12 and w.width == 10**6, lambda w: False)
)
def test_windows_on_gmpy2(window):
    check_window(window, backend="gmpy2")


# Kim Walisch: the tests of primesieve up to 10^19, and his pseudosquares sieve above.
PRIME_COUNTS = [
    (10**12, 10**8 + 1, 3618282), (10**13, 10**8 + 1, 3342093), (10**14, 10**8 + 1, 3102679),
    (10**15, 10**8 + 1, 2893937), (10**16, 10**8 + 1, 2714904), (10**17, 10**8 + 1, 2555873),
    (10**18, 10**8 + 1, 2414886), (10**19, 10**8 + 1, 2285232), (10**20, 10**8, 2171072),
    (10**21, 10**8, 2068028), (10**24, 10**8, 1811525),
    (10**12, 10**9 + 1, 36190991), (10**13, 10**9 + 1, 33405006), (10**14, 10**9 + 1, 31019409),
    (10**15, 10**9 + 1, 28946421), (10**16, 10**9 + 1, 27153205), (10**17, 10**9 + 1, 25549226),
    (10**18, 10**9 + 1, 24127085), (10**19, 10**9 + 1, 22854258), (10**24, 10**9, 18099721),
    (10**12, 10**10 + 1, 361840208), (10**13, 10**10 + 1, 334067230),
    (10**14, 10**10 + 1, 310208140), (10**15, 10**10 + 1, 289531946),
    (10**16, 10**10 + 1, 271425366), (10**17, 10**10 + 1, 255481287),
]  # fmt: skip


@pytest.mark.parametrize(
    ("a", "width", "count"), cases(PRIME_COUNTS, lambda a, width, _: width >= 10**9 or a > 10**21)
)
def test_prime_counts(a, width, count):
    assert sh.count_primes(a, a + width, method="helfgott") == count


def test_the_case_of_the_paper(instruction_set):
    n, delta = 5 * 10**18, 2 * 10**7
    assert sh.count_primes(n - delta, n + delta + 1, method="helfgott") == 929245


# At x = 10^k: OEIS A084237 (M), A090410 (L), A071172 (squarefree numbers), A064018 (sum of φ).
SUMS = [
    (0, 1, 1, 1, 1), (1, -1, 0, 7, 32), (2, 1, -2, 61, 3044), (3, 2, -14, 608, 304192),
    (4, -23, -94, 6083, 30397486), (5, -48, -288, 60794, 3039650754),
    (6, 212, -530, 607926, 303963552392), (7, 1037, -842, 6079291, 30396356427242),
    (8, 1928, -3884, 60792694, 3039635516365908),
    (9, -222, -25216, 607927124, 303963551173008414),
    (10, -33722, -116026, 6079270942, 30396355092886216366),
]  # fmt: skip


@pytest.mark.parametrize(
    ("k", "mertens", "liouville", "squarefree"),
    cases([row[:4] for row in SUMS], lambda k, *_: k > 8),
)
def test_sums_of_signs(k, mertens, liouville, squarefree):
    end = 10**k + 1
    assert sh.mobius_sum(1, end, method="classical") == mertens
    assert sh.liouville_sum(1, end, method="classical") == liouville
    parts = (arrays.mobius(a, min(end, a + 10**8)) for a in range(1, end, 10**8))
    assert sum(map(np.count_nonzero, parts)) == squarefree


@pytest.mark.parametrize(("k", "total"), cases([row[::4] for row in SUMS], lambda k, _: k > 7))
def test_sums_of_totients(k, total):
    end = 10**k + 1
    parts = (arrays.totient(a, min(end, a + 10**7)) for a in range(1, end, 10**7))
    assert sum(int(part.sum()) for part in parts) == total


@pytest.mark.parametrize(
    ("x", "value"),  # OEIS A002819 and A189229, and the tests of Math::Prime::Util
    cases(
        [(293, -21), (48512, -2), (76015169, -10443), (906150257, 1), (906316571, 829)],
        lambda x, _: x > 10**8,
    ),
)
def test_liouville_points(x, value):
    assert sh.liouville_sum(1, x + 1, method="classical") == value


def test_next_prime_after_each_power_of_ten():
    offsets = [  # OEIS A033873
        1, 1, 1, 9, 7, 3, 3, 19, 7, 7, 19, 3, 39, 37, 31, 37, 61, 3, 3, 51, 39, 117, 9, 117, 7, 13,
        67, 103, 331, 319, 57, 33, 49, 61, 193, 69, 67, 43, 133, 3, 121,
    ]  # fmt: skip
    assert [next(sh.primerange_interval(10**k, inf)) - 10**k for k in range(41)] == offsets


def test_values_at_word_boundaries():  # the tests of Math::Prime::Util
    assert list(sh.mobius_range(2**32 - 3, 2**32 + 3)) == [1, 1, -1, 0, 1, -1]
    assert list(sh.mobius_range(2**64 - 3, 2**64 + 2)) == [-1, 0, -1, 0, 1]
    totients = [17023385317621506048, 7713001620195508224, 9208981628670443520, 2**63]
    assert list(sh.totient_range(2**64 - 3, 2**64 + 1)) == totients


# The tests of primesieve, which count both densest patterns of three and of five.
PATTERNS = {
    2: [(0, 2)],
    3: [(0, 2, 6), (0, 4, 6)],
    4: [(0, 2, 6, 8)],
    5: [(0, 2, 6, 8, 12), (0, 4, 6, 10, 12)],
    6: [(0, 4, 6, 10, 12, 16)],
}
TUPLET_COUNTS = [
    (2, 10**12, 10**9, 1730012), (3, 10**12, 10**9, 271316), (4, 10**12, 10**9, 7171),
    (5, 10**12, 10**9, 1259), (6, 10**12, 10**9, 42), (2, 10**12, 10**10, 17278660),
    (3, 10**13, 10**10, 2130571), (4, 10**14, 10**10, 38270), (5, 10**15, 10**10, 4107),
    (6, 10**16, 10**10, 66),
]  # fmt: skip


@pytest.mark.parametrize(
    ("k", "a", "width", "count"), cases(TUPLET_COUNTS, lambda k, a, w, _: w > 10**9 or k % 2)
)
def test_tuplet_counts(k, a, width, count):
    found = (sh.prime_tuplets(a, a + width + 1, pattern) for pattern in PATTERNS[k])
    assert sum(1 for tuplets in found for _ in tuplets) == count


@pytest.mark.parametrize("backend", ["native", "gmpy2"])
def test_high_tuplets(backend):
    twins = sh.prime_tuplets(10**30, 10**30 + 20001, backend=backend)
    assert [p - 10**30 for p in twins] == [1681, 4831, 18739, 19171]  # Math::Prime::Util::GMP
    pattern = (0, 2, 6, 8, 12, 18, 20, 26, 30, 32, 36, 42, 48, 50, 56)
    for p in 11, 44360646117391789301, 116591588863353569081:  # OEIS A257304
        assert list(sh.prime_tuplets(p - 10**4, p + 10**4, pattern, backend=backend)) == [p]


GAPS = [  # the prime gap list project
    (101412319996363309069, 1854), (199890572137560908423, 1790), (4722930980384762342149, 1594),
    (70835512978308848889799, 1614), (91008005685955879916401, 1612),
    (475135024904107611376237, 1750), (604462916099961329403989, 1820),
    (1409619025494896363461087, 1680), (4591958808448499496305287, 1780),
    (10148375028695776627340501, 1640), (39422251630462640179641871, 1858),
    (161023337027994323152086013, 1936), (622337118707239085237867807, 1850),
    (3044230000030128405583745033, 1944), (7500230000000254312587886349, 1832),
    (29045119029001077581773468231, 1932), (79000000000102148744632299203, 1940),
]  # fmt: skip


@pytest.mark.parametrize("backend", ["native", "gmpy2"])
def test_large_gaps(backend):
    for p, gap in GAPS:
        assert list(sh.prime_gaps(p - 5000, p + 5000, 1500, backend=backend)) == [(p, gap)]
        assert list(islice(sh.prime_gaps(p, inf, backend=backend), 1)) == [(p, gap)]
