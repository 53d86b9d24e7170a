"""The same tasks on a Dask cluster."""

import logging
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from typing import Any

from seisviewer._version import __version__
from seisviewer.batch.pool import Pool
from seisviewer.model.errors import SeisViewerError, cause_of

CONNECT_S = 15.0
# A cluster that grows on demand has no workers until it has tasks.
_MIN_WORKERS = 2


@contextmanager
def cluster_pool(work: Callable[[Any], Any], address: str) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise SeisViewerError("--scheduler needs Dask: pip install 'seisviewer[cluster]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SeisViewerError(f"{address}: no Dask scheduler answers there ({cause_of(error)})") from error
    with client:
        # As bytes, so that Dask neither looks inside the tasks nor needs this package on its scheduler.
        executor, pickled_work = client.get_executor(pure=False), pickle.dumps(work)

        # Local, so that it travels by value and can say what a worker lacks.
        def run(version: str, work: bytes, task: bytes) -> Any:
            from seisviewer._version import __version__ as installed

            if installed != version:
                raise ImportError(f"one has {installed}")
            return pickle.loads(work)(pickle.loads(task))

        def submit(task: Any) -> Future[Any]:
            return executor.submit(run, __version__, pickled_work, pickle.dumps(task))

        try:
            yield Pool(submit, max(sum(client.nthreads().values()), _MIN_WORKERS))
        except ImportError as error:
            raise SeisViewerError(f"{address}: each worker needs SeisViewer {__version__}: {error}") from error
        except (KilledWorker, CancelledError) as error:
            raise SeisViewerError(f"{address}: the cluster lost a task: {cause_of(error)}") from error
