"""All use of python-flint, which is optional: whether it can be trusted, and the calls to it."""

import re
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

# Older ones never finish on some numbers, such as 126582278481012658227848101265822806309.
LOWEST_VERSION = (0, 9)

# The quadratic sieve keeps its relations in /tmp/siqsXXXXXX, whatever TMPDIR says, and aborts the
# process if it cannot.
_SIEVE_FOLDER = "/tmp"
_SIEVE_BYTES = 2**24


def can_prove() -> bool:
    return not isinstance(_load(), str | None)


def can_split(n: int) -> bool:
    # A number of one word never reaches the quadratic sieve.
    return can_prove() and (n < 2**64 or _folder_fault() is None)


def complaint() -> str | None:
    """Say why something named flint is left unused. None if all is well, or there is none."""
    found = _load()
    if isinstance(found, str):
        return f"FLINT is not used: {found}"
    if found is not None and (fault := _folder_fault()):
        return f"FLINT proves primes but does not factor: {fault}"
    return None


def proves_prime(n: int) -> bool:
    # fmpz_is_prime gives 1 only with a proof (Pocklington, Morrison or APR-CL).
    return bool(_load()(n).is_prime() == 1)


def divisor(n: int, bits: int) -> int:
    """Search a composite for a factor of about so many bits. Return 1 or n if none is found.

    From a third of the size of n on, the quadratic sieve is cheaper, and sure to find one.
    """
    number, whole = _load()(n), 3 * bits >= n.bit_length()
    parts = number.factor() if whole else number.factor_smooth(bits, 0)
    least = min(int(p) for p, _ in parts)
    if whole and least == n:
        raise ArithmeticError(f"{n} is composite, but FLINT does not split it")
    return least


@cache
def _load() -> Any:
    """Return FLINT's integer type, or why it cannot be used, or None if it is not installed."""
    try:
        spec = find_spec("flint")
        if spec is None:
            return None
        place = next(iter(spec.submodule_search_locations or []), spec.origin)
        stray = f"{place} is not python-flint"
        if not (spec.origin and spec.submodule_search_locations):
            return stray  # a bare folder, or someone's script, which must not be run
        module = import_module("flint")
        version = str(getattr(module, "__version__", ""))
        numbers = tuple(map(int, re.findall(r"\d+", version)[:2]))
        if not numbers or not hasattr(module, "fmpz"):
            return stray
    except (Exception, SystemExit) as error:
        return f"importing it fails with {type(error).__name__}: {error}"
    if numbers < LOWEST_VERSION:
        lowest = ".".join(map(str, LOWEST_VERSION))
        return f"python-flint {version} can hang; install {lowest} or later"
    return module.fmpz


def _folder_fault() -> str | None:
    """Not cached, as a disk can fill during a long run."""
    import shutil
    import tempfile

    try:
        with tempfile.TemporaryFile(dir=_SIEVE_FOLDER, buffering=0) as probe:
            probe.write(b"\0")
        if shutil.disk_usage(_SIEVE_FOLDER).free < _SIEVE_BYTES:
            return f"{_SIEVE_FOLDER} has no room for its temporary file"
    except OSError as error:
        return f"it cannot write its temporary file in {_SIEVE_FOLDER} ({error.strerror})"
    return None
