import shutil

import pytest
from small_market import LAST_DAY, seed_market
from support import new_workspace, settle

from lineabase.workspace import Workspace


@pytest.fixture(scope="session")
def settled_original(tmp_path_factory):
    workspace = new_workspace(tmp_path_factory.mktemp("small") / "market")
    seed_market(workspace)
    settle(workspace)
    assert str(workspace.published_through()) == LAST_DAY
    return workspace


@pytest.fixture
def settled(settled_original, tmp_path):
    """A copy of the small market, settled through LAST_DAY."""
    return Workspace.open(shutil.copytree(settled_original.root, tmp_path / "market"))
