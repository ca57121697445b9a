"""The Data Docs, with pages of our own: Great Expectations' need the network, and call any bad report a failed run."""

import json
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from great_expectations.render.renderer.site_builder import SiteBuilder
from jinja2 import Environment, PackageLoader, StrictUndefined

from lineabase.gates import results
from lineabase.workspace import clock

TITLES = {"format": "Format of the reports", "fallback": "Rebuilt readings", "last_day": "Last day's feed"}
UNITS = {"format": "report", "fallback": "frontier-month", "last_day": "day"}
# From the mildest to the gravest. A result takes the gravest of its rules', and a run that of its results'.
VERDICTS = {
    "passed": "Passed",
    "set_aside": "Passed",
    "warned": "Passed with a warning",
    "accepted": "Accepted by the operator",
    "stopped": "Stopped the run",
}

_templates = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)
_templates.globals |= {"VERDICTS": VERDICTS, "TITLES": TITLES, "rule_in_words": results.rule_in_words}
_templates.filters["counted"] = lambda count, unit: f"{count:,} {unit}{'s' * (count != 1)}"


def site_config(gates: Path) -> dict[str, Any]:
    def drawn_by(renderer: str) -> dict[str, Any]:
        return {
            "renderer": {"module_name": __name__, "class_name": renderer},
            "view": {"module_name": __name__, "class_name": "JinjaView"},
        }

    return {
        "module_name": __name__,
        "class_name": "GateSite",
        "store_backend": results.on_disk(gates / "data_docs"),
        "site_section_builders": {
            "expectations": drawn_by("SuiteRenderer"),
            "validations": {**drawn_by("ResultRenderer"), "source_store_name": results.STORE},
            "profiling": "None",
        },
    }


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


class SuiteRenderer:
    def render(self, suite: Any) -> dict[str, Any]:
        return {"template": "suite.html", "suite": suite.to_json_dict()}


class ResultRenderer:
    def render(self, result: Any) -> dict[str, Any]:
        return {"template": "result.html", "result": Result(result.to_json_dict())}


class JinjaView:
    def render(self, content: dict[str, Any], **_: object) -> str:
        return _templates.get_template(content["template"]).render(content)


class GateSite(SiteBuilder):
    """It has no assets to copy, and its index reads the results as plain JSON, which is far quicker."""

    def build(self, resource_identifiers: Any = None, build_index: bool = True) -> tuple[str | None, dict[str, Any]]:
        for section in self.site_section_builders.values():
            section.build(resource_identifiers=resource_identifiers)
        stored = Path(self.store_backend["base_directory"]).with_name("results")
        pages = {
            f"validations/{path.relative_to(stored).with_suffix('.html').as_posix()}": Result(
                json.loads(path.read_bytes())
            )
            for path in stored.glob("*/*/*/*.json")
        }
        runs: dict[str, dict[str, Result]] = {}
        for page, result in sorted(pages.items(), key=lambda item: item[1].at):
            runs.setdefault(result.run, {})[page] = result
        index = {"template": "index.html", "runs": list(reversed(runs.values())), "gravest": gravest}
        self.target_store.write_index_page(JinjaView().render(index))  # type: ignore[no-untyped-call]
        return self.get_resource_url(only_if_exists=False), {}
