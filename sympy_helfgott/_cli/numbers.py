"""Read numbers as people type them, in exact rational arithmetic."""

import math
import re
from collections import deque
from fractions import Fraction
from itertools import accumulate

MAX_DIGITS = 4000
_LIMIT = 10**MAX_DIGITS
_TOO_LONG = f"it needs more than {MAX_DIGITS:,} digits"

# Signs that arrive by pasting from a paper or a web page.
_TYPESET = str.maketrans("−×·⋅∙", "-****")
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾"
_LOWERED = str.maketrans(SUPERSCRIPTS, "0123456789+-()")
_RAISED_POINT = re.compile(r"(?<![0-9·])[0-9]·[0-9]+\s*×\s*10(?![0-9])")  # 1·5 × 10^9 in old print

# A literal takes in every separator beside its digits, so that a misplaced one is seen.
_TOKEN = re.compile(
    r"0[xob][0-9a-z_]*|[0-9.](?:[0-9.,_]| (?=[0-9]))*(?:e[+-]?[0-9]+)?|\*\*|[a-z]+"
    rf"|[{SUPERSCRIPTS}]+|!+|#+|\S"
)
_DECIMAL = re.compile(r"(?P<whole>[0-9,_ ]*)(?:\.(?P<decimals>[0-9_]*))?(?:e(?P<exponent>.+))?")
_DIGITS = re.compile(r"(?:[0-9]+(?:_[0-9]+)*)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([, ])[0-9]{3}(?:\1[0-9]{3})*")
_POINT_OR_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.000")
_SIZE = re.compile(r"(?P<amount>.*?)(?:(?P<prefix>[kmgt])(?P<suffix>i?b)?|b)?", re.DOTALL)


def parse_integer(text: str) -> int:
    """Return the integer that ``text`` denotes, or raise ``ValueError`` with the cause.

    >>> parse_integer("2^64 - 1.5e9")
    18446744072209551616
    """
    value = _evaluate(text)
    if value.denominator != 1:
        raise ValueError("it is not a whole number")
    return value.numerator


def parse_end(text: str) -> int | float:
    """Read the end of an interval: an integer, or ``inf`` or ``-inf`` for none."""
    if re.fullmatch(r"[+-]?(inf|infinity|oo|∞)", word := text.strip().lower()):
        return -math.inf if word[0] == "-" else math.inf
    return parse_integer(text)


def parse_size(text: str) -> int:
    """Read a number of bytes. As in GNU tools, ``K`` and ``KiB`` are 1024 and ``KB`` is 1000.

    >>> parse_size("1.5KiB"), parse_size("2MB")
    (1536, 2000000)
    """
    text = text.strip().lower()
    size = _SIZE.fullmatch(text)
    if size is None or text.startswith("0x"):  # a final b is then a digit
        return parse_integer(text)
    if not size["prefix"]:
        return parse_integer(size["amount"])
    base = Fraction(1000 if size["suffix"] == "b" else 1024)
    return math.floor(_evaluate(size["amount"]) * base ** ("kmgt".index(size["prefix"]) + 1))


def parse_pattern(text: str) -> tuple[int, ...]:
    """Read offsets such as ``0,2,6``, or as Python, PARI, Mathematica or NumPy print them.

    >>> parse_pattern("(0, 2, 6)"), parse_pattern("[0 2 6]")
    ((0, 2, 6), (0, 2, 6))
    """
    text = unbracketed(text.strip()).strip()
    if re.fullmatch(r"0(\s+[0-9]+)+", text):  # no grouped number starts with 0
        return tuple(map(parse_integer, text.split()))
    return tuple(map(parse_integer, text.removesuffix(",").split(",")))


def unbracketed(text: str) -> str:
    """Take off one pair of brackets around the whole, which ``(0),(2)`` does not have."""
    depths = accumulate((sign in "([{") - (sign in ")]}") for sign in text[:-1])
    return text[1:-1] if text[:1] + text[-1:] in ("()", "[]", "{}") and all(depths) else text


def _evaluate(text: str) -> Fraction:
    if _RAISED_POINT.search(text):
        raise ValueError("it is ambiguous; write a decimal point as . and a product as *")
    tokens = deque(_TOKEN.findall(" ".join(text.translate(_TYPESET).lower().split())))
    try:
        value = _sum(tokens)
    except ZeroDivisionError:
        raise ValueError("it divides by zero") from None
    except RecursionError:
        raise ValueError("it is nested too deeply") from None
    if tokens:
        raise ValueError(f"expected one of + - * / ^ and found {tokens[0]!r}")
    return value


def _take(tokens: deque[str], *wanted: str) -> str | None:
    return tokens.popleft() if tokens and tokens[0] in wanted else None


def _bounded(value: Fraction) -> Fraction:
    if max(abs(value.numerator), value.denominator) >= _LIMIT:
        raise ValueError(_TOO_LONG)
    return value


