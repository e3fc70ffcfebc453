"""FLINT is used only when it is the real one, recent enough, and able to write its file."""

import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from sympy_helfgott._backends.contract import flint
from sympy_helfgott._backends.gmpy2.backend import Gmpy2Backend
from sympy_helfgott._backends.gmpy2.splitting import split

P, Q = 10**12 + 39, 10**25 + 13
JOB = f"""
import sympy_helfgott as sh
from sympy_helfgott._backends.contract import primality
assert list(sh.factorint_interval({P * Q}, {P * Q + 1})) == [{{{P}: 1, {Q}: 1}}]
assert not primality.flint_available()
try:
    sh.count_primes(10**100, 10**100 + 300, proof=True)
except ValueError as error:
    print(error)
print(sh.available_backends()["gmpy2"])
"""
OLD = "__version__ = {!r}\ndef fmpz(n): raise SystemExit('it was used')"


@pytest.mark.parametrize(
    ("file", "source", "reason"),
    [
        ("flint/__init__.py", OLD.format("0.7.1"), "python-flint 0.7.1 can hang; install 0.9"),
        ("flint/__init__.py", OLD.format("0.8.0"), "python-flint 0.8.0 can hang"),
        ("flint/__init__.py", "", "flint is not python-flint"),
        ("flint/__init__.py", "__version__ = '2.1'", "flint is not python-flint"),
        ("flint/__init__.py", "raise OSError('no libflint')", "OSError: no libflint"),
        ("flint.py", "import os; os._exit(1)", "flint.py is not python-flint"),
    ],
)
def test_an_unfit_one_is_left_alone(tmp_path, file, source, reason):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text(source)
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    done = subprocess.run(
        [sys.executable, "-c", JOB],
        env={**os.environ, "PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    refusal, description = done.stdout.splitlines()
    assert "install python-flint" in refusal
    assert "FLINT is not used" in description
    assert reason in description


@pytest.fixture
def only_on_path(tmp_path, monkeypatch):
    """A folder that is the whole of sys.path, so that an installed FLINT cannot win."""
    monkeypatch.setattr(sys, "path", [str(tmp_path)])
    monkeypatch.setitem(sys.modules, "flint", None)  # so that the real entry is restored
    del sys.modules["flint"]
    flint._load.cache_clear()
    yield tmp_path
    flint._load.cache_clear()


def test_a_bare_folder_is_not_flint(only_on_path):
    (only_on_path / "flint").mkdir()
    assert not flint.can_prove()
    assert flint.complaint().endswith(f"{only_on_path / 'flint'} is not python-flint")


@pytest.mark.usefixtures("only_on_path")
def test_no_complaint_if_it_is_absent():
    assert (flint.can_prove(), flint.can_split(P * Q), flint.complaint()) == (False, False, None)


@pytest.mark.parametrize("version", ["0.9.0", "0.10.0a1", "1.0"])
def test_later_versions_are_used(only_on_path, version):
    (only_on_path / "flint").mkdir()
    (only_on_path / "flint/__init__.py").write_text(OLD.format(version))
    assert flint.can_prove()


@pytest.mark.parametrize("fault", ["cannot write", "no room"])
def test_without_its_temporary_file_it_only_proves(monkeypatch, tmp_path, fault):
    monkeypatch.setattr(flint, "_load", lambda: lambda n: pytest.fail("FLINT was called"))
    if fault == "no room":
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=4096))
    else:
        monkeypatch.setattr(flint, "_SIEVE_FOLDER", str(tmp_path / "missing"))
    assert flint.can_prove()
    assert split(P * Q, False) == {P: 1, Q: 1}
    assert fault in Gmpy2Backend().description


@pytest.mark.parametrize("primes", [(10**19 + 51, 10**20 + 39), (10**14 + 31, 2**255 - 19)])
def test_hard_numbers_go_to_it(monkeypatch, primes):
    pytest.importorskip("flint")
    found, divisor = [], flint.divisor
    monkeypatch.setattr(flint, "divisor", lambda *args: found.append(divisor(*args)) or found[-1])
    assert split(primes[0] * primes[1], False) == dict.fromkeys(primes, 1)
    assert found[-1] == primes[0]
