"""An interval that is empty by mistake says so."""

import warnings

import mpmath
import numpy as np
import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott import arrays
from sympy_helfgott._cli.arguments import _COMMANDS
from sympy_helfgott._cli.main import main

FUNCTIONS = [
    *(
        getattr(sh, name)
        for name in sh.__all__
        if name.endswith(("_range", "_interval", "_sum")) and name != "multiplicative_range"
    ),
    lambda a, b: sh.multiplicative_range(pow, a, b),
    *(getattr(arrays, name) for name in arrays.__all__ if name.islower()),
    sh.count_primes,
    sh.prime_gaps,
    sh.crosscheck,
    lambda a, b: sh.prime_tuplets(a, b, (0, 2)),
    lambda a, b: sh.mertens_scan(a, b, 0),
    lambda a, b: sh.plan("primes", a, b),
    lambda a, b: list(sh.Sieve().primerange(a, b)),
]


def warnings_of(function, a, b):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(a, b)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_every_function_says_that_rounding_emptied_it(function):
    assert "rounding emptied the interval" in warnings_of(function, 1e20, 1e20 + 1000)[0]


@pytest.mark.parametrize(
    ("a", "b", "spacing"),
    [
        (10**20, 1e20 + 1000, 16384),
        (10**23, 1e23 + 1000, 2**24),
        (-1e20 - 1000, -(10**20), 16384),
        (np.float64(1e20), np.float64(1e20) + 1000, 16384),
        (np.float32(1e10), np.float32(10**10 + 100), 1024),
        (sympy.Float(1e20), sympy.Float(1e20) + 1000, 16384),
        (sympy.Float(10**10, precision=24), sympy.Float(10**10 + 100, precision=24), 1024),
        (mpmath.mpf(1e20), mpmath.mpf(1e20) + 1000, 16384),
    ],
)
def test_every_kind_of_float(a, b, spacing):
    with pytest.warns(UserWarning, match=f"rounding emptied .* {spacing} apart"):
        assert sh.count_primes(a, b) == 0


def test_rounding_is_blamed_only_if_it_can_be_the_cause():
    (message,) = warnings_of(sh.count_primes, 1e21, 1e8)
    assert "interval is empty" in message
    assert "rounding" not in message
    assert "empt" not in warnings_of(sh.count_primes, 1e20, 10**20 + 10)[0]
    assert warnings_of(sh.count_primes, 1e6, 1e6) == []


@pytest.mark.parametrize("command", sorted(set(_COMMANDS) - {"run", "backends", "resume"}))
@pytest.mark.parametrize("end", ["1e8", "+1e6", "1e21", "-5"])
def test_every_command_points_to_width(capfd, command, end):
    line = [command, "1e21", *["--start", "0"] * (command == "mertens")]
    line += ["--forms", "n,2n+1"] * (command == "forms")
    line += ["--bound", "100"] * (command == "smooth")
    assert main([*line, "--width", "0"]) == 0
    meant = capfd.readouterr()
    assert meant.err == ""
    assert main([*line, end]) == 0
    out, err = capfd.readouterr()
    assert out == meant.out or command == "check"  # whose report names the interval
    assert err.count("\n") == 1
    assert f"is not above A = {10**21}" in err
    assert "--width" in err
