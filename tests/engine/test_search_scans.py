"""Counts of forms and tuplets that are cut into sections, spread out, stopped and resumed."""

import json
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott._engine.scanning import searches

QUADRUPLET = (0, 2, 6, 8)
SCANS = {
    "tuplets": (partial(sh.count_tuplets, pattern=(-2, 0, 4, 6)), 166),
    "forms": (partial(sh.count_forms, forms=[(6, 1), (12, 1), (18, 1)]), 5099),
}


@pytest.mark.parametrize("workers", [1, 2, 7, 40])
def test_a_tuplet_across_the_edge_of_a_task_counts_once(workers):
    with ThreadPoolExecutor(workers) as executor:
        for b in 13, 14, 20, 110, 200:
            expected = sum(
                all(sympy.isprime(p + offset) for offset in QUADRUPLET) for p in range(b - 8)
            )
            assert sh.count_tuplets(0, b, QUADRUPLET, executor=executor) == expected


def test_other_processes():
    with ProcessPoolExecutor(2) as executor:
        for count, expected in SCANS.values():
            assert count(-50, 10**6, executor=executor) == expected


@pytest.mark.parametrize("name", SCANS)
def test_a_stopped_scan_goes_on(monkeypatch, tmp_path, name):
    count, expected = SCANS[name]
    path, summarize, starts = tmp_path / "scan.json", searches.summarize, []

    def stop_at_the_third(scan, request, progress=None):
        starts.append(request.a)
        if len(starts) == 3:
            raise InterruptedError
        return summarize(scan, request, progress)

    monkeypatch.setattr(searches, "summarize", stop_at_the_third)
    monkeypatch.setattr("sympy_helfgott._engine.scanning.sections.count_workers", lambda _: 5)
    with ThreadPoolExecutor(1) as executor, pytest.raises(InterruptedError):
        count(-50, 10**6, checkpoint=path, executor=executor)
    position = int(json.loads(path.read_text())["state"]["position"])
    assert position == starts[2] < 10**6
    before = len(starts)
    assert count(-50, 10**6, checkpoint=path) == expected
    assert starts[before] == position


def test_a_finished_scan_goes_on_to_a_larger_end(tmp_path):
    path = tmp_path / "scan.json"
    counts = [sh.count_tuplets(0, b, QUADRUPLET, checkpoint=path) for b in (3, 12, 14, 105, 10**6)]
    assert counts == [0, 0, 1, 2, 166]


def test_a_file_for_other_forms_is_refused(tmp_path):
    path = tmp_path / "scan.json"
    assert sh.count_forms(1, 50, [(1, 0), (2, 1)], checkpoint=path) == 7
    assert sh.count_forms(1, 50, [(2, 1), (1, 0), (1, 0)], checkpoint=path) == 7
    with pytest.raises(ValueError, match="another job"):
        sh.count_forms(1, 50, [(1, 0), (2, -1)], checkpoint=path)


def test_a_count_of_forms_goes_on_from_below_zero(tmp_path):
    for b in -900, -500, -3, 0, 5, 10**4:
        count = sh.count_forms(-1000, b, [(1, 1001)], checkpoint=tmp_path / "scan.json")
        assert count == sympy.primepi(b + 1000)
