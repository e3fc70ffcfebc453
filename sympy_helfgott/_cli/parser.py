"""argparse with this command's manners, and the types of its arguments."""

import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, TypeVar

from .numbers import parse_end, parse_integer

PROGRAM = "sympy-helfgott"

_T = TypeVar("_T")


class Parser(ArgumentParser):
    def __init__(self, prog: str, usage: str, description: str, examples: list[str]) -> None:
        super().__init__(
            prog=prog,
            usage=f"%(prog)s {usage}",
            description=description,
            epilog="examples:\n" + "\n".join(f"  {prog} {line}".rstrip() for line in examples),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        # argparse knows that -5 is no option, but has no public way to learn it of -1e3.
        self._negative_number_matcher = re.compile(r"-([0-9.(∞]|inf)", re.IGNORECASE)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\nTry '{self.prog} --help'.\n")


def tell(remark: str) -> None:
    """Write a line on stderr. If that is closed or broken, the results must not suffer."""
    if sys.stderr is not None:  # or it would go among them
        with suppress(OSError):
            print(f"{PROGRAM}: {remark}", file=sys.stderr)


def quoted(text: str) -> str:
    """What was typed, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def explained(parse_text: Callable[[str], _T]) -> Callable[[str], _T]:
    """Keep the cause of a ``ValueError``, which argparse would replace with "invalid value"."""

    def convert(text: str) -> _T:
        try:
            return parse_text(text)
        except ValueError as error:
            raise ArgumentTypeError(f"cannot read {quoted(text)}: {error}") from None

    return convert


def nonblank(text: str) -> str:
    """Refuse what an unset shell variable leaves behind."""
    if not text.strip():
        raise ArgumentTypeError("it is empty")
    return text


integer = explained(parse_integer)
interval_end = explained(parse_end)
