"""Decimal text for integers of any size.

Python refuses to convert an integer of more than ``sys.get_int_max_str_digits()``
digits. That limit belongs to the whole process, so it is left alone: long numbers
are converted in halves.
"""

from __future__ import annotations

import re

# No limit can be set below 640 digits, and 2^2000 has 603.
_SAFE_DIGITS = 640
_SAFE_BITS = 2000
_INTEGER = re.compile(r"([+-]?)(\d+(?:_\d+)*)")


def to_text(n: int) -> str:
    """``str(n)``, however many digits it has."""
    if n.bit_length() <= _SAFE_BITS:
        return str(n)
    if n < 0:
        return "-" + to_text(-n)
    places = n.bit_length() * 3 // 20  # just under half of the digits
    high, low = divmod(n, 10**places)
    return to_text(high) + to_text(low).zfill(places)


def from_text(text: str) -> int:
    """``int(text)``, however many digits it has."""
    if len(text) <= _SAFE_DIGITS:
        return int(text)
    match = _INTEGER.fullmatch(text.strip())
    if match is None:
        raise ValueError(f"not a decimal integer: {text[:40]!r}...")
    size = _from_digits(match[2].replace("_", ""))
    return -size if match[1] == "-" else size


def shown(value: object) -> str:
    """``repr(value)`` for a message, which a long integer inside it must not break."""
    if type(value) is int:
        return to_text(value)
    try:
        return repr(value)
    except ValueError:
        return f"a {type(value).__name__} with too many digits to show"


def _from_digits(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    places = len(digits) // 2
    scale: int = 10**places
    return _from_digits(digits[:-places]) * scale + _from_digits(digits[-places:])
