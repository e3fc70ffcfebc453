"""Markdown tables, printed a row at a time."""


class Table:
    def __init__(self, *headings):
        self.row(*headings)
        self.row(*["---"] * len(headings))

    def row(self, *cells):
        print("| " + " | ".join(cells) + " |", flush=True)


def agree(*results):
    if len({result.answer for result in results}) != 1:
        raise SystemExit(f"the answers differ: {results}")


def number(n):
    if n < 10**4:
        return str(n)
    digits, _, exponent = f"{n:.0e}".partition("e+")
    return f"{'' if digits == '1' else digits + '·'}10^{int(exponent)}"


def _rounded(value):
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def duration(seconds):
    for unit, name in (1, "s"), (1e-3, "ms"):
        if seconds >= unit:
            return f"{_rounded(seconds / unit)} {name}"
    return f"{_rounded(seconds * 1e6)} µs"


def size(memory):
    return f"{memory / 2**20:.0f} MiB"


def times(ratio):
    return f"{_rounded(ratio)}×"
