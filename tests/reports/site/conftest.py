import csv
import shutil

import pytest
from support import altered_marts, lineabase


@pytest.fixture(scope="session")
def site(demo, tmp_path_factory):
    """The demo's site, for a month with no offers and a month of each stage."""
    workspace = altered_marts(demo, tmp_path_factory.mktemp("site") / "liquidación 1")
    shutil.copy(demo.root / "SIMULATED.txt", workspace.root)
    done = lineabase("report", "-w", workspace.root, "--month", "2024-03", "2024-06", "2024-10")
    assert done.code == 0, done.err
    return workspace.site


@pytest.fixture(scope="session")
def download():
    def read(path):
        with path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return read
