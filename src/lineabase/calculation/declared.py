"""The sources as the dbt project declares them, for the steps that need them before dbt has parsed it."""

from functools import cache
from typing import Any

import yaml

from lineabase.workspace.bundled_files import bundled


@cache
def _sources() -> dict[str, Any]:
    text = (bundled("dbt_project") / "models" / "staging" / "sources.yml").read_bytes()
    document = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return {source["name"]: source for source in document["sources"]}


def declared_tables(source: str) -> dict[str, dict[str, Any]]:
    return {table["name"]: table for table in _sources()[source]["tables"]}


def declared_columns(table: dict[str, Any]) -> dict[str, str]:
    """Each column's type. A family of hourly columns is declared once, on its `_01`."""
    return {name: column["data_type"] for column in table["columns"] for name in _family(column["name"])}


def _family(name: str) -> list[str]:
    return [f"{name[:-2]}{hour:02d}" for hour in range(1, 25)] if name.endswith("_01") else [name]
