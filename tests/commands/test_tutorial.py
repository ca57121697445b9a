"""The commands of the tutorial and of the aggregator's week run, and print what those pages show."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
from itertools import groupby

import pytest
from support import REPOSITORY, lineabase

DOCS, EXAMPLES = REPOSITORY / "docs", REPOSITORY / "examples" / "tutorial"


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def run(commands, failing=()):
    """Ours run in this process, so that their libraries are imported once. Returns what was printed."""
    printed = ""
    for is_ours, lines in groupby(commands.splitlines(), lambda line: line.startswith("lineabase ")):
        if is_ours:
            for line in lines:
                done = lineabase(*shlex.split(line)[1:])
                assert done.code == (1 if line.split()[1] in failing else 0), f"{line}\n{done.out}{done.err}"
                printed += done.out
        else:
            output = subprocess.check_output(["bash", "-ec", "\n".join([*lines, "pwd"])], encoding="utf-8")
            *shown, folder = output.splitlines(keepends=True)
            os.chdir(folder.rstrip("\n"))
            printed += "".join(shown)
    return printed


def shows(excerpt, printed):
    """A line of dots stands for any lines."""
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line) + r"\n" for line in excerpt.splitlines())
    return re.fullmatch(pattern, printed)


def follow(steps, failing=()):
    for language, text in steps:
        if language == "sh":
            printed = run(text, failing)
        else:
            assert shows(text, printed), f"the page shows\n{text}\nand the command printed\n{printed}"


@pytest.mark.parametrize("page", ["tutorial", "aggregator"])
def test_both_languages_have_the_same_commands_and_output(page):
    assert blocks(f"{page}.es.md") == blocks(f"{page}.md")


@pytest.mark.slow
def test_the_commands_print_what_is_shown(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples" / "tutorial")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LINEABASE_WORKSPACE", raising=False)
    (_, install), *steps = blocks("tutorial.md")
    assert "pip install" in install
    follow(steps)
    assert "LBC 12.333,055" in (tmp_path / "tutorial" / "lbc.html").read_text(encoding="utf-8")
    letter = (tmp_path / "tutorial" / "claim" / "reclamacion_SIMC.html").read_text(encoding="utf-8")
    assert "Solicitamos corregir una cifra" in letter and "57.579,60 COP" in letter
    assert (tmp_path / "tutorial" / "archive" / "versions" / "2024-09" / "TX2").is_dir()


@pytest.mark.slow
def test_the_aggregators_week_prints_what_is_shown(demo, tmp_path, monkeypatch):
    monkeypatch.chdir(root := shutil.copytree(demo.root, tmp_path / "demo", symlinks=True))
    monkeypatch.delenv("LINEABASE_WORKSPACE", raising=False)
    (_, making), *steps = blocks("aggregator.md")
    assert making == "lineabase demo demo\ncd demo\n"
    follow(steps, failing=["precheck"])
    for written in ("agenda.ics", "plans/plan_2024-11-05_Ddv0005.html", "CLI-01.pdf", "portals/SIM03C/index.html"):
        assert (root / written).stat().st_size, written
    assert lineabase("check", *(root / "inbox").iterdir()).code == 0


def test_the_page_on_the_lbc_has_the_tutorials_figures():
    (table,) = (text for language, text in blocks("lbc.md") if language == "text")
    assert any(table in text for _, text in blocks("tutorial.md"))


def test_the_exports_are_what_their_script_simulates(tmp_path):
    runpy.run_path(str(REPOSITORY / "scripts" / "tutorial_exports.py"))["main"](tmp_path)
    made, kept = ({path.name: path.read_text("utf-8") for path in each.iterdir()} for each in (tmp_path, EXAMPLES))
    assert made == kept
