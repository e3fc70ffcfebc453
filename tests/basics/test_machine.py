"""Limits of control groups, on made-up folders."""

import os

import pytest

import sympy_helfgott as sh
from sympy_helfgott._basics import machine
from sympy_helfgott._engine.request import options

GIB = 2**30
V2 = [("cgroup2", "/", "unified", "rw,nsdelegate")]
V1 = [
    ("cgroup", "/", "set", "rw,cpuset"),
    ("cgroup", "/", "cpu,cpuacct", "rw,cpu,cpuacct"),
    ("cgroup", "/", "memory", "rw,memory"),
]


def forget():
    machine._core_limits.cache_clear()
    machine._memory_limits.cache_clear()


@pytest.fixture
def host(tmp_path, monkeypatch):
    """Lay out a host of 64 cores and 512 GiB, and return its usable cores and GiB."""
    monkeypatch.setattr(machine, "_PROCESS", str(tmp_path))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(os, "sysconf", {"SC_PHYS_PAGES": 512, "SC_PAGE_SIZE": GIB}.get)

    def lay_out(groups, mounts, files):
        lines = ["1 0 8:1 / / rw - ext4 /dev/root rw", "nonsense"]
        for system, root, folder, flags in mounts:
            top = str(tmp_path / folder).replace(" ", r"\040")
            lines.append(f"2 1 0:9 {root} {top} rw shared:4 - {system} none {flags}")
        for name, text in {"cgroup": groups, "mountinfo": "\n".join(lines), **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        forget()
        return machine.cores(), machine.memory() / GIB

    forget()
    yield lay_out
    forget()


def quota(folder, microseconds):
    return {f"{folder}/cpu.cfs_quota_us": microseconds, f"{folder}/cpu.cfs_period_us": 100000}


def test_a_system_without_groups(host):
    assert (machine.cores(), machine.memory()) == (64, 512 * GIB)


@pytest.mark.parametrize(
    ("text", "cores"),
    [
        ("100000 100000", 1),
        ("1000 100000", 1),
        ("125000 50000", 3),
        ("9900000 100000", 64),
        ("max 100000", 64),
        ("5 0", 64),
        ("", 64),
        ("1 2 3", 64),
    ],
)
def test_quotas(host, text, cores):
    assert host("0::/", V2, {"unified/cpu.max": text, "unified/memory.max": "max"}) == (cores, 512)


@pytest.mark.parametrize("tightest", ["", "/job", "/job/step", "/job/step/a:b"])
def test_the_tightest_ancestor_counts_in_version_2(host, tightest):
    files = {"unified/other/cpu.max": "1 1", "unified/other/memory.max": GIB}
    for group in "", "/job", "/job/step", "/job/step/a:b":
        size = 2 if group == tightest else 8
        files |= {f"unified{group}/cpu.max": f"{size} 1", f"unified{group}/memory.max": size * GIB}
    assert host("0::/job/step/a:b", V2, files) == (2, 2)


def test_version_1_beside_an_empty_version_2(host):
    files = quota("cpu,cpuacct/job", 300000) | quota("cpu,cpuacct/job/step", -1)
    files |= quota("cpu,cpuacct/other", 1000)
    files["memory/slurm/memory.limit_in_bytes"] = 4 * GIB
    files["memory/slurm/task/memory.limit_in_bytes"] = 2**63 - 4096
    groups = "4:memory:/slurm/task\n2:cpu,cpuacct:/job/step\n1:cpuset:/other\n0::/"
    assert host(groups, V1 + V2, files) == (3, 4)


def test_a_container_that_sees_only_its_own_groups(host):
    mounts = [("cgroup", "/docker/1", "my groups", "rw,cpu,memory")]
    files = quota("my groups/inner", 100000) | {
        "my groups/memory.limit_in_bytes": 2**63 - 4096,
        "my groups/memory.stat": f"cache 7\nhierarchical_memory_limit {3 * GIB}\nrss 9",
    }
    assert host("1:cpu,memory:/docker/1/inner", mounts, files) == (1, 3)
    assert host("1:cpu,memory:/docker/12", mounts, files) == (64, 512)


def test_a_group_outside_the_mount(host):
    assert host("0::/../other", V2, {"unified/cpu.max": "1 1"}) == (64, 512)


def test_the_limits_reach_the_functions(host, monkeypatch):
    arrays = pytest.importorskip("sympy_helfgott.arrays")
    host("0::/", V2, {"unified/cpu.max": "1 1", "unified/memory.max": 10**6})
    assert options.check({}).threads == 1
    assert options.check({"threads": 5}).threads == 5
    with pytest.raises(MemoryError, match=r"2000000 bytes.*1000000 bytes"):
        arrays.mobius(1, 2 * 10**6 + 1)
    assert sh.mobius_sum(1, 10**7 + 1) == 1037


def test_limits_are_kept_for_a_while_only(host, tmp_path, monkeypatch):
    monkeypatch.setattr(machine.time, "monotonic", lambda: 0.0)
    host("0::/", V2, {"unified/cpu.max": "1 1"})
    (tmp_path / "unified/cpu.max").write_text("4 1")
    assert machine.cores() == 1
    monkeypatch.setattr(machine.time, "monotonic", lambda: 11.0)
    assert machine.cores() == 4
