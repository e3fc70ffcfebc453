"""Factorials, primorials and the signs of print."""

import math

import pytest
import sympy

from sympy_helfgott._cli.forms import parse_forms
from sympy_helfgott._cli.numbers import parse_integer


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("20!", 2432902008176640000),
        ("23#", 223092870),
        ("10²¹", 10**21),
        ("5·10^18", 5 * 10**18),
        ("5×10^18", 5 * 10**18),
        ("1.5 ⋅ 10⁹", 15 * 10**8),
        ("2·3·5", 30),
        ("2⁶⁴−1", 2**64 - 1),
        ("2⁶⁴⁻¹", 2**63),
        ("8·2⁻²", 2),
        ("-2²", -4),
        ("2^3²", 512),
        ("2^3!", 64),
        ("3!^2", 36),
        ("3!²", 36),
        ("2²!", 24),
        ("-3!", -6),
        ("(3!)!+1", 721),
        ("0!", 1),
        ("0#", 1),
    ],
)
def test_spellings(text, value):
    assert parse_integer(text) == value


def test_primorials_agree_with_sympy():
    for n in range(1, 120):
        assert parse_integer(f"{n}#") == sympy.primorial(n, nth=False)


def test_the_limit_on_size_is_met_exactly():
    n = next(n for n in range(1400, 1500) if math.factorial(n) >= 10**4000)
    p = next(p for p in sympy.primerange(9200, 9500) if sympy.primorial(p, False) >= 10**4000)
    assert parse_integer(f"{n - 1}!") == math.factorial(n - 1)
    assert parse_integer(f"{p - 1}#") == sympy.primorial(p - 1, False)
    for text in f"{n}!", f"{p}#":
        with pytest.raises(ValueError, match="4,000 digits"):
            parse_integer(text)


@pytest.mark.parametrize(
    ("cause", "texts"),
    [
        ("4,000 digits", ["1e18!", "1e3999#", "(20!)!", "10⁴⁰⁰⁰", "9" + "⁹" * 5000, "9^20!"]),
        ("ambiguous", ["5!!", "5##", "2² ³", "1·5×10^9"]),
        ("at least 0", ["(-1)!", "2.5!", "(1/2)#"]),
        ("not a whole number", ["10⁻¹"]),
        ("missing", ["2⁻", "5·"]),
        ("expected a number", ["!", "#5", "²"]),
    ],
)
def test_refusals_name_the_cause(cause, texts):
    for text in texts:
        with pytest.raises(ValueError, match=cause):
            parse_integer(text)


def test_coefficients_of_forms():
    assert parse_forms("7#n+1, 4!n-1, 2¹⁰n+1, 3·n") == ((210, 1), (24, -1), (1024, 1), (3, 0))
    for form in "n!", "n#+1", "n²":
        with pytest.raises(ValueError, match="not of the form"):
            parse_forms(form)
