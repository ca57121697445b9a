"""Runs a suite on a DataFrame, and keeps the Data Docs."""

import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from lineabase.workspace import Workspace
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.errors import LineabaseError

if TYPE_CHECKING:
    import pandas as pd

KEPT_RESULTS = 30


@dataclass(frozen=True)
class Breach:
    """An expectation that was not met, with the positions of the rows that broke it."""

    meta: dict[str, Any]
    rows: list[int]


class Gate:
    def __init__(self, workspace: Workspace) -> None:
        gx = import_library()
        from great_expectations.data_context.types import base

        _drop_cut_results(workspace)
        self._gx, self._folder, self._new_results = gx, workspace.gates, list[Any]()
        self._checks, self._batches = 0, dict[str, Any]()
        config = base.DataContextConfig(
            store_backend_defaults=base.InMemoryStoreBackendDefaults(),
            analytics_enabled=False,
            progress_bars=base.ProgressBarsConfig(globally=False),
        )
        config.stores["validation_results_store"]["store_backend"] = self._backend("results")
        config.data_docs_sites = {
            "gates": {
                "class_name": "SiteBuilder",
                "show_how_to_buttons": False,
                "store_backend": self._backend("data_docs"),
                "site_index_builder": {"class_name": "DefaultSiteIndexBuilder"},
            }
        }
        self._context = gx.get_context(project_config=config, mode="ephemeral")
        self._source = self._context.data_sources.add_pandas("lineabase")
        self._suites = {
            path.stem: self._context.suites.add(gx.ExpectationSuite(**json.loads(path.read_text(encoding="utf-8"))))
            for path in sorted(bundled("expectations").glob("*.json"))
        }

    def _backend(self, name: str) -> dict[str, str]:
        return {"class_name": "TupleFilesystemStoreBackend", "base_directory": str(self._folder / name)}

    def check(self, suite_name: str, facts: "pd.DataFrame", label: str) -> list[Breach]:
        """The breaches, in the order of their `meta.rank`."""
        from great_expectations.data_context.types.resource_identifiers import (
            ExpectationSuiteIdentifier,
            ValidationResultIdentifier,
        )

        if suite_name not in self._batches:
            asset = self._source.add_dataframe_asset(suite_name)
            self._batches[suite_name] = asset.add_batch_definition_whole_dataframe(suite_name)
        self._checks += 1
        result = (
            self._batches[suite_name]
            .get_batch({"dataframe": facts})
            .validate(
                self._suites[suite_name],
                result_format={"result_format": "COMPLETE", "return_unexpected_index_query": False},
            )
        )
        breaches = []
        for outcome in result.results:
            if fault := _exception_in(outcome.exception_info):
                raise LineabaseError(
                    f"the {suite_name} gate itself failed, which says nothing of the data: {fault}\n"
                    f"Check expectations/{suite_name}.json, then run again."
                )
            if not outcome.success and outcome.expectation_config:
                breaches.append(
                    Breach(outcome.expectation_config.meta, outcome.result.get("unexpected_index_list", []))
                )
            for bulky in ("unexpected_index_list", "unexpected_list"):
                outcome.result.pop(bulky, None)

        run = self._gx.RunIdentifier(run_name=label)
        result.meta["run_id"] = run
        key = ValidationResultIdentifier(ExpectationSuiteIdentifier(suite_name), run, f"{suite_name}-{self._checks}")
        self._context.validation_results_store.set(key, result)
        self._new_results.append(key)
        return sorted(breaches, key=lambda breach: breach.meta.get("rank", 0))

    def write_docs(self) -> None:
        from great_expectations.data_context.types.resource_identifiers import ExpectationSuiteIdentifier

        runs = sorted(self._folder.glob("results/*/*"), key=lambda run: run.stat().st_mtime)
        for run in runs[:-KEPT_RESULTS]:
            shutil.rmtree(run)
        suites = {ExpectationSuiteIdentifier(key.expectation_suite_identifier.name) for key in self._new_results}
        self._context.build_data_docs(resource_identifiers=[*suites, *self._new_results])
        self._new_results.clear()


@contextmanager
def open_gate(workspace: Workspace) -> Iterator[Gate]:
    """A gate whose results reach the Data Docs, whether or not it stops the run."""
    gate = Gate(workspace)
    try:
        yield gate
    finally:
        gate.write_docs()


def import_library() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    with _hidden("pyspark"):
        import great_expectations
    return great_expectations


@contextmanager
def _hidden(package: str) -> Iterator[None]:
    """Great Expectations imports every backend that is installed, which costs seconds; the gates need only pandas."""
    if package in sys.modules:
        yield
        return
    sys.modules[package] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[package]


def _drop_cut_results(workspace: Workspace) -> None:
    """A crash may have cut a result short, and the Data Docs cannot be built over one."""
    for result in workspace.gates.glob("results/**/*.json"):
        try:
            json.loads(result.read_bytes())
        except ValueError:
            result.unlink()


def _exception_in(info: Any) -> str | None:
    """Great Expectations reports a metric's exception under the metric's name, and any other at the top."""
    for entry in [info, *(info or {}).values()]:
        if hasattr(entry, "get") and entry.get("raised_exception"):
            return str(entry.get("exception_message"))
    return None
