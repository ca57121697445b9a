"""Each page's commands run, and print what the page shows."""

import re
import runpy
import shutil
import tomllib

import pytest
from manual_pages import PAGES, blocks, follow
from support import REPOSITORY, lineabase, new_workspace

from lineabase.workspace import Workspace

EXAMPLES = REPOSITORY / "examples"
TRANSLATIONS = [page for page in PAGES if page.name.endswith(".es.md")]
RUNNABLE = [
    page
    for page in PAGES
    if page not in TRANSLATIONS
    and any(block.language in ("sh", "python", "sql") and not block.excuse for block in blocks(page))
]


def name(page):
    return page.name


def tutorial_wrote(folder):
    assert "12.333,055 <small>kWh al día" in (folder / "tutorial" / "lbc.html").read_text(encoding="utf-8")
    letter = (folder / "tutorial" / "claim" / "reclamacion_SIMC.html").read_text(encoding="utf-8")
    assert "Solicitamos corregir una cifra" in letter and "57.579,60 COP" in letter
    assert (folder / "tutorial" / "archive" / "versions" / "2024-09" / "TX2").is_dir()


def aggregator_wrote(folder):
    for written in ("agenda.ics", "plans/plan_2024-11-05_Ddv0005.html", "CLI-01.pdf", "portals/SIM03C/index.html"):
        assert (folder / "demo" / written).stat().st_size, written
    assert lineabase("check", *(folder / "demo" / "inbox").iterdir()).code == 0


WRITTEN = {"tutorial.md": tutorial_wrote, "aggregator.md": aggregator_wrote}


@pytest.mark.slow
@pytest.mark.parametrize("page", RUNNABLE, ids=name)
def test_the_commands_print_what_is_shown(page, demo, tmp_path, monkeypatch):
    shutil.copytree(demo.root, tmp_path / "demo", symlinks=True)
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LINEABASE_WORKSPACE", raising=False)
    follow(page)
    if page.name in WRITTEN:
        WRITTEN[page.name](tmp_path)


def test_a_block_that_is_not_run_has_a_reason():
    for page in PAGES:
        for block in blocks(page):
            tested = re.fullmatch(r"see (tests/\S+|\.ci/run)", block.excuse)
            allowed = block.excuse in ("", "needs Docker", "needs the network", "needs the benchmark")
            assert allowed or (tested and (REPOSITORY / tested[1]).exists()), f"{page.name}: {block.excuse}"


def test_the_settings_that_the_pages_show_are_accepted(tmp_path):
    shown = [block.text for page in PAGES for block in blocks(page) if block.language == "toml"]
    assert shown
    for index, text in enumerate(shown):
        workspace = new_workspace(tmp_path / str(index))
        version = "" if "format_version" in tomllib.loads(text) else "format_version = 1\n"
        (workspace.root / "lineabase.toml").write_text(version + text, encoding="utf-8")
        assert Workspace.open(workspace.root).settings.text == version + text


@pytest.mark.parametrize("page", TRANSLATIONS, ids=name)
def test_both_languages_have_the_same_commands_and_output(page):
    def without_comments(translated):
        return [(block.language, re.sub(r" +# .*", "", block.text)) for block in blocks(translated)]

    assert without_comments(page) == without_comments(page.with_name(page.name.replace(".es", "")))


def test_the_exports_are_what_their_script_simulates(tmp_path):
    runpy.run_path(str(REPOSITORY / "scripts" / "tutorial_exports.py"))["main"](tmp_path)
    made, kept = (
        {path.name: path.read_text("utf-8") for path in each.iterdir()} for each in (tmp_path, EXAMPLES / "tutorial")
    )
    assert made == kept
