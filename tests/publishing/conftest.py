import pytest
from filelock import FileLock
from rival_market import settle_both

from lineabase.workspace import Workspace


@pytest.fixture(scope="session")
def rival_versions(run_folder):
    """`rival_market` before and after the rival's corrections, shared by all tests: copy one before changing it."""
    roots = run_folder / "rivals" / "before", run_folder / "rivals" / "after"
    with FileLock(run_folder / "rivals.lock"):
        if not roots[1].exists():
            settle_both(*roots)
    return tuple(map(Workspace.open, roots))
