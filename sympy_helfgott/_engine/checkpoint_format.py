"""The checkpoint file's JSON, which docs/long-runs.md describes.

Files of every released version must open for good: a change of layout takes a new version number,
and a reader for the old one.
"""

import hashlib
import json
from typing import Any, NamedTuple

from .legs import Scan
from .tally import Point, Tally

_FORMAT = "sympy_helfgott checkpoint"
_VERSION = 1


class Contents(NamedTuple):
    scan: Scan
    proof: bool
    tally: Tally


def dumps(contents: Contents) -> bytes:
    scan, proof, tally = contents
    # Integers are strings, because many JSON tools would round them to doubles.
    document = {
        "format": _FORMAT,
        "version": _VERSION,
        "job": {
            "scan": scan.name,
            "a": str(scan.a),
            "b": str(scan.b),
            "start": None if scan.start is None else str(scan.start),
            "reciprocal": scan.reciprocal,
        },
        "proof": proof,
        "state": {
            "position": str(tally.position),
            "value": str(tally.value),
            "lowest": _dump_point(tally.lowest),
            "highest": _dump_point(tally.highest),
            "steepest": _dump_point(tally.steepest),
            "reciprocal_value": str(tally.reciprocal_value),
            "reciprocal_peak": _dump_point(tally.reciprocal_peak),
        },
    }
    return json.dumps({**document, "sha256": _digest(document)}, indent=2).encode() + b"\n"


def loads(data: bytes) -> Contents:
    """Read a file, or raise a ValueError whose message completes "checkpoint PATH ..."."""
    try:
        document = json.loads(data)  # from bytes it detects the encoding and a byte-order mark
    except (ValueError, RecursionError) as error:
        raise ValueError(f"is damaged: it is not JSON ({error})") from None
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise ValueError("is damaged, or is not a checkpoint file")
    version = document.get("version")
    if type(version) is int and version > _VERSION:
        raise ValueError(f"has version {version}, which needs a newer sympy_helfgott")
    if document.pop("sha256", None) != _digest(document):
        raise ValueError("is damaged: its checksum does not match its contents")
    try:
        contents = _load_version_1(document)
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(f"is damaged: a field is missing or wrong ({error!r})") from None
    if version != _VERSION or not contents.scan.a <= contents.tally.position <= contents.scan.b:
        raise ValueError("is damaged: its version or position is impossible")
    return contents


def _load_version_1(document: dict[str, Any]) -> Contents:
    job, state = document["job"], document["state"]
    start = None if job["start"] is None else int(job["start"])
    return Contents(
        Scan(job["scan"], int(job["a"]), int(job["b"]), start, job["reciprocal"]),
        document["proof"] is True,
        Tally(
            int(state["position"]),
            int(state["value"]),
            _load_point(state["lowest"]),
            _load_point(state["highest"]),
            _load_point(state["steepest"]),
            int(state["reciprocal_value"]),
            _load_point(state["reciprocal_peak"]),
        ),
    )


def _dump_point(point: Point | None) -> dict[str, str] | None:
    return None if point is None else {"x": str(point[0]), "sum": str(point[1])}


def _load_point(point: dict[str, str] | None) -> Point | None:
    return None if point is None else (int(point["x"]), int(point["sum"]))


def _digest(document: dict[str, Any]) -> str:
    """Of the values alone, so that the layout of the file does not matter."""
    canonical = json.dumps(document, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()