def _sum(tokens: deque[str]) -> Fraction:
    value = _product(tokens)
    while sign := _take(tokens, "+", "-"):
        term = _product(tokens)
        value = _bounded(value + term if sign == "+" else value - term)
    return value


def _product(tokens: deque[str]) -> Fraction:
    value = _factor(tokens)
    while sign := _take(tokens, "*", "/"):
        factor = _factor(tokens)
        value = _bounded(value * factor if sign == "*" else value / factor)
    return value


def _factor(tokens: deque[str]) -> Fraction:
    if sign := _take(tokens, "+", "-"):
        return _factor(tokens) if sign == "+" else -_factor(tokens)
    base = _suffixed(tokens)
    return _power(base, _factor(tokens)) if _take(tokens, "^", "**") else base


def _suffixed(tokens: deque[str]) -> Fraction:
    """An operand with its signs !, # and raised exponents, which bind before all others."""
    value = _operand(tokens)
    while tokens and tokens[0][0] in "!#" + SUPERSCRIPTS:
        sign = tokens.popleft()
        if sign[0] in SUPERSCRIPTS:
            if tokens and tokens[0][0] in SUPERSCRIPTS:
                raise ValueError("it is ambiguous; a raised exponent cannot hold a space")
            value = _power(value, _evaluate(sign.translate(_LOWERED)))
        elif len(sign) > 1:
            raise ValueError(f"it is ambiguous; for {sign[0]} twice write (n{sign[0]}){sign[0]}")
        elif value.denominator != 1 or value < 0:
            raise ValueError(f"{sign} must follow a whole number of at least 0")
        else:
            value = _bounded(Fraction((_factorial if sign == "!" else _primorial)(int(value))))
    return value


def _factorial(n: int) -> int:
    if n > MAX_DIGITS:  # n! > 10^n from n = 25 on
        raise ValueError(_TOO_LONG)
    return math.factorial(n)


def _primorial(n: int) -> int:
    """The product of the primes up to n."""
    if n > 3 * MAX_DIGITS:  # n# > e^(0.84 n) > 10^(n/3) from n = 101 on
        raise ValueError(_TOO_LONG)
    product = 1
    for k in range(2, n + 1):
        if math.gcd(k, product) == 1:
            product *= k
    return product


def _power(base: Fraction, exponent: Fraction) -> Fraction:
    if exponent.denominator != 1:
        raise ValueError("an exponent must be a whole number")
    # A lower bound on the result's size, so that 9^9^9 is refused without being computed.
    bits = max(abs(base.numerator), base.denominator).bit_length() - 1
    if bits * abs(exponent) > _LIMIT.bit_length():
        raise ValueError(_TOO_LONG)
    return _bounded(base**exponent.numerator)


def _operand(tokens: deque[str]) -> Fraction:
    if not tokens:
        raise ValueError("a number is missing")
    token = tokens.popleft()
    if token == "(":
        value = _sum(tokens)
        if not _take(tokens, ")"):
            raise ValueError("a parenthesis is not closed")
        return value
    if token.startswith(("0x", "0o", "0b")):
        return _bounded(_prefixed(token))
    if token[0] in "0123456789.":
        return _bounded(_decimal(token))
    raise ValueError(f"expected a number such as 1000, 1e18 or 2^64 and found {token!r}")


def _prefixed(token: str) -> Fraction:
    try:
        return Fraction(int(token, 0))
    except ValueError:
        raise ValueError(f"the digits of {token} do not fit its prefix") from None


def _decimal(token: str) -> Fraction:
    parts = _DECIMAL.fullmatch(token)
    if parts is None or _POINT_OR_THOUSANDS.fullmatch(token):
        raise ValueError("it is ambiguous; group digits as 1,000 or 1_000, and use one point")
    whole, decimals, exponent = parts.groups(default="")
    if "," in whole or " " in whole:
        # Half the world reads 1,500e3 as 1.5e3.
        if not _THOUSANDS.fullmatch(whole) or exponent:
            raise ValueError(
                "it is ambiguous; commas or spaces may only group a plain number's digits "
                "in threes, as in 1,000,000"
            )
    elif not _DIGITS.fullmatch(whole):
        raise ValueError("an underscore must stand between two digits")
    if not _DIGITS.fullmatch(decimals):
        raise ValueError("an underscore must stand between two digits")
    digits = re.sub("[,_ ]", "", whole + decimals)
    if not digits:
        raise ValueError("a point needs a digit beside it")
    if max(len(digits), len(exponent)) > MAX_DIGITS:
        raise ValueError(_TOO_LONG)
    shift = int(exponent or 0) - len(decimals.replace("_", ""))
    if abs(shift) > 2 * MAX_DIGITS:
        raise ValueError(_TOO_LONG)
    return int(digits) * Fraction(10) ** shift
