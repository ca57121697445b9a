import os
from pathlib import Path

import pytest
from filelock import FileLock
from support import lineabase

from lineabase.workspace import Workspace


@pytest.fixture(scope="session")
def run_folder(tmp_path_factory):
    """A folder that all the workers of one test run share."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base


@pytest.fixture(scope="session", autouse=True)
def parse_dbt_once(run_folder):
    os.environ.setdefault("LINEABASE_CACHE", str(run_folder / "dbt-cache"))


@pytest.fixture(scope="session")
def demo(run_folder, parse_dbt_once) -> Workspace:
    """The settled demo, shared by all tests: copy it before changing it. $LINEABASE_TEST_DEMO names a ready one."""
    root = Path(os.environ.get("LINEABASE_TEST_DEMO") or run_folder / "demo")
    with FileLock(run_folder / "demo.lock"):
        if not (root / "published" / "marts.duckdb").exists():
            done = lineabase("demo", root)
            assert done.code == 0, done.err
    return Workspace.open(root)
