"""The lines that follow the list of ``backends``, for a bug report."""

import platform
from importlib.metadata import PackageNotFoundError, version

from .. import __version__
from .._backends.native.health import kernel_report

_PACKAGES = ("sympy", "gmpy2", "python-flint", "numpy")


def report() -> str:
    facts = {
        **kernel_report(),
        "system": platform.platform(),
        "python": f"{platform.python_implementation()} {platform.python_version()}",
        "packages": ", ".join([f"sympy-helfgott {__version__}", *map(_installed, _PACKAGES)]),
    }
    return "".join(f"  {name}: {fact}\n" for name, fact in facts.items())


def _installed(package: str) -> str:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return f"no {package}"
    except Exception:  # malformed metadata must not stop the report
        return f"{package} of unknown version"
