"""Counts what was served and what was left to sympy, for ``run --report``."""

import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from types import GeneratorType
from typing import Any

from .answers import Left


class Usage:
    def __init__(self) -> None:
        self.unswapped: dict[str, str] = {}  # each function that stays sympy's, and why
        self._served: Counter[str] = Counter()
        self._left: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._seconds: defaultdict[str, float] = defaultdict(float)
        self._thread = threading.local()
        self._start = time.perf_counter()

    def start(self) -> None:
        """Leave out all that came before the program."""
        for counts in self._served, self._left, self._seconds:
            counts.clear()
        self._start = time.perf_counter()

    def counted(
        self, name: str, answer: Callable[..., Any], left_to: Callable[..., Any] | None = None
    ) -> Callable[..., Any]:
        def complete(*args: Any, **kwargs: Any) -> Any:
            found = answer(*args, **kwargs)
            if left_to and isinstance(found, Left):
                self._left[name][found] += 1
                return left_to(*args, **kwargs)
            self._served[name] += 1
            return found

        def counted(*args: Any, **kwargs: Any) -> Any:
            found = self._timed(name, complete, *args, **kwargs)
            return self._timed_values(name, found) if isinstance(found, GeneratorType) else found

        return counted

    def _timed(self, name: str, call: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        """Only the outermost call is timed, so that the times add up."""
        if getattr(self._thread, "busy", False):
            return call(*args, **kwargs)
        start = time.perf_counter()
        try:
            self._thread.busy = True
            return call(*args, **kwargs)
        finally:
            self._thread.busy = False
            self._seconds[name] += time.perf_counter() - start

    def _timed_values(self, name: str, values: Iterator[Any]) -> Iterator[Any]:
        while (value := self._timed(name, next, values, None)) is not None:
            yield value

    def __str__(self) -> str:
        whole, inside = time.perf_counter() - self._start, sum(self._seconds.values())
        lines = [f"{'function':20}{'served':>12}{'left to sympy':>15}{'seconds':>10}"]
        names = sorted({*self._served, *self._left}, key=lambda name: -self._seconds[name])
        for name in names:
            left = self._left[name]
            lines.append(
                f"{name:20}{self._served[name]:12}{left.total():15}{self._seconds[name]:10.3f}"
            )
            lines += [f"  left {count}: {why}" for why, count in left.most_common()]
        if not names:
            lines = ["no swapped function was called"]
        for why in dict.fromkeys(self.unswapped.values()):
            kept = ", ".join(name for name, cause in self.unswapped.items() if cause == why)
            lines.append(f"not swapped, since {why}: {kept}")
        lines.append(
            f"{whole:.3f} s in this process: {inside:.3f} s in these functions, "
            f"and {max(0.0, whole - inside):.3f} s elsewhere"
        )
        return "\n".join(lines)
