"""Read linear forms as people type them."""

import re

from .numbers import SUPERSCRIPTS, parse_integer, unbracketed


def parse_forms(text: str) -> tuple[tuple[int, int], ...]:
    """Read forms in n as pairs (m, c), or raise ``ValueError`` with the cause.

    >>> parse_forms("n, 2n+1, 3*2^10*n - 1")
    ((1, 0), (2, 1), (3072, -1))
    """
    forms = unbracketed(text.strip().lower()).strip().removesuffix(",")
    return tuple(_parse_form(form.strip()) for form in forms.split(","))


def _parse_form(form: str) -> tuple[int, int]:
    if form.count("n") != 1:
        raise ValueError(f"each form must hold n once, as in n,2n+1, and {form!r} does not")
    before, after = re.sub(rf"(?<=[0-9a-f)!#{SUPERSCRIPTS}])\s*(?=[n(])", "*", form).split("n")
    # With one n, only a power, a quotient, ! or # can bend the line, and four points show that.
    c, *values = (parse_integer(f"{before}({n}){after}") for n in range(4))
    m = values[0] - c
    if values != [m * n + c for n in (1, 2, 3)]:
        raise ValueError(f"{form!r} is not of the form m*n + c")
    if m < 1:
        raise ValueError(f"n must have a coefficient of at least 1, and in {form!r} it has {m}")
    return m, c
