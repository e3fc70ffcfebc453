"""The jobs that are run side by side with a peer. Each side maps [a, b) to a Result."""

import sys
from collections.abc import Callable
from typing import NamedTuple

import measure

SETUP = "import sympy_helfgott as sh; sh.plan('primes', 1, 2)"


def ours(template, setup=""):
    def run(a, b, **variables):
        return measure.python(f"{SETUP}; {setup}", template.format(a=a, b=b), **variables)

    return run


def sieved(total, kind):
    """A count or a sum by the sieve that "auto" takes for a list, as it might not sieve at all."""

    def run(a, b, **variables):
        setup = f"method = sh.plan({kind!r}, {a}, {b}).method"
        return ours(f"sh.{total}({a}, {b}, method=method)", setup)(a, b, **variables)

    return run


def in_sympy(template):
    return lambda a, b: measure.python("import sympy", template.format(a=a, b=b))


def closed(run, template):
    """A peer whose ranges include their end."""
    return lambda a, b: run(template.format(a=a, z=b - 1))


def primesieve(a, b):
    return measure.command(["primesieve", str(a), str(b - 1), "-t1", "--quiet"])


def print_ours(a, b, **variables):
    settings = [f"{name}={value}" for name, value in variables.items()]
    program = [sys.executable, "-m", "sympy_helfgott", "primes", str(a), str(b)]
    return measure.lines(["env", *settings, *program])


PEERS = {
    "primesieve": primesieve,
    "primesieve -p": lambda a, b: measure.lines(["primesieve", str(a), str(b - 1), "--print"]),
    "MPU::GMP sieve_primes": closed(
        measure.perl, "$s = () = Math::Prime::Util::GMP::sieve_primes('{a}', '{z}', 0)"
    ),
    "MPU moebius": closed(measure.perl, "$s = vecsum(moebius({a}, {z}))"),
    "MPU euler_phi": closed(measure.perl, "$s += $_ & 1023 for euler_phi({a}, {z})"),
    "MPU forfactored": closed(measure.perl, "forfactored {{ $s += @_ }} {a}, {z}"),
    "PARI forfactored": closed(measure.pari, "forfactored(n = {a}, {z}, s += #n[2]~)"),
    "PARI factor": closed(measure.pari, "for(n = {a}, {z}, s += #factor(n)~)"),
    "PARI moebius": closed(measure.pari, "for(n = {a}, {z}, s += moebius(n))"),
    "sympy.primerange": in_sympy("len(list(sympy.primerange({a}, {b})))"),
    "sympy.factorint": in_sympy("sum(len(sympy.factorint(n)) for n in range({a}, {b}))"),
}


class Job(NamedTuple):
    name: str
    start: int
    width: int
    run: Callable
    peer: str
    target: float | None  # times the peer's speed
    peer_width: int | None = None  # a slow peer runs on this much, and its time is scaled


COUNT = sieved("count_primes", "primes")
HELFGOTT = ours("sh.count_primes({a}, {b}, method='helfgott')")
PROOF = ours("sh.count_primes({a}, {b}, proof=True)")
LIST = ours("len(list(sh.primerange_interval({a}, {b})))")
FACTOR = ours("sum(map(len, sh.factorint_interval({a}, {b})))")
FACTOR_ALONE = ours(
    "sum(map(len, sh.factorint_interval({a}, {b})))", "import sys; sys.modules['flint'] = None"
)
MOBIUS = sieved("mobius_sum", "mobius")
ON_GMPY2 = "sh.plan('primes', 1, 2, backend='gmpy2')"
PRIMES_ON_GMPY2 = "len(list(sh.primerange_interval({a}, {b}, backend='gmpy2')))"
LIST_GMPY2 = ours(PRIMES_ON_GMPY2, ON_GMPY2)
LIST_GMPY2_AGAIN = ours(
    PRIMES_ON_GMPY2,
    "sh.count_primes(9 * 10**11, 9 * 10**11 + 10**5, backend='gmpy2')",  # lists the sieving primes
)
FACTOR_GMPY2 = ours("sum(map(len, sh.factorint_interval({a}, {b}, backend='gmpy2')))", ON_GMPY2)
TABLE = ours("sh.arrays.factors({a}, {b}).exponents.sum()", "sh.arrays")
TOTIENT = ours("sum(value & 1023 for value in sh.totient_range({a}, {b}))")

JOBS = [
    Job("Count primes, helfgott", 5 * 10**18 - 2 * 10**7, 4 * 10**7, HELFGOTT, "primesieve", 15),
    Job("Count primes", 10**18, 10**6, COUNT, "primesieve", 10),
    Job("Count primes", 10**18, 10**9, COUNT, "primesieve", 2),
    Job("Count primes", 10**18, 10**10, COUNT, "primesieve", 1.2),
    Job("Count primes", 10**15, 3 * 10**9, COUNT, "primesieve", 1.2),
    Job("Count primes", 10**15, 10**10, COUNT, "primesieve", None),
    Job("Count primes", 10**12, 10**9, COUNT, "primesieve", 0.6),
    Job("Count primes", 10**12, 3 * 10**9, COUNT, "primesieve", 1.3),
    Job("Count primes", 0, 10**10, COUNT, "primesieve", 1.3),
    Job("Count primes, proof", 10**21, 10**8, PROOF, "MPU::GMP sieve_primes", 60, 10**7),
    Job("Count primes, proof", 10**24, 10**9, PROOF, "MPU::GMP sieve_primes", 50, 10**7),
    Job("List primes", 10**12, 10**7, LIST, "sympy.primerange", 300, 10**6),
    Job("List primes", 10**18, 10**7, LIST, "sympy.primerange", 100, 10**6),
    Job("List primes", 10**30, 10**7, LIST, "sympy.primerange", 10, 10**6),
    Job("List primes", 10**40, 10**6, LIST, "MPU::GMP sieve_primes", 3),
    Job("List primes", 10**100, 10**6, LIST, "MPU::GMP sieve_primes", 1),
    Job("Print primes", 0, 10**9, print_ours, "primesieve -p", 0.5),
    Job("Factor, as dicts", 10**12, 10**6, FACTOR, "sympy.factorint", 800, 5000),
    Job("Factor, as dicts", 10**18, 10**6, FACTOR, "PARI forfactored", 12),
    Job("Factor, as dicts", 10**21, 10**7, FACTOR, "PARI factor", 300, 5000),
    Job("Factor, as dicts", 10**24, 3000, FACTOR, "PARI factor", 1),
    Job("Factor, as dicts, no FLINT", 10**37, 300, FACTOR_ALONE, "PARI factor", 1.5),
    Job("Factor, as dicts, no FLINT", 10**40, 100, FACTOR_ALONE, "PARI factor", 1),
    Job("arrays.factors", 10**12, 10**7, TABLE, "MPU forfactored", 8),
    Job("totient_range", 10**18, 10**6, TOTIENT, "MPU euler_phi", 25, 2 * 10**5),
    Job("mobius_sum", 10**12, 10**9, MOBIUS, "MPU moebius", 25, 10**7),
    Job("mobius_sum", 10**18, 10**7, MOBIUS, "MPU moebius", 25),
    Job("mobius_sum", 10**21, 10**8, MOBIUS, "PARI moebius", 12000, 5000),
    Job("List primes, gmpy2", 10**12, 10**5, LIST_GMPY2, "sympy.primerange", 10),
    Job("The same, a later call", 10**12, 10**5, LIST_GMPY2_AGAIN, "sympy.primerange", 10),
    Job("Factor, gmpy2", 10**12, 10**5, FACTOR_GMPY2, "sympy.factorint", 50, 5000),
]
