"""The sections of the benchmark that compare the package with itself, or sympy before and after."""

import math
import time

from jobs import FACTOR_GMPY2, LIST_GMPY2, ON_GMPY2, PEERS, SETUP, ours
from measure import fastest, python, turns
from tables import Table, agree, duration, number, size, times

import sympy_helfgott as sh

SCANS = {
    "primes": "sh.count_primes({a}, {b}, {options})",
    "mobius": "sh.mobius_sum({a}, {b}, {options})",
    "factors": "sum(map(len, sh.factorint_interval({a}, {b}, {options})))",
}


def best_of(arguments, *programs):
    """The fastest run of each (setup, expression). They take turns, to meet the same noise."""
    rounds = [[python(*program) for program in programs] for _ in turns(arguments.repeat, 8)]
    return [fastest(results) for results in zip(*rounds, strict=True)]


def scan(kind, a, width, options=""):
    """A scan by a sieve: the one that "auto" takes for a list, unless the options name one."""
    setup = f"{SETUP}; method = sh.plan({kind!r}, {a}, {a + width}, {options}).method"
    if "method" not in options and kind != "factors":
        options = f"method=method, {options}"
    return setup, SCANS[kind].format(a=a, b=a + width, options=options)


def repeated(expression, count):
    return f"sum({expression} for _ in range({count}))"


def pairs(arguments):
    """Two ways to the same answer."""
    dask = (
        f"{SETUP}; from distributed import Client; "
        "client = Client(n_workers={}, threads_per_worker=1, host='127.0.0.1', "
        "dashboard_address=None); client.run(exec, {!r}); pool = client.get_executor(pure=False)"
    )
    high, far = ("primes", 10**22, 2 * 10**8), "sh.mobius_sum(1, 4 * 10**9, executor=pool)"
    rows = {
        "Two threads against one: helfgott at 10^22, width 2·10^8": (
            scan(*high, "method='helfgott', threads=2"),
            scan(*high, "method='helfgott'"),
        ),
        "Two threads against one: primes below 10^10": (
            scan("primes", 0, 10**10, "threads=2"),
            scan("primes", 0, 10**10),
        ),
        "Two Dask workers against one: mobius_sum to 4·10^9": (
            (dask.format(2, SETUP), far),
            (dask.format(1, SETUP), far),
        ),
        "mobius_sum against mertens_scan, to 10^9": (
            scan("mobius", 1, 10**9),
            (SETUP, "sh.mertens_scan(1, 10**9 + 1).value"),
        ),
        "20000 calls for the primes in [100, 200), against sympy": (
            (SETUP, repeated("len(list(sh.primerange_interval(100, 200)))", 20000)),
            ("import sympy", repeated("len(list(sympy.primerange(100, 200)))", 20000)),
        ),
    }
    table = Table("Comparison", "First", "Second", "Ratio")
    for name, programs in rows.items():
        first, second = best_of(arguments, *programs)
        agree(first, second)
        ratio = times(second.seconds / first.seconds)
        table.row(name, duration(first.seconds), duration(second.seconds), ratio)


def swap(arguments):
    """sympy's sieve, before and after install()."""
    plain = "from sympy import primerange, sieve"
    table = Table("Program", "sympy", "Installed", "Speed")
    for name, expression in {
        "sieve.extend(10**8)": "sieve.extend(10**8) or len(sieve._list)",
        "list(sieve.mobiusrange(1, 3 * 10**6))": "list(sieve.mobiusrange(1, 3 * 10**6))[-1]",
        "list(primerange(10**18, 10**18 + 10**6))": "len(list(primerange(10**18, 10**18 + 10**6)))",
    }.items():
        swapped = f"{plain}; {SETUP}; sh.install()"
        before, after = best_of(arguments, (plain, expression), (swapped, expression))
        agree(before, after)
        ratio = times(before.seconds / after.seconds)
        table.row(f"`{name}`", duration(before.seconds), duration(after.seconds), ratio)


def grid(arguments):
    """The time of auto over that of the best forced method, and the initial of its choice.

    A capital C says that it does without a sieve. These jobs are short, so they take many turns
    in this process.
    """
    widths = {"primes": (4, 6, 7, 8), "mobius": (3, 4, 5, 7), "factors": (3, 4, 5, 6)}
    heights = 9, 12, 15, 18, 21
    table = Table("Kind", "Width", *(f"10^{k}" for k in heights))
    for kind, exponents in widths.items():
        for width in (10**k for k in exponents):
            cells = (_against_forced(kind, 10**k, width, arguments.repeat) for k in heights)
            table.row(kind, number(width), *cells)


