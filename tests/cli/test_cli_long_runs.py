"""--checkpoint and --scheduler."""

import socket
import subprocess
import sys
import time

import pytest

from sympy_helfgott._cli import cluster
from sympy_helfgott._cli.main import main

# OEIS A006880, A084237 and A090410
SCANS = [
    ("count 1 1e6+1", "78498"),
    ("mobius 1 1e6+1 --sum", "212"),
    ("liouville 1 1e6+1 --sum", "-530"),
    ("mertens 1 1e6+1", "value: 212"),
    ("mertens 1 1e6+1 --liouville", "value: -530"),
]


@pytest.mark.parametrize(("line", "answer"), SCANS)
def test_a_checkpoint_serves_its_own_job_only(tmp_path, capfd, line, answer):
    path = tmp_path / "run.json"
    for _ in range(2):
        assert main([*line.split(), "--checkpoint", str(path)]) == 0
        assert capfd.readouterr().out.splitlines()[0] == answer
    saved = path.read_bytes()
    assert main([*line.replace("1e6", "5e5").split(), "--checkpoint", str(path)]) == 2
    assert "run.json" in capfd.readouterr().err
    assert path.read_bytes() == saved


def test_scans_run_on_a_cluster(capfd):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as local:
        for line, answer in SCANS:
            before = local.scheduler.n_tasks
            assert main([*line.split(), "--scheduler", local.scheduler_address]) == 0
            assert capfd.readouterr().out.splitlines()[0] == answer
            assert local.scheduler.n_tasks > before


@pytest.mark.slow
def test_a_scan_waits_for_workers_and_reports_a_lost_scheduler():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=0, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as local:
        line = f"-m sympy_helfgott count 0 1e13 --scheduler {local.scheduler_address}"
        with subprocess.Popen([sys.executable, *line.split()], stderr=subprocess.PIPE) as process:
            try:
                assert b"waiting for a worker" in process.stderr.readline()
                local.scale(1)
                while local.scheduler.n_tasks < 4 and process.poll() is None:
                    time.sleep(0.1)
                local.close()
                errors = process.communicate(timeout=60)[1]
            finally:
                process.kill()
    assert process.returncode == 1
    assert errors.endswith(b"stopped before the end\n")


def test_a_silent_scheduler_is_reported(capfd, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert main(["count", "0", "100", "--scheduler", address]) == 1
    assert f"no Dask scheduler answers at {address}" in capfd.readouterr().err
