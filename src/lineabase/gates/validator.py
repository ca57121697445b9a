"""Judges a DataFrame with a suite, through a Great Expectations checkpoint, and keeps the result."""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from lineabase.gates import results
from lineabase.gates.results import AS_TIME
from lineabase.workspace import Workspace
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.own_suites import OwnSuite, own_suites

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

# Rows come back as positions. Great Expectations names them a cell at a time, too slowly for a feed that is all bad.
RESULT_FORMAT = {"result_format": "COMPLETE", "return_unexpected_index_query": False, "exclude_unexpected_values": True}
DATE = r"\d{4}-\d\d-\d\d"


@dataclass(frozen=True)
class Breach:
    """An expectation that was not met, with the positions of the rows that broke it.

    One with a `meta.reason` sets those rows aside. Any other stops the run, unless it is a warning.
    """

    meta: dict[str, Any]
    rows: list[int]
    rule: str = ""
    observed: object = None
    is_warning: bool = False


class Gate:
    keeps_docs = True

    def __init__(self, workspace: Workspace) -> None:
        self._gx, self._folder = import_library(), workspace.gates
        self.docs = results.docs_index(workspace.gates)
        from great_expectations.data_context.types import base

        from lineabase.gates import data_docs

        results.drop_cut(self._folder)
        config = base.DataContextConfig(
            store_backend_defaults=base.InMemoryStoreBackendDefaults(),
            analytics_enabled=False,
            progress_bars=base.ProgressBarsConfig(globally=False),
        )
        # A checkpoint's whole result stays in memory. What is kept on disk names its first rows instead.
        config.stores[results.STORE] = results.store_config(self._folder)
        config.data_docs_sites = {"gates": data_docs.site_config(self._folder)}
        self._context = self._gx.get_context(project_config=config, mode="ephemeral")
        self._source = self._context.data_sources.add_pandas("lineabase")
        self._own = {suite.name: suite for suite in own_suites(workspace)}
        self._checkpoints = {name: self._own_checkpoint(suite) for name, suite in self._own.items()}
        self._new_results: list[Any] = []

    def check(
        self,
        suite_name: str,
        facts: "pd.DataFrame",
        label: str,
        names: "pa.Table | None" = None,
        is_accepted: bool = False,
    ) -> list[Breach]:
        """The breaches, in the order of their `meta.rank`. `names` has a row for each of `facts`, to show it by."""
        if suite_name not in self._checkpoints:
            suite = json.loads((bundled("expectations") / f"{suite_name}.json").read_text(encoding="utf-8"))
            self._checkpoints[suite_name] = self._checkpoint(suite, _bundled_file(suite_name))
        if suite_name == "format":
            facts = with_value_count(facts)
        facts = _with_times(facts, self._checkpoints[suite_name].validation_definitions[0].suite)
        # Given no time, Great Expectations reads one out of the label, and some build ids look like a date.
        run = self._gx.RunIdentifier(run_name=label, run_time=datetime.now(UTC))
        ((key, result),) = self._checkpoints[suite_name].run({"dataframe": facts}, run_id=run).run_results.items()
        self._context.validation_results_store.remove_key(key)

        outcomes = sorted(result.results, key=lambda outcome: outcome.expectation_config.meta["rank"])
        own, breaches = self._own.get(suite_name), []
        for outcome in outcomes:
            config, rows = outcome.expectation_config, outcome.result.get("unexpected_index_list", [])
            rule = results.rule_in_words(config.to_json_dict())
            if fault := _exception_in(outcome.exception_info):
                file = own.file if own else _bundled_file(suite_name)
                raise LineabaseError(
                    f"the {own.table if own else suite_name} gate itself failed, which does not mean that the data is "
                    f"wrong: {fault}\nCheck {file}, expectation {config.meta['number']}, then run again."
                )
            if rows if config.meta.get("reason") else not outcome.success:
                is_warning = config.severity != "critical"
                breaches.append(Breach(config.meta, rows, rule, outcome.result.get("observed_value"), is_warning))

        results.name_rows(outcomes, facts, names)
        result.meta |= {"rows": len(facts), "is_accepted": is_accepted, "file": own.file if own else None}
        self._context.stores[results.STORE].set(key, result)
        self._new_results.append(key)
        self._latest = key, result
        return breaches

    def add_to_rows(self, cells: dict[int, list[dict[str, Any]]]) -> None:
        """Gives a column and a value to each row that the latest check named, by its expectation's `meta.number`."""
        key, result = self._latest
        for outcome in result.results:
            if more := cells.get(outcome.expectation_config.meta["number"]):
                rows = outcome.result["partial_unexpected_index_list"]
                rows[:] = [row | added for row, added in zip(rows, more, strict=True)]
                outcome.result["unexpected_index_column_names"] += ["column", "value"]
        self._context.stores[results.STORE].set(key, result)

    def write_docs(self) -> None:
        results.drop_old(self._folder)
        suites = {key.expectation_suite_identifier for key in self._new_results}
        self._context.build_data_docs(resource_identifiers=[*suites, *self._new_results])
        self._new_results.clear()

    def _checkpoint(self, document: dict[str, Any], file: str) -> Any:
        gx, context, name = self._gx, self._context, document["name"]
        # One by one, since a suite leaves out an expectation that it does not know, and only logs it.
        expectations = [_expectation(given, number, file) for number, given in enumerate(document["expectations"], 1)]
        suite = gx.ExpectationSuite(name, expectations, notes=document.get("notes"), meta=document.get("meta"))
        suite = context.suites.add(suite)
        batch = self._source.add_dataframe_asset(name).add_batch_definition_whole_dataframe(name)
        validation = context.validation_definitions.add(gx.ValidationDefinition(name=name, data=batch, suite=suite))
        checkpoint = gx.Checkpoint(name=name, validation_definitions=[validation], result_format=RESULT_FORMAT)
        return context.checkpoints.add(checkpoint)

    def _own_checkpoint(self, own: OwnSuite) -> Any:
        document = json.loads(own.text)
        for expectation in document["expectations"]:
            meta = expectation["meta"] = expectation.get("meta") or {}
            # Its first reason is the first in the file.
            meta.pop("rank", None)
            if meta.get("reason"):
                meta["reason"] = f"own_{meta['reason']}"
        return self._checkpoint({**document, "name": own.name, "meta": {"file": own.file}}, own.file)


