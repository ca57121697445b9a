"""The gate in its own process answers as one in this process does, and its faults are never taken for bad data."""

import pandas
import pytest
from support import new_workspace

from lineabase.gates.helper import HelperGate
from lineabase.workspace.errors import GateStoppedError, LineabaseError

FACTS = pandas.DataFrame(
    {"foreign_separators": [0, 0, 0], "values_off": [0, -1, 1], "non_numeric_values": 0, "negative_hours": [2, 0, 0]}
)


def test_the_helper_judges_reports_its_own_faults_and_has_written_the_docs_once_closed(tmp_path):
    waits = []
    helper = HelperGate(new_workspace(tmp_path / "año 100%"), meanwhile=lambda: waits.append("first"))
    with helper as gate:
        with pytest.raises(LineabaseError, match="gate itself failed"):
            gate.check("format", FACTS.drop(columns="values_off"), "build")
        breaches = gate.check("format", FACTS, "build")
    helper.close()

    assert [(breach.meta["reason"], breach.rows) for breach in breaches] == [
        ("value_count", [1, 2]),
        ("negative_energy", [0]),
    ]
    assert waits == ["first"]
    assert len(list(tmp_path.glob("*/gates/data_docs/validations/format/**/*.html"))) == 1


def test_a_helper_that_dies_says_so_and_passes_nothing(tmp_path):
    helper = HelperGate(new_workspace(tmp_path))
    helper._process.kill()
    with pytest.raises(LineabaseError, match="gates' process ended with code -9") as failure:
        helper.check("format", FACTS, "build")
    assert not isinstance(failure.value, GateStoppedError)
    helper.close()


def test_the_helper_ends_when_its_run_is_gone(tmp_path):
    process = HelperGate(new_workspace(tmp_path))._process
    with process:
        process.stdin.close()
        assert process.wait(timeout=300) == 0
