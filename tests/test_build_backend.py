"""The order in which the build gives up parts of the kernel. checks/installs.py has real tools."""

import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

SOURCE = Path(__file__).parents[1] / "tools" / "build_backend.py"


@pytest.fixture
def build(monkeypatch):
    """Build where the attempts end as given. Return the wheel, their settings and the warnings."""

    def build(*outcomes):
        hooks, told = Mock(build_wheel=Mock(side_effect=outcomes)), []
        monkeypatch.setitem(sys.modules, "scikit_build_core", SimpleNamespace(build=hooks))
        build_wheel = runpy.run_path(str(SOURCE))["build_wheel"]
        build_wheel.__globals__["_tell"] = lambda *message: told.append(message[0])
        wheel = build_wheel("folder", {"own": "setting"})
        return wheel, [call.args[1] for call in hooks.build_wheel.call_args_list], told

    monkeypatch.setenv("CXX", "c++")
    monkeypatch.delenv("HELFGOTT_REQUIRE_KERNEL", raising=False)
    return build


def test_a_build_that_works_is_left_alone(build):
    assert build("whole") == ("whole", [{"own": "setting"}], [])


def test_the_vector_code_goes_first(build):
    wheel, settings, told = build(RuntimeError(), "portable")
    assert settings[1] == {"own": "setting", "cmake.define.HELFGOTT_VECTOR_BUILDS": "none"}
    assert (wheel, told) == ("portable", ["the kernel's vector code was left out"])


def test_then_the_kernel(build):
    wheel, settings, told = build(SystemExit(1), SystemExit(1), "pure")
    assert settings[2]["wheel.cmake"] == "false"
    assert (wheel, told) == ("pure", ["the compiled kernel was left out"])


def test_ctrl_c_stops_the_install(build):
    with pytest.raises(KeyboardInterrupt):
        build(KeyboardInterrupt(), "portable")


def test_a_required_kernel_is_never_left_out(build, monkeypatch):
    monkeypatch.setenv("HELFGOTT_REQUIRE_KERNEL", "1")
    with pytest.raises(RuntimeError):
        build(RuntimeError(), "portable")
