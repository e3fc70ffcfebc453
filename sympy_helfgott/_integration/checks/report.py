"""What a comparison with sympy found."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..._basics.digits import to_text
from ..._basics.public import public


@public
class Mismatch(NamedTuple):
    """A number on which the two sides differ.

    ``kind`` is ``"primes"``, ``"factors"`` or ``"mobius"``. ``ours`` and ``sympy`` are the answers:
    whether ``n`` is prime, its factors, or μ(n). Where no answer came in due form, ``ours`` is a
    sentence that says what came instead.
    """

    kind: str
    n: int
    ours: object
    sympy: object

    def __str__(self) -> str:
        subject = {"primes": "isprime", "factors": "factorint", "mobius": "mobius"}[self.kind]
        ours, sympy = shown(self.ours, str), shown(self.sympy, str)
        return f"{subject}({shown(self.n, str)}): got {ours}, sympy gives {sympy}"

    def __repr__(self) -> str:
        fields = (f"{name}={shown(value)}" for name, value in self._asdict().items())
        return f"Mismatch({', '.join(fields)})"


def shown(value: object, show: Callable[[object], str] = repr) -> str:
    """As ``show``, but for integers of any length, alone or in a factorization."""
    if type(value) is dict:
        return "{" + ", ".join(f"{shown(p)}: {shown(e)}" for p, e in value.items()) + "}"
    return to_text(value) if type(value) is int else show(value)


@public
@dataclass(frozen=True)
class Report:
    """The outcome of a check. It is true if nothing differs, and prints as a summary.

    Attributes
    ----------
    subject : str
        What was checked, in words.
    kinds : tuple of str
        Which of ``"primes"``, ``"factors"`` and ``"mobius"`` were compared.
    checked : int
        How many integers were compared.
    mismatches : list of Mismatch
        Every difference, each with ``kind``, ``n``, ``ours`` and ``sympy``.
    """

    subject: str
    kinds: tuple[str, ...]
    checked: int
    mismatches: list[Mismatch]

    @property
    def ok(self) -> bool:
        """Whether every answer agreed."""
        return not self.mismatches

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        found = len(self.mismatches)
        verdict = "OK" if self.ok else f"FAILED, {found:,} mismatch{'es' * (found > 1)}"
        compared = f"{self.checked:,} integer{'s' * (self.checked != 1)} ({', '.join(self.kinds)})"
        headline = f"{verdict}: {self.subject} against sympy on {compared}"
        return "\n  ".join([headline, *map(str, self.mismatches)])
