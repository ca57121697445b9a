"""Reads the manual's code blocks and follows them as a reader would. CONTRIBUTING.md gives the conventions."""

import os
import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import duckdb
from support import REPOSITORY, lineabase

DOCS = REPOSITORY / "docs"
PAGES = sorted([*REPOSITORY.glob("*.md"), *DOCS.glob("*.md")])
BLOCK = re.compile(r"^(?:<!-- not run: ([^\n]*?) -->\n)?```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
MAKES_THE_DEMO = "lineabase demo demo"


@dataclass(frozen=True)
class Block:
    excuse: str
    language: str
    text: str


def blocks(page):
    return [Block(*found) for found in BLOCK.findall(page.read_text(encoding="utf-8"))]


def is_ours(line):
    """A call with no pipe, redirection or variable runs in this process, so that its libraries are imported once."""
    return line.startswith("lineabase ") and not re.search(r"[|<>$*&]", re.sub(r"\"[^\"$]*\"|'[^']*'", "", line))


def run(commands):
    """Returns what the commands printed. Each must exit with 0, or as its comment says."""
    printed = ""
    for in_process, lines in groupby(commands.replace("\\\n", "").splitlines(), is_ours):
        if not in_process:
            path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
            script = ["bash", "-eo", "pipefail", "-c", "\n".join([*lines, "pwd"])]
            output = subprocess.check_output(script, encoding="utf-8", env={**os.environ, "PATH": path})
            *shown, folder = output.splitlines(keepends=True)
            os.chdir(folder.rstrip("\n"))
            printed += "".join(shown)
            continue
        for line in lines:
            if line == MAKES_THE_DEMO and Path("demo").exists():
                continue
            done = lineabase(*shlex.split(line, comments=True)[1:])
            expected = re.search(r"# (?:exits with|termina con) (\d)$", line)
            assert done.code == (int(expected[1]) if expected else 0), f"{line}\n{done.out}{done.err}"
            printed += done.out + (done.err if expected and not done.out else "")
    return printed


def shows(excerpt, printed):
    """A line of dots stands for any lines."""
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line) + r"\n" for line in excerpt.splitlines())
    return re.fullmatch(pattern, printed)


def follow(page):
    """Runs a page's blocks in order, from the current folder, which holds the demo."""
    marts, names, printed = Path("demo/published/marts.duckdb").resolve(), {}, ""
    for block in blocks(page):
        if block.excuse:
            continue
        if block.language == "sh":
            printed = run(block.text)
        elif block.language == "text":
            assert shows(block.text, printed), f"the page shows\n{block.text}\nand the command printed\n{printed}"
        elif block.language == "python":
            exec(block.text, names)
        elif block.language == "sql":
            with duckdb.connect(str(marts), read_only=True) as con:
                assert con.execute(block.text).fetchall(), f"no rows for\n{block.text}"
