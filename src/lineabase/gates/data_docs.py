"""The Data Docs, with pages of our own: Great Expectations' need the network, and call any bad report a failed run."""

from pathlib import Path
from typing import Any

from great_expectations.render.renderer.site_builder import SiteBuilder

from lineabase.gates import _pages, results
from lineabase.gates._pages import TITLES as TITLES
from lineabase.gates._pages import UNITS as UNITS
from lineabase.gates._pages import VERDICTS as VERDICTS
from lineabase.gates._pages import Result as Result
from lineabase.gates._pages import Rule as Rule
from lineabase.gates._pages import gravest as gravest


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


class SuiteRenderer:
    def render(self, suite: Any) -> dict[str, Any]:
        return {"template": "suite.html", "suite": suite.to_json_dict()}


class ResultRenderer:
    def render(self, result: Any) -> dict[str, Any]:
        return {"template": "result.html", "result": Result(result.to_json_dict())}


class JinjaView:
    def render(self, content: dict[str, Any], **_: object) -> str:
        return _pages.templates.get_template(content["template"]).render(content)


class GateSite(SiteBuilder):
    """It has no assets to copy, and its index reads the results as plain JSON, which is far quicker."""

    def build(self, resource_identifiers: Any = None, build_index: bool = True) -> tuple[str | None, dict[str, Any]]:
        for section in self.site_section_builders.values():
            section.build(resource_identifiers=resource_identifiers)
        _pages.write_index(Path(self.store_backend["base_directory"]).parent)
        return self.get_resource_url(only_if_exists=False), {}
