"""The way into planning: a request's blocks, once it is known that it can be met."""

import math

from ..request.request import Request
from .block_sizes import BlockSizer
from .methods import backend_for, methods_for
from .refusals import examine


class Planner(BlockSizer):
    """Making one raises ValueError if the request cannot be met."""

    def __init__(
        self, request: Request, longest: float = math.inf, widest: int | None = None
    ) -> None:
        if request.b is not None and request.width != 0:  # the top is where a limit is passed
            methods_for(request, backend_for(request, request.b), request.b)
        super().__init__(request, longest, widest)
        if self.first:
            examine(self, self.first)
