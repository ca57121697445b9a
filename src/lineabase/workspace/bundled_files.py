"""Finds the folders that ship with the package, in a wheel or in a checkout."""

from pathlib import Path
from typing import Literal


def bundled(name: Literal["dbt_project", "expectations", "dags", "plugins"]) -> Path:
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "bundled" / name
    return in_wheel if in_wheel.is_dir() else package.parents[1] / name
