"""Third-party backends through their entry points: sound, broken, and the one in the manual."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import sympy
from fake_backends import on_path, registered, write_package

import sympy_helfgott as helfgott
from sympy_helfgott._cli.main import main

GROUP = "[sympy_helfgott.backends]\n"
SOUND = GROUP + "sound = fake_backends:ByTrial\n"
PAGE = Path(__file__).parents[2] / "docs" / "backends.md"


def primes_below_ten(**options):
    return list(helfgott.primerange_interval(1, 10, **options))


def assert_the_others_work():
    for backend in (None, "gmpy2", "sympy", "sound"):
        assert primes_below_ten(backend=backend) == [2, 3, 5, 7]
    assert helfgott.available_backends()["sound"].startswith("Trial division")


def test_everything_is_derived_from_factors(tmp_path):
    numbers = range(1, 200)
    with registered(tmp_path), helfgott.use_backend("bytrial"):
        assert helfgott.plan("primes", 1, 200).backend == "bytrial"
        assert helfgott.count_primes(-5, 200) == 46
        assert list(helfgott.mobius_range(0, 200)) == list(map(sympy.mobius, numbers))
        assert list(helfgott.totient_range(1, 200)) == list(map(sympy.totient, numbers))
        assert list(helfgott.factorint_interval(-9, 9)) == list(map(sympy.factorint, range(-9, 9)))


def test_a_named_backend_is_binding(tmp_path, monkeypatch):
    with registered(tmp_path):
        assert primes_below_ten(backend="noprimes") == []
        with pytest.raises(ValueError, match="cannot give mobius"):
            helfgott.mobius_range(1, 10, backend="onlyprimes")
        monkeypatch.setenv("SYMPY_HELFGOTT_BACKEND", "noprimes")
        assert primes_below_ten() == []
        assert 10**18 + 3 not in helfgott.Sieve()


def test_a_plugin_is_imported_only_when_named(tmp_path):
    write_package(tmp_path, "lazy", GROUP + "lazy = lazy_plugin:ByTrial\n")
    (tmp_path / "lazy_plugin.py").write_text("from fake_backends import ByTrial\n")
    with on_path(tmp_path):
        assert helfgott.count_primes(1, 10**5) == 9592
        with pytest.raises(ValueError, match=r"unknown backend 'lasy'.*lazy"):
            primes_below_ten(backend="lasy")
        assert "lazy_plugin" not in sys.modules
        assert primes_below_ten(backend="lazy") == [2, 3, 5, 7]
        assert sys.modules.pop("lazy_plugin")


@pytest.mark.parametrize(
    ("target", "source", "cause"),
    [
        ("absent_module:B", "", "No module named 'absent_module'"),
        ("broken:Absent", "", "no attribute 'Absent'"),
        ("broken:B", "raise OSError('no GPU')", "OSError: no GPU"),
        ("broken:B", "raise SystemExit('no licence')", "no licence"),
        ("broken:B", "def (", "SyntaxError"),
        ("broken:B", "class B:\n    def __init__(self, device): pass", "device"),
        ("broken:B", "class B: pass", "none of primes, factors and mobius"),
        ("broken:B", "B = 3", "not callable"),
        ("broken", "", "module:class"),
        ("not a target!", "", "not a target!"),
    ],
)
def test_a_broken_plugin_says_why_and_stops_nothing(tmp_path, capfd, target, source, cause):
    write_package(tmp_path, "broken", f"{GROUP}broken = {target}\n")
    write_package(tmp_path, "sound", SOUND)
    (tmp_path / "broken.py").write_text(source)
    with on_path(tmp_path):
        try:
            assert_the_others_work()
            with pytest.raises(ValueError, match=f"'broken' is unavailable: .*{cause}"):
                primes_below_ten(backend="broken")
            assert main(["backends"]) == 0
            assert re.search(f"broken.*unavailable: .*{cause}", capfd.readouterr().out)
        finally:
            sys.modules.pop("broken", None)


@pytest.mark.parametrize(
    "metadata",
    [
        "no section = here\n",
        "[console_scripts]\nx = a:b\nx = a:c\n",
        "[console_scripts]\n[console_scripts]\n",
        "[console_scripts]\njust words\n",
        GROUP + "odd = 100%\n",
        b"\xff\xfe\x00[",
    ],
)
@pytest.mark.parametrize("neighbour", ["aaa", "zzz"])
def test_a_neighbours_malformed_metadata_stops_nothing(tmp_path, neighbour, metadata):
    write_package(tmp_path, neighbour, metadata)
    write_package(tmp_path, "sound", SOUND)
    with on_path(tmp_path):
        assert_the_others_work()


def test_a_damaged_archive_on_the_path_stops_nothing(tmp_path):
    with zipfile.ZipFile(tmp_path / "bad.zip", "w") as archive:
        archive.writestr("bad-1.0.dist-info/entry_points.txt", b"\xff[")
    write_package(tmp_path, "sound", SOUND)
    with on_path(tmp_path), on_path(tmp_path / "bad.zip"):
        assert_the_others_work()


def test_a_plugin_cannot_take_a_built_in_name(tmp_path):
    write_package(tmp_path, "thief", GROUP + "gmpy2 = fake_backends:NoPrimes\n")
    with on_path(tmp_path):
        assert primes_below_ten(backend="gmpy2") == [2, 3, 5, 7]


@pytest.mark.slow
def test_the_manuals_example_installs_and_works(tmp_path):
    page = PAGE.read_text(encoding="utf-8")
    files = dict(re.findall(r"^`([\w.]+)`:\n\n```\w+\n(.*?)^```", page, re.DOTALL | re.MULTILINE))
    assert sorted(files) == ["gmp_backend.py", "pyproject.toml"]
    project, site = tmp_path / "project", tmp_path / "site"
    project.mkdir()
    for name, text in files.items():
        (project / name).write_text(text, encoding="utf-8")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", site]
    subprocess.run([*pip, project], check=True)

    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    session = re.findall(r"^\$ sympy-helfgott (.*gmp.*)\n((?:[^$`].*\n)+)", page, re.MULTILINE)
    assert len(session) == 3
    for command, shown in session:
        output = subprocess.check_output(
            [sys.executable, "-m", "sympy_helfgott", *command.split()],
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": path},
            text=True,
        )
        assert output == shown
