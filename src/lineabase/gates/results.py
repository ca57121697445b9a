"""The validation results that a workspace keeps: gates/results/SUITE/RUN/TIME/BATCH.json."""

import json
import math
import shutil
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

STORE = "kept_results"
# The results of this many runs are kept.
KEPT_RESULTS = 30
NAMED_ROWS = 100
# Dates are judged as text, as a suite writes them in sets and conditions. But Great Expectations parses a bound, so an
# expectation with one is given a copy of its column under this suffix.
AS_TIME = " as a time"


def docs_index(gates: Path) -> Path:
    return gates / "data_docs" / "index.html"


def store_config(gates: Path) -> dict[str, Any]:
    return {"class_name": "ValidationResultsStore", "store_backend": on_disk(gates / "results")}


def on_disk(folder: Path) -> dict[str, str]:
    return {"class_name": "TupleFilesystemStoreBackend", "base_directory": str(folder)}


def name_rows(outcomes: list[Any], facts: "pd.DataFrame", names: "pa.Table | None") -> None:
    """Puts the names of each outcome's first rows in place of all their positions.

    `outcomes` are in order of rank, and a report is listed only under the reason that it takes.
    """
    set_aside: set[int] = set()
    for outcome in outcomes:
        config, result = outcome.expectation_config, outcome.result
        rows = result.pop("unexpected_index_list", [])
        if config.meta.get("reason"):
            rows = [row for row in rows if row not in set_aside]
            set_aside.update(rows)
            result["set_aside_count"] = len(rows)
        if names is not None and (shown := rows[:NAMED_ROWS]):
            judged = [config.kwargs.get(name) for name in ("column", "column_A", "column_B")]
            cells = {name.removesuffix(AS_TIME): facts[name].iloc[shown].tolist() for name in judged if name}
            cells |= names.take(shown).to_pydict()
            result["unexpected_index_column_names"] = names.column_names
            result["partial_unexpected_index_list"] = [
                dict(zip(cells, map(_for_json, row), strict=True)) for row in zip(*cells.values(), strict=True)
            ]


def _for_json(cell: object) -> object:
    if cell is None or cell != cell:
        return None
    return cell if isinstance(cell, int | float) and math.isfinite(cell) else str(cell).removesuffix(" 00:00:00")


def rule_in_words(expectation: dict[str, Any]) -> str:
    if description := expectation.get("description"):
        return str(description)
    terms = ", ".join(f"{name}={value!r}" for name, value in expectation["kwargs"].items() if name != "batch_id")
    return f"{expectation['type']}({terms.replace(AS_TIME, '')})"


def drop_cut(gates: Path) -> None:
    """A crash may have cut a result short, and the Data Docs cannot be built over one."""
    for result in [*gates.glob("results/**/*.json"), *gates.glob("refused/*.json")]:
        try:
            json.loads(result.read_bytes())
        except ValueError:
            result.unlink()


def drop_old(gates: Path) -> None:
    """Each result goes with its page."""
    runs = sorted(gates.glob("results/*/*/"), key=lambda run: run.stat().st_mtime)
    kept = list(dict.fromkeys(run.name for run in reversed(runs)))[:KEPT_RESULTS]
    for run in [*runs, *gates.glob("data_docs/validations/*/*/")]:
        if run.name not in kept:
            shutil.rmtree(run)
