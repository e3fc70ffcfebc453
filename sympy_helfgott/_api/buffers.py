"""Values in buffers, with no Python object for each. Arrays, caches and printing build on these."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._basics import machine
from .._basics.digits import to_text
from .._engine.request.request import request_for
from .._engine.streaming import stream
from .arithmetic import FUNCTIONS

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._engine.request.options import Options


def prime_lines(a: object, b: object, step: int = 1, **options: Unpack[Options]) -> Iterator[bytes]:
    """The primes in decimal, one a line."""
    return stream.primes(request_for("primes", a, b, options, step), lambda piece: piece.lines())


def prime_runs(
    a: object, b: object, origin: int = 0, step: int = 1, **options: Unpack[Options]
) -> Iterator[memoryview]:
    """Each p - origin, as 64 bits."""
    request = request_for("primes", a, b, options, step)
    if request.b is None or (
        request.width and not origin <= request.a < request.b <= origin + 2**64
    ):
        raise OverflowError(f"the primes do not all lie within 2^64 above {to_text(origin)}")
    return stream.primes(request, lambda piece: piece.offsets(origin), ramp=False)


def column_runs(
    name: str, a: object, b: object, step: int = 1, **options: Unpack[Options]
) -> Iterator[tuple[int, memoryview]]:
    """The first n of each run, and its values."""
    function = FUNCTIONS[name].function
    if name in ("mobius", "liouville"):
        request = request_for("mobius" if name == "mobius" else "liouville", a, b, options, step)
        return stream.signs(request, lambda piece: (piece.a, piece.values), ramp=False)
    request = request_for("factors", a, b, options, step)
    return stream.factors(request, lambda piece: (piece.a, piece.column(function)), ramp=False)


def require_room(size: int) -> None:
    """Refuse at once to store too much: the system may promise it, and then kill the process."""
    if size > (memory := machine.memory()):
        raise MemoryError(
            f"storing this needs {to_text(size)} bytes ({to_text(size >> 30)} GiB), "
            f"more than this machine has for this process ({memory} bytes); "
            "a range or a scan, such as primerange_interval or count_primes, stores nothing"
        )
