"""An ordered map over this process, local processes or a Dask cluster."""

import contextlib
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from multiprocessing import resource_tracker
from typing import Any, TypeVar

from gbcd_hls.errors import InputError, ToolError
from gbcd_hls.limits import check_integer

Item = TypeVar("Item")
Result = TypeVar("Result")

_TASKS_PER_WORKER = 3  # in flight: enough to hide a slow task, few enough that stopping early wastes little
_CONNECT_SECONDS = 10
# The workers already fill the cores.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Workers:
    """This process alone. `open_workers` gives the other kinds."""

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Generator[Result, None, None]:
        """Yield `function(item)` in the order of the items, whichever finishes first.

        Items are taken only a little ahead of the results, so they may be endless or depend on earlier results.
        A task may run twice, when its worker dies, but its result is yielded once.
        """
        from threadpoolctl import threadpool_limits

        with threadpool_limits(1):
            yield from map(function, items)


class _Pool(Workers):
    def __init__(self, submit: Callable[..., Any], size: Callable[[], int], failures: tuple[type, ...]) -> None:
        self._submit, self._size, self._failures = submit, size, failures

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Generator[Result, None, None]:
        pending: deque[Any] = deque()
        try:
            for item in items:
                pending.append(self._submit(function, item))
                while len(pending) >= _TASKS_PER_WORKER * self._size():
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except Exception as error:
            if not isinstance(error, self._failures):
                raise
            raise ToolError(
                f"the workers were lost ({type(error).__name__}). Check that they have enough memory and that a "
                "cluster is still up, then run the same command again"
            ) from error


@contextlib.contextmanager
def open_workers(count: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """`count` local processes, by default one a core, or the workers of the Dask scheduler at an address."""
    if scheduler is not None:
        if count is not None:
            raise InputError("give --workers or --scheduler, not both: a cluster has its own number of workers")
        with _cluster(scheduler) as workers:
            yield workers
    elif count is not None and check_integer("workers", count, 1) == 1:
        yield Workers()
    else:
        with _processes(count) as workers:
            yield workers


@contextlib.contextmanager
def _processes(count: int | None) -> Iterator[Workers]:
    # Unlike the standard library's pool, loky neither forks a threaded process nor runs the user's script again.
    import loky

    size = count or loky.cpu_count()
    executor = loky.ProcessPoolExecutor(size, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD)

    def submit(*call: Any) -> Any:
        with _interrupt_held():
            return executor.submit(*call)

    try:
        yield _Pool(submit, lambda: size, (BrokenExecutor,))
    finally:
        executor.shutdown(kill_workers=True)


@contextlib.contextmanager
def _interrupt_held() -> Iterator[None]:
    """A process that starts meanwhile inherits this, so Ctrl-C cannot reach it before `_follow_parent` has run."""
    if not hasattr(signal, "pthread_sigmask") or threading.current_thread() is not threading.main_thread():
        yield
        return
    resource_tracker.ensure_running()  # starting it would lift the mask
    held: list[int] = []  # another thread may still take the signal, and its handler would then run in this one
    handler = signal.signal(signal.SIGINT, lambda number, _frame: held.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
        if held:
            signal.raise_signal(signal.SIGINT)


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError as error:
        raise ToolError("--scheduler needs Dask. Install the extra `cluster`: pip install '.[cluster]'") from error
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ToolError(
            f"cannot reach a Dask scheduler at '{address}': {error}. Start one with `dask scheduler`, and give its "
            "address as tcp://HOST:PORT"
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError as error:
            raise ToolError(
                f"the Dask scheduler at {address} has no workers. Start some with `dask worker {address}`"
            ) from error
        yield _Pool(
            lambda function, item: client.submit(_Sealed(function, item), pure=False),
            lambda: max(1, sum(client.nthreads().values())),  # asked again and again, for workers come and go
            (distributed.KilledWorker, CancelledError, distributed.comm.CommClosedError),
        )


class _Sealed:
    """A call that Dask cannot look into. It would take tuples and lists among plain arguments for task graphs."""

    def __init__(self, function: Callable[[Any], Any], item: object) -> None:
        self._function, self._item = function, item

    def __call__(self) -> Any:
        return self._function(self._item)
