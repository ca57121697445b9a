"""Keeps Great Expectations in a second process, so that it starts while the first process imports dbt."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lineabase.gates import results
from lineabase.gates.validator import Breach, Gate, import_library
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.processes import Workers

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


class HelperGate:
    """A `Gate` in the helper. `meanwhile` is done here before the first wait for it."""

    keeps_docs = True

    def __init__(self, workspace: Workspace, meanwhile: Callable[[], object] = lambda: None) -> None:
        self._root, self._meanwhile = workspace.root, cache(meanwhile)
        self.docs = results.docs_index(workspace.gates)
        self._writing: list[Future[Any]] = []
        self._pool = Workers(1, import_library)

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

    def add_to_rows(self, cells: dict[int, list[dict[str, Any]]]) -> None:
        with _alive():
            self._pool.submit(_call, self._root, "add_to_rows", cells).result()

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
            self._pool.close()

    def _wait_for_docs(self) -> None:
        while self._writing:
            self._writing.pop(0).result()


@contextmanager
def _alive() -> Iterator[None]:
    try:
        yield
    except BrokenProcessPool:
        raise LineabaseError(
            "the Great Expectations process ended early. This does not mean that the data is wrong. Nothing was "
            "published. Check free memory, then run again."
        ) from None


@cache
def _gate(root: Path) -> Gate:
    return Gate(Workspace.open(root))


def _call(root: Path, method: str, *arguments: object) -> Any:
    return getattr(_gate(root), method)(*arguments)
