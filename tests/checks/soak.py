"""Compare random windows with PARI and primesieve until the time is up.

Needs Debian's pari-gp and primesieve. Each window draws its own backend, method, instruction set,
threads and memory. A difference prints the call that shows it, and the exit status is 1.
"""

import argparse
import os
import random
import subprocess
import time
from collections import Counter

import sympy_helfgott as sh
from sympy_helfgott import _kernel


def gp(script):
    command = ["gp", "-q", "-f", "-s", "512M"]
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    return done.stdout.splitlines()


def pari_factors(numbers):
    lines = gp(f"foreach({numbers}, n, f = factor(n); print(concat([0], concat(Vec(f~))~)))")
    rows = ([int(word) for word in line.strip("[]").split(",")][1:] for line in lines)
    return [dict(zip(row[::2], row[1::2], strict=True)) for row in rows]


def their_primes(a, b):
    if b < 2**64 and (b - a) ** 2 > b // 10**4:
        command = ["primesieve", str(a), str(b - 1), "--print"]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return "primesieve", list(map(int, output.split()))
    return "PARI primes", list(map(int, gp(f"forprime(p = {a}, {b - 1}, print(p))")))


def draw(rng, kind):
    """A window and options that take us about a second at most."""
    while True:
        a = int(2 ** rng.uniform(1, rng.choice([50, 66, 80, 119])))
        if rng.random() < 0.2:
            a = max(2, 2 ** rng.choice([32, 53, 63, 64]) - int(10 ** rng.uniform(0, 6)))
        widest = 5.5 if a > 2**64 else 7.3
        b = a + int(10 ** rng.uniform(0, widest if kind == "primes" else 6))
        os.environ["SYMPY_HELFGOTT_ISA"] = rng.choice(_kernel.instruction_sets())
        options = {
            "backend": rng.choice(["native"] * 6 + ["gmpy2"]),
            "method": rng.choice(["auto", "helfgott", "helfgott", "classical", "partial"]),
            "threads": rng.randrange(1, 5),
            "max_memory": int(2 ** rng.uniform(17, 28)),
            "proof": b < 10**24 and rng.random() < 0.3,
        }
        try:
            if sh.plan(kind, a, b, **options).seconds < 0.7:
                return a, b, options
        except ValueError:  # a forced method beyond its range
            pass


def compare(rng, a, b, kind, options):
    """The peer's name, and whether we agree with it."""
    if kind == "primes":
        peer, expected = their_primes(a, b)
        return peer, list(sh.primerange_interval(a, b, **options)) == expected
    # PARI factors a sample, with both ends. The sieve does the whole window regardless.
    size = min(b - a, 20 if a > 2**80 else 1500)
    sample = sorted({a, b - 1, *(a + i for i in rng.sample(range(b - a), size))})
    expected = pari_factors(sample)
    wanted = set(sample)

    def sampled(function):
        return [value for n, value in enumerate(function(a, b, **options), a) if n in wanted]

    if kind == "factors":
        return "PARI factors", sampled(sh.factorint_interval) == expected
    liouville = [(-1) ** sum(factors.values()) for factors in expected]
    mobius = [sign * (max(f.values()) == 1) for sign, f in zip(liouville, expected, strict=True)]
    return "PARI signs", [sampled(sh.mobius_range), sampled(sh.liouville_range)] == [
        mobius,
        liouville,
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rng, windows, integers = random.Random(arguments.seed), Counter(), 0
    end = time.monotonic() + 60 * arguments.minutes
    while time.monotonic() < end:
        kind = rng.choice(["primes", "factors", "mobius"])
        a, b, options = draw(rng, kind)
        peer, same = compare(rng, a, b, kind, options)
        if not same:
            build = os.environ["SYMPY_HELFGOTT_ISA"]
            raise SystemExit(f"{kind} of [{a}, {b}) differ from {peer}: {options} on {build}")
        windows[peer] += 1
        integers += b - a
    print(f"no difference in {windows.total()} windows of {integers} integers: {dict(windows)}")


if __name__ == "__main__":
    main()
