"""Turn results into lines of text, CSV or JSON."""

import csv
import functools
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

Record = Mapping[str, int | float | str | None]
Row = Sequence[int | float]


def table(style: str, names: Sequence[str], rows: Iterable[tuple[int, ...]]) -> Iterator[bytes]:
    """Format rows of integers."""
    if style == "jsonl":
        template = "{" + ", ".join(f'"{name}": %d' for name in names) + "}\n"
    else:
        template = ("," if style == "csv" else " ").join(["%d"] * len(names)) + "\n"
    yield from _header(style, names)
    yield from map(template.encode().__mod__, rows)


def column(style: str, name: str, chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Format a one-column table that arrives as chunks of finished decimal lines."""
    opening = f'{{"{name}": '.encode()
    yield from _header(style, [name])
    for chunk in filter(None, chunks):
        if style == "jsonl":
            yield opening + chunk[:-1].replace(b"\n", b"}\n" + opening) + b"}\n"
        else:
            yield chunk


def factorizations(style: str, rows: Iterable[tuple[int, list[int]]]) -> Iterator[bytes]:
    """Format each n with its prime factors; as text, these are the lines of GNU ``factor``."""
    yield from _header(style, ["n", "factors"])
    for n, factors in rows:
        yield factorization(style, n, factors)


def factorization(style: str, n: int, factors: list[int]) -> bytes:
    if n == 0:  # sympy lists 0 as its own factor
        factors = []
    return _factor_template(style, len(factors)) % (n, *factors)


def restyled_factorizations(style: str, lines: bytes) -> bytes:
    """Turn one or more lines of GNU ``factor`` into what `factorization` gives."""
    if style == "text":
        return lines
    lines = lines.replace(b": ", b":")
    if style == "csv":
        return lines.replace(b":", b",")
    lines = lines[:-1].replace(b" ", b", ").replace(b":", b', "factors": [')
    return b'{"n": ' + lines.replace(b"\n", b']}\n{"n": ') + b"]}\n"


@functools.cache
def _factor_template(style: str, count: int) -> bytes:
    slots = [b"%d"] * count
    if style == "jsonl":
        return b'{"n": %d, "factors": [' + b", ".join(slots) + b"]}\n"
    if style == "csv":
        return b"%d," + b" ".join(slots) + b"\n"
    return b" ".join([b"%d:", *slots]) + b"\n"


def record(style: str, fields: Record) -> Iterator[bytes]:
    """Format one answer. As text, a lone field is bare and the others get a line each."""
    if style == "jsonl":
        text = json.dumps(fields) + "\n"
    elif style == "csv":
        lines = io.StringIO()
        csv.writer(lines, lineterminator="\n").writerows(
            [fields.keys(), map(_cell, fields.values())]
        )
        text = lines.getvalue()
    elif len(fields) == 1:
        text = "".join(f"{value}\n" for value in fields.values())
    else:
        text = "".join(f"{name}: {_cell(value) or 'none'}\n" for name, value in fields.items())
    yield text.encode()


def records(style: str, names: Sequence[str], rows: Iterable[Row]) -> Iterator[bytes]:
    """Format a short table of mixed values, which has a header as text too."""
    separator = "," if style == "csv" else " "
    if style == "jsonl":
        lines = [json.dumps(dict(zip(names, row, strict=True))) for row in rows]
    else:
        lines = [separator.join(names), *(separator.join(map(_cell, row)) for row in rows)]
    return (f"{line}\n".encode() for line in lines)


def enclosure(
    name: str, bounds: tuple[Fraction, Fraction] | tuple[float, float] | None, digits: int
) -> Record:
    """Round two bounds outward to decimals, kept as strings so that no reader rounds them in.

    >>> enclosure("third", (Fraction(1, 3), Fraction(1, 3)), 3)
    {'third_lower': '0.333', 'third_upper': '0.334'}
    """
    lower = upper = None
    if bounds is not None:
        lower = _rounded(bounds[0], Context(digits, ROUND_FLOOR))
        upper = _rounded(bounds[1], Context(digits, ROUND_CEILING))
    return {f"{name}_lower": lower, f"{name}_upper": upper}


def _rounded(value: Fraction | float, context: Context) -> str:
    numerator, denominator = value.as_integer_ratio()
    return f"{context.divide(Decimal(numerator), Decimal(denominator)):g}"


def _cell(value: int | float | str | None) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None else str(value)


def _header(style: str, names: Sequence[str]) -> Iterator[bytes]:
    if style == "csv":
        yield ",".join(names).encode() + b"\n"
