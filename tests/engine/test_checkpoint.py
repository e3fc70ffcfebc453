import errno
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import sympy_helfgott as sh
from sympy_helfgott._engine.scanning import checkpoint, sections

VERSION_1 = Path(__file__).parents[1] / "data" / "checkpoint-v1.json"


class Stop(Exception):
    pass


def stop_at(share):
    def progress(done, total):
        if done > share * total:
            raise Stop

    return progress


@pytest.fixture(autouse=True)
def _short_legs(monkeypatch):
    monkeypatch.setattr(sections, "_SECTION_SECONDS", 0)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "scan.json"


@pytest.fixture
def half_done(path):
    with pytest.raises(Stop):
        sh.mobius_sum(1, 10**6 + 1, checkpoint=path, max_memory=2**18, progress=stop_at(0.5))
    assert 10**5 < position(path) < 10**6
    return path


def position(path):
    return int(json.loads(path.read_bytes())["state"]["position"])


def refused(path, cause, call=lambda path: sh.mobius_sum(1, 10**6 + 1, checkpoint=path)):
    before = path.read_bytes()
    with pytest.raises(ValueError, match=cause):
        call(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "options", [{}, {"threads": 3}, {"backend": "gmpy2"}, {"method": "partial"}], ids=str
)
def test_resuming_with_other_options(half_done, options):
    reached, done = position(half_done), []
    total = sh.mobius_sum(
        1, 10**6 + 1, checkpoint=half_done, progress=lambda n, _: done.append(n), **options
    )
    assert (total, done[0]) == (212, reached - 1)
    assert os.listdir(half_done.parent) == [half_done.name]


def test_resuming_keeps_every_extreme(path):
    expected = sh.mertens_scan(1, 10**6, reciprocal=True)
    for share in 0.0005, 0.3, 0.8:
        with pytest.raises(Stop):
            sh.mertens_scan(
                1, 10**6, 0, True, checkpoint=path, max_memory=2**17, progress=stop_at(share)
            )
    assert sh.mertens_scan(1, 10**6, reciprocal=True, checkpoint=str(path)) == expected


def test_a_finished_file_answers_without_work(path, monkeypatch):
    assert sh.count_primes(0, 10**6, checkpoint=path) == 78498
    before = path.stat()
    monkeypatch.setattr(sections, "Planner", None)
    assert sh.count_primes(0, 10**6, checkpoint=path) == 78498
    assert path.stat().st_ino == before.st_ino


def test_a_version_1_file_opens(path):
    shutil.copy(VERSION_1, path)
    assert 10**5 < position(path) < 10**6
    resumed = sh.mertens_scan(1, 10**6 + 1, reciprocal=True, checkpoint=path)
    assert resumed == sh.mertens_scan(1, 10**6 + 1, reciprocal=True)


def test_a_file_for_another_job(half_done):
    cause = r"another job: mobius_sum\(1, 1000001\)"
    refused(half_done, cause, lambda path: sh.mobius_sum(1, 10**6, checkpoint=path))
    refused(half_done, cause, lambda path: sh.mobius_sum(2, 10**6 + 1, checkpoint=path))
    refused(half_done, cause, lambda path: sh.liouville_sum(1, 10**6 + 1, checkpoint=path))


def test_work_without_proof_does_not_count_toward_one(path):
    def prove(path, **options):
        return sh.count_primes(0, 10**7, proof=True, checkpoint=path, max_memory=2**17, **options)

    with pytest.raises(Stop):
        prove(path, progress=stop_at(0.5))
    assert prove(shutil.copy(path, path.with_name("copy.json"))) == 664579
    assert sh.count_primes(0, 10**7, checkpoint=path) == 664579
    refused(path, "without proof", prove)


def test_a_newer_file(half_done):
    half_done.write_text(half_done.read_text().replace('"version": 1', '"version": 3'))
    refused(half_done, "version 3.*newer")


@pytest.mark.parametrize("data", [b"", b"notes", b"[]", b"{}", b"\xff\xfe\x00", b"[" * 10**5])
def test_a_file_that_is_no_checkpoint(path, data):
    path.write_bytes(data)
    refused(path, "damaged")


def test_random_damage_is_refused_or_harmless(half_done):
    rng, good, refusals = random.Random(9), half_done.read_bytes(), 0
    for _ in range(400):
        at, size = rng.randrange(len(good)), rng.choice([0, 1, 1, 1, 7, 10**4])
        damaged = (
            good[:at] + rng.choice([b"", b"1", b"-", b'"', rng.randbytes(1)]) + good[at + size :]
        )
        half_done.write_bytes(damaged)
        try:
            assert sh.mobius_sum(1, 10**6 + 1, checkpoint=half_done) == 212
        except ValueError:
            assert half_done.read_bytes() == damaged
            refusals += 1
    assert refusals > 300


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: json.dumps(json.loads(text), sort_keys=True, indent="\t").encode(),
        lambda text: json.dumps(json.loads(text)).encode() + b"\n\n",
    ],
)
def test_a_file_that_an_editor_saved(half_done, save):
    half_done.write_bytes(save(half_done.read_text()))
    assert sh.mobius_sum(1, 10**6 + 1, checkpoint=half_done) == 212


@pytest.mark.skipif(not shutil.which("jq"), reason="jq is not installed")
@pytest.mark.parametrize("flags", [[], ["-c"], ["-S", "--tab"]])
def test_a_file_that_jq_laid_out(half_done, flags):
    half_done.write_bytes(subprocess.check_output(["jq", *flags, ".", half_done]))
    assert sh.mobius_sum(1, 10**6 + 1, checkpoint=half_done) == 212


