"""The work that the `postgres` phase times, each in a process of its own. The server is $LINEABASE_POSTGRES_URL."""

import argparse
import json
import os
import sys
from pathlib import Path

import psycopg

from benchmarks.postgres_agreement import compare
from lineabase.publishing import postgres
from lineabase.publishing.postgres.views import VIEWS
from lineabase.workspace import Workspace
from lineabase.workspace.sql import identifier

BLOCK_BYTES = 1 << 17


def copy(workspace: Workspace, url: str, folder: Path) -> dict[str, object]:
    """The run's `postgres` step."""
    with workspace.lock():
        message = postgres.catch_up(workspace)
    if postgres.lag(workspace):
        sys.exit(message)
    return {"message": message}


def prepare_floor(workspace: Workspace, url: str, folder: Path) -> dict[str, object]:
    """Each table's rows as a CSV file, and an empty table with the same indexes."""
    folder.mkdir()
    with psycopg.connect(url) as con:
        con.execute("create schema floor")
        tables = con.execute("select tablename from pg_tables where schemaname = 'lineabase' and tablename !~ '^_'")
        for (table,) in tables.fetchall():
            name = identifier(table)
            con.execute(f"create table floor.{name} (like lineabase.{name} including indexes)")
            with (folder / table).open("wb") as file, con.cursor().copy(f"copy lineabase.{name} to stdout csv") as rows:
                file.writelines(rows)
    return {}


def floor(workspace: Workspace, url: str, folder: Path) -> dict[str, object]:
    """A bare COPY of those files."""
    count = 0
    with psycopg.connect(url) as con, con.cursor() as cursor:
        for path in sorted(folder.iterdir()):
            with path.open("rb") as file, cursor.copy(f"copy floor.{identifier(path.name)} from stdin csv") as rows:
                while block := file.read(BLOCK_BYTES):
                    rows.write(block)
            count += cursor.rowcount
    return {"rows": count}


def settle_down(workspace: Workspace, url: str, folder: Path) -> dict[str, object]:
    """What the server would do by itself between two days, so that it is not done on another's time."""
    with psycopg.connect(url, autocommit=True) as con:
        for statement in ("drop schema if exists floor cascade", "vacuum", "checkpoint"):
            con.execute(statement)
        return {"disk_bytes": con.execute("select pg_database_size(current_database())").fetchall()[0][0]}


def agreement(workspace: Workspace, url: str, folder: Path) -> dict[str, object]:
    """The tables alone: the views are 24 times their size, and the tests compare them."""
    return {"marts": compare(workspace, url, left_out=VIEWS)}


if __name__ == "__main__":
    works = {work.__name__: work for work in (copy, prepare_floor, floor, settle_down, agreement)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.postgres", description=__doc__)
    parser.add_argument("work", choices=works)
    parser.add_argument("workspace", type=Path)
    args = parser.parse_args()
    opened = Workspace.open(args.workspace)
    print(json.dumps(works[args.work](opened, os.environ[postgres.URL_VARIABLE], opened.root / "floor")))
