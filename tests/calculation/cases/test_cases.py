"""The reference cases, whose rows come from a separate implementation in exact arithmetic."""

import runpy
import sys

import pytest
from support import SHARED, lineabase, needs_shared, new_workspace, settle


def in_this_process(*arguments):
    done = lineabase(*arguments)
    assert done.code == 0, done.out + done.err
    return done.out


def check_case():
    """The reference script, calling the command without starting Python again for each step."""
    check = runpy.run_path(str(SHARED / "check-case"))["main"]
    check.__globals__["lineabase"] = in_this_process
    return check()


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("case", ["basic", "edges", "campus", "colombia", "changes", "procedure", "terms"])
def test_no_row_is_wrong(case, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["check-case", str(SHARED / "cases" / case)])
    assert check_case() == 0, capsys.readouterr().out
    assert f"{case}: 0 wrong" in capsys.readouterr().out


def test_spark_says_what_to_install(tmp_path, monkeypatch):
    workspace = new_workspace(tmp_path)
    monkeypatch.setitem(sys.modules, "pyspark", None)
    assert 'pip install ".[spark]"' in settle(workspace, "--target", "spark", expect=2).err
    monkeypatch.undo()

    pytest.importorskip("pyspark", reason="the [spark] extra is not installed")
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    assert "needs Java 17 or 21" in settle(workspace, "--target", "spark", expect=2).err
