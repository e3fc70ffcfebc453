"""Builds with scikit-build-core, and does without whatever part of the kernel cannot be built.

The package works without its kernel, so a missing or failing tool must not stop an install.
"""

import os
import shutil
import sys
from contextlib import suppress

from scikit_build_core import build as _build

build_sdist = _build.build_sdist
get_requires_for_build_sdist = _build.get_requires_for_build_sdist

REQUIRE_VARIABLE = "HELFGOTT_REQUIRE_KERNEL"
_PORTABLE_ONLY = {"cmake.define.HELFGOTT_VECTOR_BUILDS": "none"}
_NO_KERNEL = {"wheel.cmake": "false", "wheel.py-api": "py3"}


def get_requires_for_build_wheel(config_settings=None):
    return _requirements(_build.get_requires_for_build_wheel, config_settings)


def get_requires_for_build_editable(config_settings=None):
    return _requirements(_build.get_requires_for_build_editable, config_settings)


def prepare_metadata_for_build_wheel(metadata_directory, config_settings=None):
    return _metadata(_build.prepare_metadata_for_build_wheel, metadata_directory, config_settings)


def prepare_metadata_for_build_editable(metadata_directory, config_settings=None):
    hook = _build.prepare_metadata_for_build_editable
    return _metadata(hook, metadata_directory, config_settings)


def build_wheel(wheel_directory, config_settings=None, metadata_directory=None):
    return _best_build(_build.build_wheel, wheel_directory, config_settings, metadata_directory)


def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    return _best_build(_build.build_editable, wheel_directory, config_settings, metadata_directory)


def _kernel_is_required():
    return os.environ.get(REQUIRE_VARIABLE, "") not in ("", "0")


def _worth_trying():
    """With no compiler, CMake and Ninja need not be fetched, which could itself fail."""
    named = any(map(os.environ.get, ["CXX", "CMAKE_ARGS", "CMAKE_TOOLCHAIN_FILE"]))
    return named or _kernel_is_required() or any(map(shutil.which, ["c++", "g++", "clang++"]))


def _requirements(hook, settings):
    return hook(settings) if _worth_trying() else []


def _metadata(hook, folder, settings):
    with suppress(Exception):  # it looks for CMake; the build will report what is wrong
        return hook(folder, settings)
    return hook(folder, {**(settings or {}), **_NO_KERNEL})


def _best_build(hook, folder, settings, metadata):
    settings = settings or {}
    if _kernel_is_required():
        return hook(folder, settings, metadata)
    cause = "there is no c++, g++ or clang++ on the PATH"
    if _worth_trying():
        try:
            return hook(folder, settings, metadata)
        except (Exception, SystemExit) as error:
            cause = _cause(error)
        with suppress(Exception, SystemExit):  # an old assembler may refuse only the vector code
            wheel = hook(folder, {**settings, **_PORTABLE_ONLY}, metadata)
            _tell("the kernel's vector code was left out", cause, "a few times")
            return wheel
    # The prepared metadata may name a platform, which this wheel does not have.
    wheel = hook(folder, {**settings, **_NO_KERNEL}, None)
    _tell("the compiled kernel was left out", cause, "up to 500 times")
    return wheel


def _cause(error):
    if isinstance(error, SystemExit):  # it has printed its reason
        return "its build failed"
    return f"its build failed ({type(error).__name__}: {error})"


def _tell(what, cause, slower):
    message = (
        f"\nWARNING: sympy-helfgott: {what}, because {cause}. The package works, but {slower} "
        "slower. It needs GCC or Clang and the Python headers; `pip install -v` shows the build.\n"
    )
    print(message, file=sys.stderr, flush=True)
    if not sys.stderr.isatty():  # pip hides the output of a build that succeeds
        with suppress(OSError), open("CONOUT$" if os.name == "nt" else "/dev/tty", "w") as terminal:
            terminal.write(message)
