"""The suites in a workspace's own expectations/, checked as far as can be without Great Expectations."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lineabase.workspace import Workspace, durable
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.errors import UsageError

FOLDER = "expectations"
# The tables of the gates themselves. Any other that a suite names is a mart.
GATE_TABLES = ("format", "fallback", "last_day")
# A report's verdict is kept, so it may not depend on which others came in the same run.
_JUDGES_A_ROW_ALONE = re.compile(
    r"expect_(column_(pair_)?values|column_value_lengths|multicolumn)_(?!.*(unique|creasing|_type))\w+"
)


@dataclass(frozen=True)
class OwnSuite:
    """`file` is its path in the workspace, `name` its name in the Data Docs, and `table` what it judges."""

    file: str
    name: str
    table: str
    text: str

    def mentions(self, column: str) -> bool:
        """Whether the suite may need the column. Wide tables are judged on those alone."""
        return '"expect_table_column' in self.text or column in re.findall(r"\w+", self.text)


def own_suites(workspace: Workspace, table: str | None = None) -> list[OwnSuite]:
    """All of them, or those that judge `table`."""
    folder = workspace.root / FOLDER
    if not folder.is_dir() or folder == bundled("expectations"):
        return []
    suites: dict[str, OwnSuite] = {}
    for path in sorted(folder.rglob("*")):
        file = path.relative_to(workspace.root).as_posix()
        if "/." in file or path.suffix.lower() not in (".json", ".yml", ".yaml", ".py"):
            continue
        suite = _parse(file, path.read_bytes())
        if (other := suites.setdefault(suite.name, suite)) is not suite:
            raise UsageError(f"{file} and {other.file} would share a page of the Data Docs; rename one")
    return [suite for suite in suites.values() if table in (None, suite.table)]


def own_suite_texts(workspace: Workspace) -> dict[str, str]:
    """By file, as a publication records them in the ledger."""
    return {suite.file: suite.text for suite in own_suites(workspace)}


def restore_own_suites(workspace: Workspace, texts: Mapping[str, str]) -> None:
    """Puts back what `own_suite_texts` gave, if the folder is gone."""
    if not (workspace.root / FOLDER).exists():
        for file, text in texts.items():
            if Path(file).parts[0] == FOLDER and ".." not in Path(file).parts:
                durable.write_text(workspace.root / file, text)


def _parse(file: str, content: bytes) -> OwnSuite:
    path = Path(file)
    if path.suffix.lower() != ".json":
        raise UsageError(f"{file} would not be run: a suite is a .json file. Save it as one, or move it elsewhere")
    try:
        text = content.decode("utf-8-sig")
        document = json.loads(text)
    except UnicodeDecodeError:
        raise UsageError(f"{file} is not UTF-8; save it again in that encoding") from None
    except json.JSONDecodeError as error:
        raise UsageError(f"{file}, line {error.lineno}, is not valid JSON: {error.msg}. Correct that line.") from None
    expectations = document.get("expectations") if isinstance(document, dict) else None
    if not (expectations and isinstance(expectations, list)):
        raise UsageError(f'{file} checks nothing; give it a list, "expectations", with one or more')
    table = _meta(file, document).get("table", path.stem)
    if not isinstance(table, str):
        raise UsageError(f"{file}: meta.table is {table!r}; name one mart, or one of {', '.join(GATE_TABLES)}")
    for number, expectation in enumerate(expectations, start=1):
        _check(f"{file}, expectation {number}", expectation, table)
    name = re.sub(r"\W", "_", path.relative_to(FOLDER).with_suffix("").as_posix())
    return OwnSuite(file, f"own_{name}", table, text)


def _check(where: str, expectation: Any, table: str) -> None:
    if not (isinstance(expectation, dict) and isinstance(expectation.get("type"), str)):
        raise UsageError(f'{where}, has no type; write it as {{"type": "expect_...", "kwargs": {{...}}}}')
    if (reason := _meta(where, expectation).get("reason")) is None:
        return
    if table != "format":
        raise UsageError(f'{where}: meta.reason sets a report aside, so its suite needs "meta": {{"table": "format"}}')
    if not (isinstance(reason, str) and re.fullmatch(r"[a-z][a-z0-9_]*", reason)):
        raise UsageError(f'{where}: meta.reason is {reason!r}; write a code such as "too_high"')
    if not _JUDGES_A_ROW_ALONE.fullmatch(expectation["type"]):
        raise UsageError(
            f"{where}: {expectation['type']} does not check each report separately; remove its meta.reason"
        )


def _meta(where: str, holder: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(meta := holder.get("meta") or {}, dict):
        raise UsageError(f"{where}: meta is {meta!r}; it must be an object")
    return meta
