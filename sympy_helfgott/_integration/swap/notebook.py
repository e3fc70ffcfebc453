"""The extension for IPython and Jupyter."""

from contextlib import ExitStack

from .installation import installed

_loaded = ExitStack()


def load_ipython_extension(shell: object) -> None:
    _loaded.close()
    _loaded.enter_context(installed(functions=True))


def unload_ipython_extension(shell: object) -> None:
    """Return to the state before the extension was loaded."""
    _loaded.close()
