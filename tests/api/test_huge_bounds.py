"""Numbers beyond the range of floats, and beyond Python's limit on digits."""

import math
from fractions import Fraction

import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott import arrays
from sympy_helfgott._cli.main import main
from sympy_helfgott._engine.scanning.checkpoint_format import Contents, dumps, loads
from sympy_helfgott._engine.scanning.state import ScanState
from sympy_helfgott._engine.scanning.summaries import Scan
from sympy_helfgott._engine.streaming.progress import progress_of

HUGE, TEXT = 10**5000, "1" + "0" * 5000


@pytest.mark.parametrize("digits", [26, 27, 307, 308, 400, 5000])
def test_a_bar_of_any_length(capsys, digits):
    with progress_of(True, 10**digits) as progress:
        progress.finish(1500)
    assert "1.50k" in capsys.readouterr().err


def test_a_bar_on_a_wide_or_high_interval():
    assert next(sh.primerange_interval(0, 10**400, progress=True)) == 2
    window = range(10**400, 10**400 + 70)
    count = sh.count_primes(window.start, window.stop, progress=True)
    assert count == sum(map(sympy.isprime, window))


def test_a_checkpoint(tmp_path):
    path = tmp_path / "scan.json"
    for _ in range(2):
        assert sh.count_primes(HUGE + 2, HUGE + 3, checkpoint=path) == 0
    with pytest.raises(ValueError, match=f"another job: count_primes.{TEXT[:-1]}2, "):
        sh.count_primes(0, 10, checkpoint=path)


def test_every_field_of_a_checkpoint():
    point = HUGE, -HUGE
    contents = Contents(
        Scan("mertens_scan", HUGE, 2 * HUGE, 1 - HUGE, True),
        False,
        ScanState(HUGE + 1, -HUGE, point, point, point, HUGE, point),
    )
    assert loads(dumps(contents)) == contents


def test_a_start_too_large_for_floats():
    a = 10**400
    assert sh.mertens_scan(a, a + 1, a // 10).max_ratio == pytest.approx(1e199)
    assert sh.mertens_scan(a * a, a * a + 1, a * a // 10).max_ratio == math.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sh.mertens_scan(HUGE + 1, HUGE + 2), f"{TEXT}, is needed"),
        (lambda: sh.mertens_scan(1, 9, HUGE), f"cannot be {TEXT}"),
        (lambda: sh.count_primes(0, 9, threads=-HUGE), f"threads must .* -{TEXT}"),
        (lambda: sh.count_primes(0, 9, threads=Fraction(HUGE, 3)), "threads must"),
        (lambda: sh.count_primes([HUGE], 9), "a must be a real"),
        (lambda: sh.count_primes(0, HUGE * sympy.I), "b must be a real"),
        *[
            (lambda name=name: sh.count_primes(0, 9, **{name: HUGE}), f"{name} must")
            for name in ("method", "proof", "progress", "executor", "checkpoint")
        ],
        (lambda: arrays.mobius(1, HUGE + 1), f"needs {TEXT} bytes"),
        (lambda: arrays.factors(-HUGE, 9), f"not -{TEXT}"),
        (lambda: arrays.factors(1, 9)[HUGE], f"index {TEXT} is"),
    ],
)
def test_an_error_keeps_its_message(call, message):
    with pytest.raises((IndexError, MemoryError, TypeError, ValueError), match=message):
        call()


def test_a_plot_beyond_floats(tmp_path, capfd):
    pytest.importorskip("matplotlib")
    line = "mertens 1e400 -w 1 --start 0 --plot"
    assert main([*line.split(), str(tmp_path / "m.png")]) == 2
    assert "only up to 10^300" in capfd.readouterr().err


def test_a_warning_and_a_repr():
    with pytest.warns(UserWarning, match="a is a float"):
        assert sh.count_primes(sympy.Float(2) ** 20000, 0) == 0
    assert repr(arrays.factors(HUGE, HUGE)) == f"<FactorTable of [{TEXT}, {TEXT})>"
