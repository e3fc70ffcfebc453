"""Decides when a table of small numbers grows."""

from ..._backends.contract.lookups import Lookup

_FIRST_END = 2**16  # made at once, in about the time of a few calls to sympy
_STEP_SECONDS = 0.05  # Ctrl-C waits for one step of growth


class Growth:
    """A table grows once the time spent on numbers that it would hold has paid for that.

    So growing never costs more than was lost without it, and one high number costs nothing.
    """

    def __init__(self, lookup: Lookup) -> None:
        self._lookup, self.limit = lookup, lookup.costs.table_limit
        self._spent = [0.0] * self.limit.bit_length()  # by the bit length of the numbers
        lookup.grow(_FIRST_END)

    def charge(self, n: int, seconds: float) -> None:
        """Note the time that ``n`` took, or would take, for want of a longer table."""
        if n >= self.limit:
            return
        self._spent[n.bit_length()] += seconds
        end, rate = self._lookup.table_end(), self._lookup.costs.table_seconds
        spent, paid_for = 0.0, end
        for bits in range(end.bit_length(), len(self._spent)):
            spent += self._spent[bits]
            if self._spent[bits] and spent >= (2**bits - end) * rate:
                paid_for = 2**bits
        while end < paid_for:
            self._lookup.grow(min(paid_for, end + int(_STEP_SECONDS / rate)))
            end = self._lookup.table_end()
        self._spent[: end.bit_length()] = [0.0] * end.bit_length()
