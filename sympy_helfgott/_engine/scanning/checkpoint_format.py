"""The checkpoint file's JSON, which docs/long-runs.md describes.

Files of every released version must open for good: a change of layout takes a new version number,
and a reader for the old one.
"""

import hashlib
import json
from typing import Any, NamedTuple

from ..._backends.contract.gaps import Gaps
from ..._basics.digits import from_text, to_text
from .state import Point, ScanState
from .summaries import Scan

_FORMAT = "sympy_helfgott checkpoint"
_VERSIONS = (1, 2)
_REMEDY = "Undo the change or restore a copy; to start afresh, delete the file or name another"


class Contents(NamedTuple):
    scan: Scan
    proof: bool
    state: ScanState


def dumps(contents: Contents) -> bytes:
    """A job that version 1 can express is written in it, so that older releases open the file."""
    scan = contents.scan
    is_old = scan.name != "gap_scan" and (scan.step, scan.forms, scan.pattern) == (1, None, None)
    document = _version_1(contents) if is_old else _version_2(contents)
    return json.dumps({**document, "sha256": _digest(document)}, indent=2).encode() + b"\n"


def _version_1(contents: Contents) -> dict[str, Any]:
    scan, proof, state = contents
    # Integers are strings, because many JSON tools would round them to doubles.
    return {
        "format": _FORMAT,
        "version": 1,
        "job": {
            "scan": scan.name,
            "a": to_text(scan.a),
            "b": to_text(scan.b),
            "start": None if scan.start is None else to_text(scan.start),
            "reciprocal": scan.reciprocal,
        },
        "proof": proof,
        "state": {
            "position": to_text(state.position),
            "value": to_text(state.value),
            "lowest": _dump_point(state.lowest),
            "highest": _dump_point(state.highest),
            "steepest": _dump_point(state.steepest),
            "reciprocal_value": to_text(state.reciprocal_value),
            "reciprocal_peak": _dump_point(state.reciprocal_peak),
        },
    }


def _version_2(contents: Contents) -> dict[str, Any]:
    scan, document = contents.scan, _version_1(contents)
    document["version"] = 2
    document["job"] |= {
        "step": to_text(scan.step),
        "forms": scan.forms and [[to_text(m), to_text(c)] for m, c in scan.forms],
        "pattern": scan.pattern and [to_text(offset) for offset in scan.pattern],
    }
    document["state"]["gaps"] = _dump_gaps(contents.state.gaps)
    return document


def loads(data: bytes) -> Contents:
    """Read a file, or raise a ValueError whose message completes "checkpoint PATH ..."."""
    try:
        document = json.loads(data)  # from bytes it detects the encoding and a byte-order mark
    except (ValueError, RecursionError) as error:
        raise ValueError(f"is damaged: it is not JSON ({error}). {_REMEDY}") from None
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise ValueError(f"is damaged, or is not a checkpoint file. {_REMEDY}")
    version = document.get("version")
    if type(version) is float and version in _VERSIONS:  # to JSON, 1.0 is the same number
        version = document["version"] = int(version)
    if type(version) is int and version > max(_VERSIONS):
        raise ValueError(f"has version {version}, which needs a newer sympy_helfgott")
    checksum = document.pop("sha256", None)
    if checksum != _digest(document):
        raise ValueError(_mismatch(document, checksum))
    try:
        contents = (_load_version_2 if version == 2 else _load_version_1)(document)
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(
            f"is damaged: a field is missing or wrong ({error!r}). {_REMEDY}"
        ) from None
    scan, position = contents.scan, contents.state.position
    if version not in _VERSIONS or scan.step < 1 or not scan.a <= position <= scan.b:
        raise ValueError(f"is damaged: its version, step or position is impossible. {_REMEDY}")
    return contents


