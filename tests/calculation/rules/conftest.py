import pytest
from filelock import FileLock
from rules.scenario import THROUGH, in_full
from support import new_workspace, settle

from lineabase.workspace import Workspace


@pytest.fixture(scope="session")
def settled(request, run_folder):
    """Gives a market's cases, each stopped at its `yield`. The first worker to ask settles them for all."""
    selected = {getattr(item, "function", None) for item in request.session.items}
    stories, failed = {}, set()

    def stories_of(market):
        assert market not in failed, "this market could not be settled: see the first failure"
        if market not in stories:
            failed.add(market)
            root = run_folder / f"rules-{market.name}"
            with FileLock(f"{root}.lock"):
                is_new = not root.exists()
                workspace = new_workspace(root, market.settings) if is_new else Workspace.open(root)
                stories[market], fill_inbox = market.arrange(workspace, selected)
                if is_new:
                    fill_inbox()
                    settle(workspace, "--through", in_full(THROUGH), "--accept-estimates")
            failed.remove(market)
        return stories[market]

    return stories_of
