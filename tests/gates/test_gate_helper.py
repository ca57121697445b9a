"""The gate in its own process answers as one in this process does, and its faults are never taken for bad data."""

import os
import signal
import subprocess
import sys

import pandas
import pytest
from support import new_workspace

from lineabase.gates.helper import HelperGate
from lineabase.workspace.errors import GateStoppedError, LineabaseError

# A build id that dateutil takes for 2 a.m. in the year 6303008095.
LIKE_A_DATE = "2a6303008095"
FACTS = pandas.DataFrame(
    {"foreign_separators": [0, 0, 0], "values_off": [0, -1, 1], "non_numeric_values": 0, "negative_hours": [2, 0, 0]}
)


def test_the_helper_judges_reports_its_own_faults_and_has_written_the_docs_once_closed(tmp_path):
    waits = []
    helper = HelperGate(new_workspace(tmp_path / "año 100%"), meanwhile=lambda: waits.append("first"))
    with helper as gate:
        with pytest.raises(LineabaseError, match="gate itself failed"):
            gate.check("format", FACTS.drop(columns="values_off"), "build")
        breaches = gate.check("format", FACTS, LIKE_A_DATE)
    helper.close()

    assert [(breach.meta["reason"], breach.rows) for breach in breaches] == [
        ("value_count", [1, 2]),
        ("negative_energy", [0]),
    ]
    assert waits == ["first"]
    assert len(list(tmp_path.glob("*/gates/data_docs/validations/format/**/*.html"))) == 1


def test_a_helper_that_dies_says_so_and_passes_nothing(tmp_path):
    helper = HelperGate(new_workspace(tmp_path))
    (process,) = helper._pool.processes
    process.kill()
    with pytest.raises(LineabaseError, match="Great Expectations process ended early") as failure:
        helper.check("format", pandas.concat([FACTS] * 10_000), "build")
    assert not isinstance(failure.value, GateStoppedError)
    helper.close()


SCRIPT = """
import sys
from lineabase.gates.helper import HelperGate
from lineabase.workspace import Workspace

print("started")
helper = HelperGate(Workspace.open(sys.argv[1]))  # A pool that nothing refers to ends its workers.
(process,) = helper._pool.processes
try:
    print(process.pid, flush=True)
    sys.stdin.read()
except KeyboardInterrupt:
    process.join(3)
    print("alive:", process.is_alive(), flush=True)
    sys.stdin.read()
"""


def test_the_helper_of_a_plain_script_outlasts_ctrl_c_and_ends_in_silence_when_the_script_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, tmp_path / "script.py", new_workspace(tmp_path / "market").root]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes, text=True, start_new_session=True) as run:
        try:
            assert run.stdout.readline() == "started\n"
            assert run.stdout.readline().strip().isdecimal()
            os.killpg(run.pid, signal.SIGINT)
            assert run.stdout.readline() == "alive: True\n"
        finally:
            run.kill()
        # The helper shares these pipes, so they end only once it has.
        assert run.communicate(timeout=120) == ("", "")


@pytest.mark.slow
def test_a_program_that_has_imported_pyspark_can_still_open_a_gate():
    pytest.importorskip("pyspark", reason="the [spark] extra is not installed")
    script = (
        "import sys, pyspark.sql; from lineabase.gates.validator import import_library; import_library(); "
        "print(sys.modules['pyspark'] is pyspark, sys.modules['pyspark.sql'] is pyspark.sql)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "True True\n"