def _bundled_file(suite_name: str) -> str:
    return str(bundled("expectations") / f"{suite_name}.json")


def _expectation(given: dict[str, Any], number: int, file: str) -> Any:
    from great_expectations.exceptions.exceptions import GreatExpectationsError
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

    # Results come back in no set order. An id is another project's, and a result format could hide the rows.
    meta = {"rank": number, **given.get("meta", {}), "number": number}
    try:
        kwargs = {name: value for name, value in given.get("kwargs", {}).items() if name != "result_format"}
        if bounds := [name for name in ("min_value", "max_value") if re.match(DATE, str(kwargs.get(name)))]:
            kwargs |= {name: datetime.fromisoformat(kwargs[name]) for name in bounds}
            kwargs["column"] = kwargs.get("column", "") + AS_TIME
        return ExpectationConfiguration(**given | {"kwargs": kwargs, "meta": meta, "id": None}).to_domain_obj()
    except (GreatExpectationsError, ValueError, TypeError, AttributeError) as error:
        cause = re.sub(r" \(type=[^)]*\)", "", str(error)).replace("\n  ", ": ").replace("\n", "; ")
        raise UsageError(f"{file}, expectation {number}, is not valid in Great Expectations: {cause}") from None


def _with_times(facts: "pd.DataFrame", suite: Any) -> "pd.DataFrame":
    """A column that holds no dates gets no copy, and its expectation then fails for the lack of it."""
    import pandas as pd

    for column in {getattr(expectation, "column", "") for expectation in suite.expectations}:
        if column.endswith(AS_TIME):
            with suppress(KeyError, ValueError):
                times = pd.to_datetime(facts[column.removesuffix(AS_TIME)], format="ISO8601")
                facts = facts.assign(**{column: times})
    return facts


def with_value_count(facts: "pd.DataFrame") -> "pd.DataFrame":
    """The reader keeps how far a line's count is off. The procedure speaks of the count itself, for a register."""
    if "values_off" not in facts:
        return facts
    is_register = facts["is_register"].eq(True) if "is_register" in facts else True
    return facts.assign(is_register=is_register, value_count=facts["values_off"] + 24 + is_register)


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
    """Great Expectations imports every backend that is installed, which costs seconds; the gates need only pandas.

    Under `python -c`, PySpark even takes that import for its own doctests, and ends the process with status 0.
    """
    loaded = {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] == package}
    sys.modules[package] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[package]
        sys.modules.update(loaded)


def _exception_in(info: Any) -> str | None:
    """Great Expectations reports a metric's exception under the metric's name, and any other at the top."""
    for entry in [info, *(info or {}).values()]:
        if hasattr(entry, "get") and entry.get("raised_exception"):
            return str(entry.get("exception_message"))
    return None