def _against_forced(kind, a, width, repeat):
    methods = ["auto", "helfgott", "classical", "partial"]
    planned = {"primes": "count", "mobius": "sum"}.get(kind, kind)
    if planned != kind and a + width <= 2**64:
        methods.append("combinatorial")
    plans = {method: sh.plan(planned, a, a + width, threads=1, method=method) for method in methods}
    # Methods that the model puts far behind would take most of the time.
    best = {name: math.inf for name in plans if plans[name].seconds < 6 * plans["auto"].seconds}
    answers = set()
    for _ in turns(repeat, 1 / 3):
        for method in best:
            call = SCANS[kind].format(a=a, b=a + width, options=f"threads=1, method={method!r}")
            code, start = compile(call, kind, "eval"), time.perf_counter()
            answers.add(eval(code))
            best[method] = min(best[method], time.perf_counter() - start)
    if len(answers) > 1:
        raise SystemExit(f"the methods differ: {call} gave {answers}")
    initial = plans["auto"].method.replace("combinatorial", "C")[0]
    return f"{best.pop('auto') / min(best.values()):.2f} {initial}"


def scaling(arguments):
    """Ten times the width under one cap on memory, and the wait for a generator's first value."""
    table = Table("Kind", "Start, width", "Time", "Ten times as wide", "Peak of 32 MiB", "First")
    first = {
        "primes": "primerange_interval",
        "mobius": "mobius_range",
        "factors": "factorint_interval",
    }
    for kind, a, width in [
        ("primes", 10**12, 10**9),
        ("primes", 10**21, 10**8),
        ("mobius", 10**12, 10**8),
        ("mobius", 10**21, 3 * 10**6),
        ("factors", 10**12, 10**6),
        ("factors", 10**21, 3 * 10**5),
    ]:
        narrow, wide, start = best_of(
            arguments,
            scan(kind, a, width, "max_memory=2**25"),
            scan(kind, a, 10 * width, "max_memory=2**25"),
            ("import sympy_helfgott as sh", f"bool(next(sh.{first[kind]}({a}, {2 * a})))"),
        )
        table.row(
            kind, f"{number(a)}, {number(width)}", duration(narrow.seconds),
            times(wide.seconds / narrow.seconds), size(wide.memory), duration(start.seconds),
        )  # fmt: skip


def without_kernel(arguments):
    """The gmpy2 backend's speed against sympy on 1000 integers."""
    signs = ours("sum(sh.mobius_range({a}, {b}, backend='gmpy2'))", ON_GMPY2)
    rows = {
        "Primes": (LIST_GMPY2, PEERS["sympy.primerange"], (3, 6, 12, 18, 24, 100, 300)),
        "Factors": (FACTOR_GMPY2, PEERS["sympy.factorint"], (3, 6, 12, 18, 21)),
        "μ": (
            signs,
            lambda a, b: python("import sympy", f"sum(map(sympy.mobius, range({a}, {b})))"),
            (3, 6, 12, 18),
        ),
    }
    table = Table("Kind", "Speed at each start")
    for name, (mine, theirs, exponents) in rows.items():
        cells = []
        for k in exponents:
            sides = [
                fastest([side(10**k, 10**k + 1000) for _ in range(arguments.repeat)])
                for side in (mine, theirs)
            ]
            agree(*sides)
            cells.append(f"10^{k}: {times(sides[1].seconds / sides[0].seconds)}")
        table.row(name, ", ".join(cells))


def growth(arguments):
    """Draw the time to count the primes among a million integers, against their height."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    table = Table("Method", "Seconds at each height")
    for method, top, power, law in ("classical", 21, 1 / 2, "1/2"), ("helfgott", 25, 1 / 3, "1/3"):
        heights = [10**k for k in range(14, top + 1)]
        programs = [scan("primes", a, 10**6, f"method={method!r}") for a in heights]
        seconds = [python(*program).seconds for program in programs]
        x = list(map(float, heights))
        (line,) = axes.loglog(x, seconds, "o-", label=f'method="{method}"')
        guide = [0.6 * seconds[-1] * (n / x[-1]) ** power for n in x[3:]]
        axes.loglog(x[3:], guide, ":", color=line.get_color(), label=f"slope of $n^{{{law}}}$")
        table.row(method, ", ".join(f"{each:.3g}" for each in seconds))
    axes.set(xlabel="height n", ylabel="seconds, one thread")
    axes.set_title("Counting the primes in $[n, n + 10^6)$ by sieving alone")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(arguments.chart, dpi=100)


SECTIONS = {f.__name__: f for f in (pairs, swap, grid, scaling, without_kernel, growth)}
