"""Decimal text for integers beyond Python's limit on digits."""

import random
from decimal import Decimal

import pytest

from sympy_helfgott._basics.digits import from_text, to_text


@pytest.mark.parametrize("length", [1, 602, 603, 640, 641, 4300, 4301, 20000])
def test_agrees_with_decimal(length):
    top = 10**length
    for size in (0, top - 1, top, top + 1, random.Random(length).randrange(top)):
        for n in (size, -size):
            text = str(Decimal(n))
            assert to_text(n) == text
            assert from_text(text) == n


def test_long_text_is_read_as_int_reads_it():
    assert from_text(" +1" + "_000" * 2000 + "\n") == 10**6000


@pytest.mark.parametrize("middle", ["-", " ", "__", ".", "x"])
def test_long_text_that_is_no_integer(middle):
    with pytest.raises(ValueError, match="not a decimal integer"):
        from_text("1" * 700 + middle + "1" * 700)
