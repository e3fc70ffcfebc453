"""Connect to a Dask scheduler."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from importlib import import_module

from .parser import tell

_CONNECT_SECONDS = 10


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Yield an executor that runs on the workers of the scheduler at ``address``."""
    try:
        distributed = import_module("distributed")
    except ImportError as error:
        raise ImportError(
            f'--scheduler needs Dask ({error}); run: pip install "dask[distributed]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except OSError as error:
        raise ConnectionError(f"no Dask scheduler answers at {address}: {error}") from None
    except ValueError as error:
        raise ValueError(
            f"--scheduler takes an address such as tcp://HOST:8786, not {address!r}: {error}"
        ) from None
    with client:
        if not client.nthreads():
            tell(f"waiting for a worker to join {address}")
            client.wait_for_workers(1)
        try:
            yield client.get_executor(pure=False)
        except CancelledError:
            raise ConnectionError(f"the scheduler at {address} stopped before the end") from None
        except distributed.KilledWorker as error:
            raise ConnectionError(f"the workers at {address} keep dying: {error}") from None
