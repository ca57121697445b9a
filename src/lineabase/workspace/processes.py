"""Worker processes that serve a run: they leave Ctrl-C to it, and end when it does."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from types import ModuleType

# Some containers have no semaphores.
CANNOT_START = (OSError, NotImplementedError)


class Workers(ProcessPoolExecutor):
    """Starts `count` processes at once. Each calls `prepare` first."""

    def __init__(self, count: int, prepare: Callable[[], object]) -> None:
        if multiprocessing.current_process().daemon:
            raise NotImplementedError("a scheduler's daemonic worker may start no process")
        others = set(multiprocessing.active_children())
        with _detached():
            super().__init__(count, multiprocessing.get_context("spawn"), initializer=_start, initargs=(prepare,))
            with _deaf_to_ctrl_c():
                # A pool starts a worker with each of its first calls.
                for _ in range(count):
                    self.submit(os.getpid)
        self.processes = set(multiprocessing.active_children()) - others

    def close(self) -> None:
        """Waits for no work in hand."""
        for process in self.processes:
            process.kill()
        if sys.version_info < (3, 11, 5):
            # Before that release, a pool whose worker died waits for ever to finish sending it a large call.
            self._call_queue._reader.close()  # type: ignore[attr-defined]
        self.shutdown()


@contextmanager
def _detached() -> Iterator[None]:
    """What starts within does not run the caller's script again, import from its folder, or speak if it is killed."""
    main, environment = sys.modules["__main__"], {"PYTHONSAFEPATH": "1", "PYTHONWARNINGS": "ignore:resource_tracker"}
    before = {name: os.environ[name] for name in environment if name in os.environ}
    sys.modules["__main__"] = ModuleType("__main__")
    os.environ.update(environment)
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        for name in environment:
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Ctrl-C is for the run, which then closes its workers. A new process inherits the mask."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start(prepare: Callable[[], object]) -> None:
    def end_with_the_run() -> None:
        if run := multiprocessing.parent_process():
            run.join()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_the_run, daemon=True).start()
    gc.set_threshold(200_000, 50, 100)
    prepare()