def _mismatch(document: dict[str, Any], checksum: object) -> str:
    """Say what a wrong checksum means, and as nearly as can be told what changed."""
    state = ScanState(0, 0, (0, 0), (0, 0), (0, 0), 0, (0, 0), Gaps(0, 0, {}))
    dump = _version_2 if document.get("version") == 2 else _version_1
    layout = dump(Contents(Scan("", 0, 0, 0), False, state))
    added: list[str] = []
    numbers: list[str] = []
    known = _known_part(document, layout, "", added, numbers)
    if added and _digest(known) == checksum:
        return (
            "was edited, so its checksum does not match, but the saved work is intact. "
            f"Remove what was added ({', '.join(added)}) and run again; keep notes in another file"
        )
    clue = ""
    if numbers:
        clue = f" Strings have become numbers, which JSON tools may round: {', '.join(numbers)}."
    return (
        "is damaged or was edited: its checksum does not match, so something was changed, added or "
        "removed since it was saved, and resuming could give a wrong answer. Spacing and the order "
        f"of keys do not matter.{clue} {_REMEDY}"
    )


def _known_part(found: Any, layout: Any, path: str, added: list[str], numbers: list[str]) -> Any:
    """``found`` without the keys that ``layout`` lacks. Note those, and any number for a string."""
    if isinstance(layout, str) and type(found) in (int, float):
        numbers.append(path)
    if not (isinstance(found, dict) and isinstance(layout, dict)):
        return found
    added += [f"{path}.{key}" for key in found if key not in layout]
    return {
        key: _known_part(value, layout[key], f"{path}.{key}", added, numbers)
        for key, value in found.items()
        if key in layout
    }


def _load_version_1(document: dict[str, Any]) -> Contents:
    job, saved = document["job"], document["state"]
    start = None if job["start"] is None else from_text(job["start"])
    return Contents(
        Scan(job["scan"], from_text(job["a"]), from_text(job["b"]), start, job["reciprocal"]),
        document["proof"] is True,
        ScanState(
            from_text(saved["position"]),
            from_text(saved["value"]),
            _load_point(saved["lowest"]),
            _load_point(saved["highest"]),
            _load_point(saved["steepest"]),
            from_text(saved["reciprocal_value"]),
            _load_point(saved["reciprocal_peak"]),
        ),
    )


def _load_version_2(document: dict[str, Any]) -> Contents:
    scan, proof, state = _load_version_1(document)
    job = document["job"]
    scan = scan._replace(
        step=from_text(job["step"]),
        forms=job["forms"] and tuple((from_text(m), from_text(c)) for m, c in job["forms"]),
        pattern=job["pattern"] and tuple(map(from_text, job["pattern"])),
    )
    return Contents(scan, proof, state._replace(gaps=_load_gaps(document["state"]["gaps"])))


def _dump_gaps(gaps: Gaps | None) -> dict[str, Any] | None:
    if gaps is None:
        return None
    return {
        "first_prime": to_text(gaps.first_prime),
        "last_prime": to_text(gaps.last_prime),
        "lengths": [
            {"gap": to_text(gap), "count": to_text(count), "first": to_text(p)}
            for gap, (count, p) in sorted(gaps.lengths.items())
        ],
    }


def _load_gaps(gaps: dict[str, Any] | None) -> Gaps | None:
    if gaps is None:
        return None
    lengths = {
        from_text(row["gap"]): (from_text(row["count"]), from_text(row["first"]))
        for row in gaps["lengths"]
    }
    return Gaps(from_text(gaps["first_prime"]), from_text(gaps["last_prime"]), lengths)


def _dump_point(point: Point | None) -> dict[str, str] | None:
    return None if point is None else {"x": to_text(point[0]), "sum": to_text(point[1])}


def _load_point(point: dict[str, str] | None) -> Point | None:
    return None if point is None else (from_text(point["x"]), from_text(point["sum"]))


def _digest(document: dict[str, Any]) -> str:
    """Of the values alone, so that the layout of the file does not matter."""
    canonical = json.dumps(document, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()
