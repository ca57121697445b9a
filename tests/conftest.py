import os
import shutil
import signal
from dataclasses import replace
from pathlib import Path

import pytest
from filelock import FileLock
from small_market import LAST_DAY, seed_market
from support import lineabase, new_workspace, settle

from lineabase.workspace import Workspace
from lineabase.workspace.plan import Publication


@pytest.fixture(scope="session")
def run_folder(tmp_path_factory):
    """A folder that all the workers of one test run share."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base


@pytest.fixture(scope="session", autouse=True)
def parse_dbt_once(run_folder):
    os.environ.setdefault("LINEABASE_CACHE", str(run_folder / "dbt-cache"))


@pytest.fixture(scope="session", autouse=True)
def leave_the_developers_server_alone():
    os.environ.pop("LINEABASE_POSTGRES_URL", None)


@pytest.fixture(scope="session", autouse=True)
def hear_ctrl_c():
    """A shell starts a background job deaf to it, and the processes that tests interrupt would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def demo(run_folder, parse_dbt_once) -> Workspace:
    """The settled demo, shared by all tests: copy it before changing it. $LINEABASE_TEST_DEMO names a ready one."""
    root = Path(os.environ.get("LINEABASE_TEST_DEMO") or run_folder / "demo")
    with FileLock(run_folder / "demo.lock"):
        if not (root / "published" / "marts.duckdb").exists():
            done = lineabase("demo", root)
            assert done.code == 0, done.err
    return Workspace.open(root)


@pytest.fixture(scope="session")
def settled_original(run_folder, parse_dbt_once):
    """The small market, shared likewise."""
    root = run_folder / "small" / "market"
    with FileLock(run_folder / "small.lock"):
        if not root.exists():
            seed_market(new_workspace(root))
            settle(Workspace.open(root))
    workspace = Workspace.open(root)
    assert str(workspace.published_through()) == LAST_DAY
    return workspace


@pytest.fixture
def settled(settled_original, tmp_path):
    """A copy of the small market, settled through LAST_DAY."""
    return Workspace.open(shutil.copytree(settled_original.root, tmp_path / "market"))


@pytest.fixture
def up_to_date(settled):
    """The same, as if it had been settled where it is: a workspace that has moved is published again."""
    replace(Publication.current(settled), location=str(settled.root)).save(settled)
    return settled


@pytest.fixture(autouse=True)
def leave_shared_workspaces_alone(request):
    """A test that changed one would fail whichever others happened to follow it."""
    shared = [request.getfixturevalue(name) for name in ("demo", "settled_original") if name in request.fixturenames]

    def written():
        files = (path for workspace in shared for path in workspace.root.rglob("*"))
        return {(path, path.stat().st_mtime_ns) for path in files if path.is_file()}

    before = written()
    yield
    assert written() == before, "the test changed a shared workspace; give it a copy"
