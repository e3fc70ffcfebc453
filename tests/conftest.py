import os

import pytest
from oracles import INSTRUCTION_SETS

collect_ignore = ["benchmarks", "checks"]


@pytest.fixture(autouse=True)
def _no_settings_from_outside(monkeypatch):
    for name in list(os.environ):
        if name.startswith("SYMPY_HELFGOTT_"):
            monkeypatch.delenv(name)


@pytest.fixture(params=INSTRUCTION_SETS)
def instruction_set(request, monkeypatch, _no_settings_from_outside):
    monkeypatch.setenv("SYMPY_HELFGOTT_ISA", request.param)
    return request.param
