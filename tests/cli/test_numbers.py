"""The command line's reader of numbers."""

import math
import random

import pytest

from sympy_helfgott._cli.numbers import parse_end, parse_integer, parse_pattern, parse_size


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0", 0),
        ("007", 7),
        ("1e23", 10**23),
        ("1.5E+9", 1500000000),
        (".5e1", 5),
        ("2.", 2),
        ("1200e-2", 12),
        ("9007199254740993.0", 2**53 + 1),
        ("10^18", 10**18),
        ("10**18", 10**18),
        ("2^64-1e9", 2**64 - 10**9),
        ("1e18+9", 10**18 + 9),
        ("1.5*10^9", 1500000000),
        ("10^18/2", 5 * 10**17),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("(-2)^2", 4),
        ("8*2^-2", 2),
        ("10-3-2", 5),
        ("1^(10^100)", 1),
        ("1_000_000", 10**6),
        ("1,000,000", 10**6),
        ("1 000 000", 10**6),
        ("1\u202f000\xa0000", 10**6),
        (" 10 ^ 18 + 1,000\n", 10**18 + 1000),
        ("2×10^3 − 1", 1999),
        ("0xff", 255),
        ("0X1E+5", 35),
        ("0b101", 5),
        ("0o17", 15),
        ("-5", -5),
        ("-1e3", -1000),
    ],
)
def test_spellings(text, value):
    assert parse_integer(text) == value
    assert type(parse_integer(text)) is int


@pytest.mark.parametrize(
    ("cause", "texts"),
    [
        ("ambiguous", ["1,5", "1 5", "1,0000", "1000,000", "0,500", "1,000,", "1,000 000"]),
        ("ambiguous", ["1.000", "1.000.000", "1,500e3", "1.000,5", "1_000,000"]),
        ("not a whole number", ["1.5", "1e-3", "1/3", "2^-1", "1.0000000000000000000001e3"]),
        ("exponent must be", ["4^0.5", "1e2^(1/2)"]),
        (
            "4,000 digits",
            ["9^9^9", "1e4000", "10^4000", "9" * 4001, "1e3999*10", "0x" + "f" * 3400],
        ),
        ("4,000 digits", ["1e99999999999", "1e-99999999999", "2^-9^99", "1e" + "9" * 5000]),
        ("zero", ["1/0", "0^-1"]),
        ("missing", ["", " ", "1+", "2^", "-"]),
        ("not closed", ["(1+2"]),
        ("underscore", ["1__0", "1_", "1_.0", "1._0"]),
        ("prefix", ["0x", "0xfg", "0b2"]),
        ("digit", ["."]),
        ("expected a number", ["ten", "nan", "inf", "٣", "__import__('os')", "1//2"]),
        ("expected one of", ["1e", "5!2", "10¹8", "2(3)", "1)", "1e3.5", "1e3 5", "1k"]),
        ("nested too deeply", ["(" * 5000 + "1" + ")" * 5000, "-" * 5000 + "1"]),
    ],
)
def test_refusals_name_the_cause(cause, texts):
    for text in texts:
        with pytest.raises(ValueError, match=cause):
            parse_integer(text)


def test_four_thousand_digits_are_accepted():
    assert parse_integer("9" * 4000) == 10**4000 - 1
    assert parse_integer("1e3999") == parse_integer("10^3999") == 10**3999
    assert parse_integer("2^13287") == 2**13287


def spell(n, rng):
    digits = str(n)
    point = rng.randrange(len(digits))
    return rng.choice(
        [
            digits,
            f"{n:,}",
            f"{n:_}",
            f"{n:,}".replace(",", " "),
            hex(n),
            f"{digits[:point]}.{digits[point:]}{rng.choice(['e', 'E+'])}{len(digits) - point}",
            f"{digits}00e-2",
        ]
    )


def test_every_spelling_of_a_random_integer_reads_back():
    rng = random.Random(1)
    for _ in range(3000):
        n = rng.getrandbits(rng.randrange(1, 400))
        text = spell(n, rng)
        assert parse_integer(text) == n, text
        assert parse_integer("-" + text) == -n, text


def expression(rng, depth):
    """Return one random expression, as a person types it and as Python does."""
    if depth == 0:
        n = rng.getrandbits(rng.randrange(1, 70))
        return spell(n, rng), str(n)
    typed, python = expression(rng, depth - 1)
    operator = rng.choice(["+", "-", "*", "*-", "^", "**"])
    if operator in ("^", "**"):
        exponent = rng.randrange(3)
        return f"({typed}){operator}{exponent}", f"({python})**{exponent}"
    other_typed, other_python = expression(rng, rng.randrange(depth))
    space = rng.choice(["", " "])
    return f"{typed}{space}{operator}{space}{other_typed}", f"{python}{operator}{other_python}"


def test_random_expressions_follow_pythons_precedence():
    rng = random.Random(2)
    for _ in range(2000):
        typed, python = expression(rng, rng.randrange(6))
        assert parse_integer(typed) == eval(python), typed


def test_random_text_gives_an_integer_or_a_value_error():
    rng = random.Random(3)
    accepted = 0
    for _ in range(20000):
        text = "".join(rng.choices("0011259eExb.,_ +-*/^()", k=rng.randrange(9)))
        try:
            value = parse_integer(text)
        except ValueError:
            continue
        accepted += 1
        assert type(value) is int
        assert abs(value) < 10**4000
    assert 1000 < accepted < 10000


def test_an_end_may_be_infinite():
    assert [parse_end(text) for text in ("inf", "+Inf", "oo", "∞")] == [math.inf] * 4
    assert parse_end("-inf") == -math.inf
    assert parse_end("1e400") == 10**400
    with pytest.raises(ValueError, match="expected a number"):
        parse_end("--inf")


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("128MiB", 128 << 20),
        ("128 mib", 128 << 20),
        ("2G", 2 << 30),
        ("2GB", 2 * 10**9),
        ("0.1KiB", 102),
        ("1T", 1 << 40),
        ("4096B", 4096),
        ("2^27", 1 << 27),
        ("1e8", 10**8),
        ("0x1b", 27),
    ],
)
def test_sizes(text, size):
    assert parse_size(text) == size


@pytest.mark.parametrize("text", ["", "MiB", "1,5G", "12 parsecs", "1.5", "1iB"])
def test_bad_sizes(text):
    with pytest.raises(ValueError, match=r"missing|ambiguous|expected|whole"):
        parse_size(text)


@pytest.mark.parametrize(
    "text",
    ["(0, 2, 6)", "[0, 2, 6]", "{0,2,6}", " ( 0,2,6, ) ", "[0 2 6]", "0 2 6", "(0),2,(2*3)"],
)
def test_patterns_as_programs_print_them(text):
    assert parse_pattern(text) == (0, 2, 6)


@pytest.mark.parametrize("text", ["(0, 2, 6]", "[0, 2", "0, 2)", "[]", "", ",", "[0],[2]"])
def test_patterns_with_brackets_amiss(text):
    with pytest.raises(ValueError, match=r"missing|expected|not closed"):
        parse_pattern(text)


def test_patterns():
    assert parse_pattern("0,2, 6,100") == (0, 2, 6, 100)
    with pytest.raises(ValueError, match="missing"):
        parse_pattern("0,,2")
