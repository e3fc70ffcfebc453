"""Tests only the survivors of a sieve that are needed to find the long gaps."""

from collections.abc import Callable


def keep_for_gaps(flags: bytearray, min_gap: int, is_prime: Callable[[int], bool]) -> None:
    """Leave only primes flagged, as `Block` allows for a ``min_gap``. The test takes an index.

    From each prime it jumps ahead and searches backward. If that finds nothing, the gap is a long
    one, and it searches forward for its end.
    """

    def search(find: Callable[[int, int, int], int], lo: int, hi: int) -> int:
        while (i := find(1, lo, hi)) >= 0 and not is_prime(i):
            flags[i] = 0
        return i

    prime = search(flags.find, 0, len(flags))
    while prime >= 0:
        following = search(flags.rfind, prime + 1, prime + min_gap)
        if following < 0:
            following = search(flags.find, prime + min_gap, len(flags))
        else:
            flags[prime + 1 : following] = bytes(following - prime - 1)
        prime = following
