"""Warnings that point at the caller's line."""

import sys
import warnings

_INSIDE = (__name__.partition(".")[0], "contextlib")  # which stands between our own frames


def warn(message: str, category: type[Warning] = RuntimeWarning) -> None:
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _INSIDE:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
