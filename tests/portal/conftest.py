import shutil

import pytest
from filelock import FileLock
from support import altered_marts, lineabase


@pytest.fixture(scope="session")
def portal(demo, run_folder):
    """The folder of the demo's aggregator, SIM03C."""
    root = run_folder / "portales de año"
    with FileLock(run_folder / "portal.lock"):
        if not root.exists():
            shutil.copy(demo.root / "SIMULATED.txt", altered_marts(demo, root).root)
            done = lineabase("portal", "-w", root, "--agent", "SIM03C")
            assert done.code == 0, done.err
    return root / "portals" / "SIM03C"
