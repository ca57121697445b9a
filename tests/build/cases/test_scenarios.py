"""The reference scenarios: small inputs, each with the rows that the texts call for."""

import runpy

import pytest
from support import SHARED, lineabase, needs_shared

pytestmark = [needs_shared, pytest.mark.slow]


def in_this_process(*arguments):
    done = lineabase(*arguments)
    assert done.code == 0, done.out + done.err
    return done.out


@pytest.fixture(scope="module")
def faults():
    """The reference script's check, calling the command without starting Python again for each step."""
    faults = runpy.run_path(str(SHARED / "check-scenario"))["faults"]
    faults.__globals__["lineabase"] = in_this_process
    return faults


@pytest.mark.parametrize("scenario", sorted(SHARED.glob("scenarios/*/")), ids=lambda path: path.name)
def test_the_scenario_is_right(faults, scenario, tmp_path):
    assert faults(scenario, tmp_path / scenario.name) == []
