"""Use of the processor's cores: Python threads over independent items, each with one BLAS thread.

Threads, unlike processes, are safe inside QGIS on every platform.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from typing import Callable, TypeVar

from ..errors import Cancelled, Message
from .progress import Progress, silent

Item = TypeVar("Item")
Answer = TypeVar("Answer")

MOST_WORKERS = 4  # each holds its own matrices, and beyond a few they queue for Python's lock
REPORT_SECONDS = 0.1

_worker = threading.local()
_blas_lock = threading.Lock()
_blas_limit = ExitStack()
_blas_users = 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread. The limit is the whole process's, so the last run to finish restores it."""
    global _blas_users
    with _blas_lock:
        if not _blas_users:
            _limit_blas()
        _blas_users += 1
    try:
        yield
    finally:
        with _blas_lock:
            _blas_users -= 1
            if not _blas_users:
                _blas_limit.close()


def _limit_blas() -> None:
    import scipy.linalg  # noqa: F401  It may bring a BLAS of its own, and only a loaded one can be limited.

    try:
        from threadpoolctl import threadpool_limits
    except ImportError:  # slower, with the same answers
        return
    _blas_limit.enter_context(threadpool_limits(limits=1, user_api="blas"))


def worker_count() -> int:
    """How many threads `parallel_map` uses at most."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_WORKERS)


def checkpoint(fraction: float = 0.0) -> None:
    """Called by a long function under `parallel_map`: says how far its item is, and stops it after a cancel."""
    report = getattr(_worker, "report", None)
    if report:
        report(fraction)


def parallel_map(
    function: Callable[[Item], Answer],
    items: Iterable[Item],
    progress: Progress = silent,
    stage: str = Message("Computing"),
    *,
    sizes: Sequence[float] | None = None,
    in_turn: bool = False,
) -> list[Answer]:
    """`[function(item) for item in items]` on several threads. `sizes` weigh the items in the fraction done.

    Items that are many small steps had better go `in_turn`: threads would only queue for Python's lock.

    `progress` is called from the calling thread alone, ten times a second. If it or `function` raises, the
    other items stop at their next `checkpoint`, and no thread outlives the call.
    """
    listed = list(items)
    done = [0.0] * len(listed)
    sizes = sizes or [1.0] * len(listed)
    stop = threading.Event()

    def run(index: int) -> Answer:
        def report(fraction: float) -> None:
            if stop.is_set():
                raise Cancelled
            done[index] = max(done[index], fraction)

        _worker.report = report
        report(0.0)
        answer = function(listed[index])
        done[index] = 1.0
        return answer

    progress(0.0, stage)
    with ThreadPoolExecutor(1 if in_turn else worker_count(), thread_name_prefix="leaklocator") as pool:
        try:
            futures = [pool.submit(run, index) for index in range(len(listed))]
            pending = set(futures)
            while pending:
                finished, pending = wait(pending, REPORT_SECONDS, FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                checkpoint()  # if the caller is itself an item
                progress(sum(share * size for share, size in zip(done, sizes)) / sum(sizes), stage)
        finally:
            stop.set()
    return [future.result() for future in futures]
