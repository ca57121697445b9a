"""Keeps Great Expectations in a second process, so that it and dbt take their seconds to import side by side."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from lineabase.gates import results
from lineabase.gates.validator import Breach, Gate, import_library
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


class HelperGate:
    """A `Gate` in the helper. `meanwhile` is done here before the first wait for it."""

    def __init__(self, workspace: Workspace, meanwhile: Callable[[], object] = lambda: None) -> None:
        self._root, self._meanwhile = workspace.root, cache(meanwhile)
        self.docs = results.docs_index(workspace.gates)
        self._writing: list[Future[Any]] = []
        others = set(multiprocessing.active_children())
        with _detached():
            self._pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=_start)
            with _deaf_to_ctrl_c():
                # A pool starts its worker with the first call.
                self._pool.submit(os.getpid)
        self._processes = set(multiprocessing.active_children()) - others

    def check(
        self,
        suite_name: str,
        facts: "pd.DataFrame",
        label: str,
        names: "pa.Table | None" = None,
        is_accepted: bool = False,
    ) -> list[Breach]:
        self._meanwhile()
        with _alive():
            self._wait_for_docs()
            call = self._pool.submit(_call, self._root, "check", suite_name, facts, label, names, is_accepted)
            breaches: list[Breach] = call.result()
        return breaches

    def __enter__(self) -> "HelperGate":
        return self

    def __exit__(self, *_: object) -> None:
        """The Data Docs are written while the run goes on. A failure is raised by the next `check`, or by `close`."""
        with suppress(BrokenProcessPool):
            self._writing.append(self._pool.submit(_call, self._root, "write_docs"))

    def close(self) -> None:
        try:
            with _alive():
                self._wait_for_docs()
        finally:
            # It may still be importing what no step came to need.
            for process in self._processes:
                process.kill()
            if sys.version_info < (3, 11, 5):
                # Before that release, a pool whose worker died waits for ever to finish sending it a large call.
                self._pool._call_queue._reader.close()  # type: ignore[attr-defined]
            self._pool.shutdown()

    def _wait_for_docs(self) -> None:
        while self._writing:
            self._writing.pop(0).result()


@contextmanager
def _alive() -> Iterator[None]:
    try:
        yield
    except BrokenProcessPool:
        raise LineabaseError(
            "the gates' process ended early, which says nothing of the data. Nothing was published. "
            "Check free memory, then run again."
        ) from None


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
    """Ctrl-C is for the run, which then closes the helper. A new process inherits the mask."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start() -> None:
    def end_with_the_run() -> None:
        if run := multiprocessing.parent_process():
            run.join()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_the_run, daemon=True).start()
    gc.set_threshold(200_000, 50, 100)
    import_library()


@cache
def _gate(root: Path) -> Gate:
    return Gate(Workspace.open(root))


def _call(root: Path, method: str, *arguments: object) -> Any:
    return getattr(_gate(root), method)(*arguments)