def test_a_version_written_as_a_float(half_done):
    half_done.write_text(half_done.read_text().replace('"version": 1', '"version": 1.0'))
    assert sh.mobius_sum(1, 10**6 + 1, checkpoint=half_done) == 212


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"proof"', '"note": "mine", "proof"', r"intact. Remove what was added \(.note\)"),
        ('"scan"', '"by": {}, "scan"', r"intact. Remove what was added \(.job.by\)"),
        ('"proof": false', '"note": 1, "proof": true', "checksum.*wrong answer.*restore a copy"),
        ('"1000001"', "1000001", "checksum.*become numbers.*job.b.*delete the file"),
        ('"start": null,', "", "checksum.*removed.*restore a copy"),
        ('"sha256"', '"sum"', "checksum.*restore a copy"),
        ('"proof"', '// mine\n"proof"', "not JSON.*restore a copy"),
    ],
)
def test_an_edited_file_is_explained(half_done, old, new, cause):
    half_done.write_text(half_done.read_text().replace(old, new))
    refused(half_done, cause)


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize(
    "number", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL, errno.EPERM, 524]
)
def test_a_file_system_without_locks(half_done, monkeypatch, number):
    monkeypatch.setattr("fcntl.lockf", failing(number))
    with pytest.warns(RuntimeWarning, match="scan.json cannot be locked") as caught:
        assert sh.mobius_sum(1, 10**6 + 1, checkpoint=half_done) == 212
    assert [warning.filename for warning in caught] == [__file__]
    assert position(half_done) == 10**6 + 1
    assert os.listdir(half_done.parent) == [half_done.name]


@pytest.mark.parametrize("number", [errno.EACCES, errno.EAGAIN])
def test_a_held_lock_is_left_to_its_owner(half_done, monkeypatch, number):
    monkeypatch.setattr("fcntl.lockf", failing(number))
    refused(half_done, "in use")
    assert half_done.with_name("scan.json.lock").exists()


def test_a_file_system_that_cannot_sync(path, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(errno.EINVAL))
    assert sh.count_primes(0, 100, checkpoint=path) == 25
    assert position(path) == 100


def test_a_file_in_use(path):
    def intrude(done, total):
        if not attempts:
            thread = threading.Thread(target=lambda: attempts.append(refused(path, "in use")))
            thread.start()
            thread.join()
            code = f"import sympy_helfgott as s; s.mobius_sum(1, 10**6+1, checkpoint={str(path)!r})"
            attempts.append(subprocess.run([sys.executable, "-c", code], capture_output=True))

    attempts = []
    assert sh.mobius_sum(1, 10**6 + 1, checkpoint=path, progress=intrude) == 212
    assert b"ValueError: checkpoint" in attempts[1].stderr
    assert b"in use" in attempts[1].stderr


def test_an_unwritable_path_is_reported_before_any_work(tmp_path):
    with pytest.raises(OSError, match="cannot write the checkpoint"):
        sh.count_primes(0, 10**15, checkpoint=tmp_path / "missing" / "scan.json")
    with pytest.raises(ValueError, match="not a checkpoint"):
        sh.count_primes(0, 10**15, checkpoint=tmp_path)


def test_a_full_disk_keeps_the_last_good_file(half_done, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = half_done.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="cannot write the checkpoint: No space"):
        sh.mobius_sum(1, 10**6 + 1, checkpoint=half_done, progress=stop_at(0))
    assert half_done.read_bytes() == before
    assert os.listdir(half_done.parent) == [half_done.name]


def test_a_refused_job_leaves_no_file(path):
    with pytest.raises(ValueError, match="helfgott"):
        sh.count_primes(10**40, 10**40 + 9, method="helfgott", checkpoint=path)
    assert os.listdir(path.parent) == []


def test_saves_are_spaced(path, monkeypatch):
    saves, write = [], checkpoint._write
    monkeypatch.setattr(checkpoint, "_SAVE_SECONDS", 1000)
    monkeypatch.setattr(checkpoint, "_write", lambda *given: saves.append(write(*given)))
    assert sh.mobius_sum(1, 10**6 + 1, checkpoint=path, max_memory=2**17) == 212
    assert len(saves) == 2


@pytest.mark.parametrize(
    ("call", "answer"),
    [
        ("mertens_scan(1, 10**9 + 1, **options).value", "-222"),  # OEIS A084237
        ("count_primes(0, 10**10, **options)", "455052511"),  # OEIS A006880
    ],
)
def test_killed_at_random_moments(path, call, answer):
    code = f"""
import sympy_helfgott as sh
from sympy_helfgott._engine.scanning import checkpoint
from sympy_helfgott._engine.scanning import sections
checkpoint._SAVE_SECONDS = sections._SECTION_SECONDS = 0  # so that kills also land inside a save
options = dict(checkpoint={str(path)!r}, max_memory=2**24, threads=1)
print(flush=True)
print(sh.{call})
"""
    rng, positions = random.Random(10), []
    for _ in range(6):
        with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as child:
            child.stdout.readline()
            while child.poll() is None and not (path.exists() and position(path) not in positions):
                time.sleep(0.005)
            time.sleep(rng.uniform(0, 0.05))
            child.kill()
        assert child.returncode == -signal.SIGKILL
        positions.append(position(path))
    assert positions == sorted(set(positions))
    last = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert last.stdout.strip() == answer
