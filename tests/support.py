"""What the tests share: the command, small extracts, and the marts as rows."""

import contextlib
import csv
import io
import shutil
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import duckdb
import pytest

from lineabase.cli import main
from lineabase.workspace import Workspace, marts

REPOSITORY = Path(__file__).resolve().parents[1]
SHARED = REPOSITORY.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference cases in ../shared are absent")


@dataclass
class Done:
    code: int
    out: str
    err: str


def lineabase(*arguments) -> Done:
    """The command, in this process, so that its libraries are imported once."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
    return Done(code, out.getvalue(), err.getvalue())


def new_workspace(root: Path, settings: str = "") -> Workspace:
    return Workspace.create(root, f"format_version = 1\n{settings}\n[inbox]\nquiet_seconds = 0\n")


def settle(workspace: Workspace, *options, expect: int = 0) -> Done:
    done = lineabase("run", "-w", workspace.root, *options)
    assert done.code == expect, done.out + done.err
    return done


def query(workspace: Workspace, sql: str) -> list[tuple]:
    with marts.connect(workspace) as con:
        return con.execute(sql).fetchall()


def write_extract(workspace: Workspace, name: str, rows: list[dict]) -> Path:
    """A clean CSV in the inbox. Its header is every key of any row."""
    path = workspace.inbox / name
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def hourly(values, prefix: str = "kwh") -> dict:
    """The columns `prefix_01..24`, from one value, 24 values, or {hour: value} with 0 elsewhere."""
    if isinstance(values, dict):
        values = [values.get(hour, 0) for hour in range(1, 25)]
    elif not isinstance(values, list):
        values = [values] * 24
    return {f"{prefix}_{hour:02d}": value for hour, value in enumerate(values, start=1)}


def days(first: str, last: str) -> list[date]:
    start = date.fromisoformat(first)
    return [start + timedelta(days=offset) for offset in range((date.fromisoformat(last) - start).days + 1)]


def altered_marts(source: Workspace, root: Path, sql: str = "") -> Workspace:
    """A workspace with a copy of `source`'s published marts, changed by `sql`: for tests of what only reads them."""
    workspace = new_workspace(root)
    shutil.copytree(source.published, workspace.published)
    if sql:
        with duckdb.connect(str(workspace.marts_path)) as con:
            con.execute(sql).fetchall()
    return workspace
