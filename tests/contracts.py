"""The marts' columns and types, as the dbt YAML promises them and as a workspace publishes them."""

from collections import defaultdict

import yaml
from support import REPOSITORY, query


def promised():
    """A family of hourly columns is listed once, by its `_01`."""
    paths = (REPOSITORY / "dbt_project" / "models" / "marts").rglob("*.yml")
    models = (model for path in paths for model in yaml.load(path.read_bytes(), yaml.CSafeLoader).get("models", []))
    return {
        model["name"]: {
            name: column["data_type"].replace(" ", "").upper()
            for column in model["columns"]
            for name in _family(column["name"])
        }
        for model in models
        if not model["name"].startswith("stg_")
    }


def _family(name):
    return [f"{name[:-2]}{hour:02}" for hour in range(1, 25)] if name.endswith("_01") else [name]


def published(workspace):
    """But for `fct_restatements`, which is history and no model."""
    marts = defaultdict(dict)
    columns = "select table_name, column_name, data_type from duckdb_columns() where not internal"
    for mart, column, data_type in query(workspace, f"{columns} and table_name <> 'fct_restatements'"):
        marts[mart][column] = data_type
    return dict(marts)


def breaches(workspace):
    """Each published column that is missing, extra or of another type."""
    contracts = promised()
    return sorted(
        (mart, column, contracts[mart].get(column), columns.get(column))
        for mart, columns in published(workspace).items()
        for column in {*columns, *contracts[mart]}
        if contracts[mart].get(column) != columns.get(column)
    )
