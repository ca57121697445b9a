"""The reference scenarios, each about one rule. Those that cannot affect each other are settled in one workspace."""

import csv
import re
import shutil
import tomllib

import pytest
from damage import load
from support import SHARED, lineabase, needs_shared, new_workspace, settle

pytestmark = [needs_shared, pytest.mark.slow]

SCENARIOS = sorted(SHARED.glob("scenarios/*/"))
THROUGH = "2024-10-31"
MARKET_WIDE = ("rd_", "bills")


def id_prefix(scenario):
    """What all its ids start with, or None if it needs a market to itself."""
    frontiers = scenario / "inbox" / "frontiers_1.csv"
    if not frontiers.exists() or any(path.name.startswith(MARKET_WIDE) for path in scenario.rglob("*")):
        return None
    return next(csv.DictReader(frontiers.read_text().splitlines()))["frontier_id"].partition("_")[0] + "_"


def deliver(workspace, scenarios, batch):
    for scenario in scenarios:
        if (scenario / batch).exists():
            shutil.copytree(scenario / batch, workspace.inbox / scenario.name, dirs_exist_ok=True)
    for path in workspace.inbox.rglob("*"):
        path.chmod(0o755)


@pytest.fixture(scope="module")
def together(tmp_path_factory):
    workspace = new_workspace(tmp_path_factory.mktemp("scenarios"))
    for batch in ("inbox", "later"):
        deliver(workspace, filter(id_prefix, SCENARIOS), batch)
        settle(workspace, "--through", THROUGH)
    return workspace


def alone(scenario, root):
    workspace = new_workspace(root)
    deliver(workspace, [scenario], "inbox")
    load(workspace)
    deliver(workspace, [scenario], "later")
    settle(workspace, "--through", THROUGH)
    return workspace


def own_rows(sql, prefix):
    return re.sub(r"from (\w+)", rf"from (from \1 as mart where contains(mart::text, '{prefix}'))", sql)


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda path: path.name)
def test_the_scenario_is_right(scenario, request, tmp_path):
    prefix = id_prefix(scenario)
    workspace = request.getfixturevalue("together") if prefix else alone(scenario, tmp_path)
    for check in tomllib.loads((scenario / "expect.toml").read_text())["check"]:
        sql = own_rows(check["sql"], prefix) if prefix else check["sql"]
        done = lineabase("query", "-w", workspace.root, "--format", "csv", sql)
        assert done.out.splitlines()[1:] == check["rows"], sql + done.err
