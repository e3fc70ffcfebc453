import os

import pytest

from sympy_helfgott import _kernel

collect_ignore = ["benchmarks", "checks"]


def pytest_generate_tests(metafunc):
    if "instruction_set" in metafunc.fixturenames:
        metafunc.parametrize("instruction_set", _kernel.instruction_sets(), indirect=True)


@pytest.fixture(autouse=True)
def _no_settings_from_outside(monkeypatch):
    for name in list(os.environ):
        if name.startswith("SYMPY_HELFGOTT_"):
            monkeypatch.delenv(name)


@pytest.fixture
def instruction_set(request, monkeypatch, _no_settings_from_outside):
    monkeypatch.setenv("SYMPY_HELFGOTT_ISA", request.param)
    return request.param
