"""A checkpoint goes on to a larger b, and version 2 holds what version 1 cannot."""

import gc
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest
from sympy import mobius

import sympy_helfgott as sh
from sympy_helfgott._engine.scanning.checkpoint_format import Contents, dumps, loads
from sympy_helfgott._engine.scanning.state import ScanState
from sympy_helfgott._engine.scanning.summaries import Scan

DATA = Path(__file__).parents[1] / "data"
SCANS = {
    "count": sh.count_primes,
    "count by steps": partial(sh.count_primes, step=6),
    "sum": sh.liouville_sum,
    "sum by steps": partial(sh.mobius_sum, step=35),
    "mertens": partial(sh.mertens_scan, reciprocal=True),
    "gaps": sh.gap_scan,
}


def stop_halfway(done, total):
    if done > total // 2:
        raise KeyboardInterrupt


@pytest.mark.parametrize("scan", SCANS.values(), ids=SCANS)
def test_each_extension_gives_what_a_new_scan_would(scan, tmp_path):
    for b in 1, 2, 150, 201, 202, 1330, 1340, 1362, 2**11, 10**5:
        assert scan(1, b, checkpoint=tmp_path / "scan.json") == scan(1, b)


@pytest.mark.parametrize("scan", SCANS.values(), ids=SCANS)
def test_an_unfinished_scan_goes_on_from_where_it_stands(scan, tmp_path):
    path, reports = tmp_path / "scan.json", []
    with ThreadPoolExecutor(9) as pool, pytest.raises(KeyboardInterrupt):
        scan(1, 10**5, checkpoint=path, executor=pool, progress=stop_halfway)
    assert 10**4 < int(json.loads(path.read_text())["state"]["position"]) < 6 * 10**4
    found = scan(1, 3 * 10**5, checkpoint=path, progress=lambda done, total: reports.append(done))
    assert found == scan(1, 3 * 10**5)
    assert reports[0] > reports[-1] // 30


def test_a_scan_keeps_no_earlier_state():
    held = []

    def look(done, total):
        if done in (0, total):
            held.append(sum(type(thing) is ScanState for thing in gc.get_objects()))

    with ThreadPoolExecutor(40) as pool:  # and so as many sections
        sh.gap_scan(1, 10**6, executor=pool, progress=look)
    assert held[-1] <= held[0] + 2


def test_the_reciprocal_sum_stays_enclosed(tmp_path):
    for b in 3, 300, 5000:
        scan = sh.mertens_scan(1, b, reciprocal=True, checkpoint=tmp_path / "scan.json")
    low, high = scan.reciprocal_sum
    assert low <= sum(Fraction(int(mobius(n)), n) for n in range(1, 5000)) <= high < low + 1e-13


def test_a_released_file_goes_on(tmp_path):
    path = shutil.copy(DATA / "checkpoint-v1.json", tmp_path)
    job = loads(Path(path).read_bytes()).scan
    scan = partial(sh.mertens_scan, job.a, 3 * job.b, job.start, job.reciprocal)
    assert scan(checkpoint=path) == scan()


def test_any_other_job_is_refused(tmp_path):
    path = tmp_path / "scan.json"
    sh.count_primes(1, 1000, step=4, checkpoint=path)
    before = path.read_bytes()
    for a, b, step in (1, 900, 4), (5, 2000, 4), (1, 2000, 2), (1, 2000, 1):
        with pytest.raises(ValueError, match=r"another job: count_primes\(1, 998, step=4\)"):
            sh.count_primes(a, b, step=step, checkpoint=path)
    with pytest.raises(ValueError, match="works up to"):
        sh.count_primes(1, 2**100, step=4, checkpoint=path, method="classical")
    assert path.read_bytes() == before


def test_only_new_jobs_take_version_2():
    for version, fields in [
        (1, {}),
        (2, {"step": 10**5000}),
        (2, {"forms": ((1, 0), (2, -1))}),
        (2, {"pattern": (0, 2, 6)}),
        (2, {"name": "gap_scan"}),
    ]:
        contents = Contents(Scan("count_primes", 1, 9)._replace(**fields), True, ScanState(5, 2))
        assert json.loads(dumps(contents))["version"] == version
        assert loads(dumps(contents)) == contents


def test_a_recorded_file_of_version_2_resumes(tmp_path):
    path = shutil.copy(DATA / "checkpoint-v2.json", tmp_path)
    assert sh.gap_scan(1, 1000, checkpoint=path) == sh.gap_scan(1, 1000)


def test_a_note_in_a_file_of_version_2_is_named(tmp_path):
    document = json.loads((DATA / "checkpoint-v2.json").read_text())
    document["state"]["gaps"]["note"] = "mine"
    (path := tmp_path / "scan.json").write_text(json.dumps(document))
    with pytest.raises(ValueError, match=r"intact.*\(\.state\.gaps\.note\)"):
        sh.gap_scan(1, 1000, checkpoint=path)
