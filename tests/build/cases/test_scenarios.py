"""The reference scenarios: small inputs, each with the rows that the texts call for."""

import os
import shlex
import subprocess
import sys

import pytest
from support import SHARED, needs_shared

pytestmark = needs_shared


@pytest.mark.parametrize("scenario", sorted(SHARED.glob("scenarios/*/")), ids=lambda path: path.name)
def test_the_scenario_is_right(scenario):
    environment = {**os.environ, "LINEABASE": shlex.join([sys.executable, "-m", "lineabase"])}
    command = [sys.executable, SHARED / "check-scenario", scenario]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"{scenario.name}: right" in done.stdout
