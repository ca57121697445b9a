"""The help and the manual name commands, options and pages that exist."""

import re
import shlex
import subprocess

import pytest
from manual_pages import BLOCK, PAGES
from support import REPOSITORY, lineabase

from lineabase.cli import build_parser

HELP = lineabase("--help").out
COMMANDS = sorted(path.stem for path in (REPOSITORY / "src" / "lineabase" / "commands").glob("[a-z]*.py"))


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_has_one_example_of_each_command_and_it_is_a_valid_call(command):
    (example,) = re.findall(rf"\$ (lineabase {command}\b.*)", HELP)
    assert build_parser().parse_args(shlex.split(example)[1:]).execute.__module__ == f"lineabase.commands.{command}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_call_in_the_prose_has_a_real_command_and_real_options(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for code in re.findall(r"`([^`]+)`", prose):
        words = code.split()
        is_named = words[0] == "lineabase" and len(words) > 1 and words[1].isalpha() and words[1].islower()
        command, *arguments = words[is_named:]
        assert not is_named or command in COMMANDS, code
        if command in COMMANDS and command != "dbt" and (options := re.findall(r"--[a-z-]+", " ".join(arguments))):
            assert set(options) <= set(re.findall(r"--[a-z-]+", lineabase(command, "--help").out)), code


def test_the_code_and_the_top_pages_point_to_pages_that_exist():
    found = subprocess.check_output(["git", "grep", "-ohE", r"docs/[a-z.-]+\.md"], cwd=REPOSITORY, text=True)
    assert {name for name in found.split() if not (REPOSITORY / name).exists()} == set()
