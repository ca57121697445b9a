"""What the Data Docs show of the stored results. A run may refuse a file without starting Great Expectations."""

import json
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from lineabase.gates import results
from lineabase.workspace import clock, durable

TITLES = {"format": "Format of the reports", "fallback": "Rebuilt readings", "last_day": "Last day's feed"}
UNITS = {"format": "report", "fallback": "frontier-month", "last_day": "day"}
# In order of severity. A result takes the worst status of its rules, and a run the worst of its results.
VERDICTS = {
    "passed": "Passed",
    "set_aside": "Passed",
    "warned": "Passed with a warning",
    "accepted": "Accepted by the operator",
    "refused": "Refused",
    "stopped": "Stopped the run",
}

templates = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)
templates.globals |= {"VERDICTS": VERDICTS, "TITLES": TITLES, "rule_in_words": results.rule_in_words}
templates.filters["counted"] = lambda count, unit: f"{count:,} {unit}{'s' * (count != 1)}"


@dataclass(frozen=True)
class Rule:
    """One expectation of a stored result."""

    config: dict[str, Any]
    result: dict[str, Any]
    verdict: str
    broken_by: int

    @classmethod
    def of(cls, outcome: dict[str, Any], is_accepted: bool) -> "Rule":
        config, result = outcome["expectation_config"], outcome["result"]
        broken_by = result.get("set_aside_count", result.get("unexpected_count")) or 0
        if config["meta"].get("reason") and not broken_by:
            verdict = "passed"
        elif config["meta"].get("reason"):
            # Past its `mostly`, the fault is the feed's.
            verdict = "warned" if "mostly" in config["kwargs"] and not outcome["success"] else "set_aside"
        elif outcome["success"]:
            verdict = "passed"
        elif config.get("severity", "critical") != "critical":
            verdict = "warned"
        else:
            verdict = "accepted" if is_accepted else "stopped"
        return cls(config, result, verdict, broken_by)

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [row for row in self.result.get("partial_unexpected_index_list", []) if isinstance(row, dict)]


class Result:
    def __init__(self, document: dict[str, Any]) -> None:
        meta, self.suite = document["meta"], document["suite_name"]
        rules = (Rule.of(outcome, meta.get("is_accepted", False)) for outcome in document["results"])
        self.rules = sorted(rules, key=lambda rule: rule.config["meta"].get("number", 0))
        self.title = meta.get("file") or TITLES.get(self.suite, self.suite)
        self.rows = meta.get("rows", self.rules[0].result.get("element_count", 0))
        self.unit = UNITS.get(self.suite, "row")
        self.run = meta["run_id"]["run_name"]
        self.at = datetime.fromisoformat(meta["run_id"]["run_time"]).astimezone(clock.BOGOTA)
        self.verdict = gravest([rule.verdict for rule in self.rules])
        self.set_aside = sum(rule.broken_by for rule in self.rules if rule.config["meta"].get("reason"))


def gravest(verdicts: list[str]) -> str:
    return max(verdicts, key=list(VERDICTS).index)


@dataclass
class Run:
    build: str
    at: datetime
    # By the path of its page.
    results: dict[str, Result] = field(default_factory=dict)
    refused: list[dict[str, str]] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        return gravest([*(result.verdict for result in self.results.values()), *["refused"] * len(self.refused)])


def note_refusals(gates: Path, build: str, refused: list[dict[str, str]]) -> None:
    """No suite sees a file that the reader refused, so it is kept beside the results. Each has a `name` and a `why`."""
    note = {"at": datetime.now(UTC).isoformat(), "files": refused}
    durable.write_text(gates / "refused" / f"{build}.json", json.dumps(note))
    for old in sorted(gates.glob("refused/*.json"), key=lambda path: path.stat().st_mtime)[: -results.KEPT_RESULTS]:
        old.unlink()
    results.drop_cut(gates)
    write_index(gates)


def write_index(gates: Path) -> None:
    runs: dict[str, Run] = {}
    for path in gates.glob("refused/*.json"):
        note = json.loads(path.read_bytes())
        at = datetime.fromisoformat(note["at"]).astimezone(clock.BOGOTA)
        runs[path.stem] = Run(path.stem, at, refused=note["files"])
    stored = {path: Result(json.loads(path.read_bytes())) for path in gates.glob("results/*/*/*/*.json")}
    for path, result in sorted(stored.items(), key=lambda item: item[1].at):
        page = f"validations/{path.relative_to(gates / 'results').with_suffix('.html').as_posix()}"
        runs.setdefault(result.run, Run(result.run, result.at)).results[page] = result
    latest = sorted(runs.values(), key=lambda run: run.at, reverse=True)[: results.KEPT_RESULTS]
    durable.write_text(results.docs_index(gates), templates.get_template("index.html").render(runs=latest))
