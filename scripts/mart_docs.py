"""Writes the list of marts in docs/marts.md from the dbt YAML: `python scripts/mart_docs.py`."""

from pathlib import Path

import yaml

REPOSITORY = Path(__file__).resolve().parents[1]
MARTS = REPOSITORY / "dbt_project" / "models" / "marts"
PAGE = REPOSITORY / "docs" / "marts.md"
MARKER = "<!-- Generated from here on: python scripts/mart_docs.py -->"
TITLES = {
    "dashboards": "For dashboards",
    "core": "Dimensions and inputs",
    "readings": "Readings and typical curves",
    "baselines": "Baselines",
    "contracts": "DDV contracts",
    "tests": "Availability tests and sanctions",
    "generators": "The generator's side",
    "rd": "The RD mechanism",
    "payments": "Contracts' payments and customers' shares",
    "statements": "Savings and statements",
    "outlook": "The days ahead",
    "ceilings": "Consumption ceilings",
    "agenda": "The agenda",
    "reconciliation": "Comparisons with the ASIC's figures",
    "register": "The register over time",
    "backtest": "Inputs of the backtest and the portfolio",
    "earlier": "The earlier programmes",
}


def updated(page: str) -> str:
    """The page with all that follows the marker written again."""
    further = sorted({folder.name for folder in MARTS.iterdir() if folder.is_dir()} - TITLES.keys())
    return "\n\n".join((page[: page.index(MARKER)] + MARKER, *map(_section, [*TITLES, *further]))) + "\n"


def _section(subject: str) -> str:
    lines = [f"### {TITLES.get(subject, subject.replace('_', ' ').capitalize())}", ""]
    lines += ["| Mart | Grain | Content |", "|---|---|---|"]
    for path in sorted((MARTS / subject).rglob("*.yml")):
        for model in yaml.safe_load(path.read_text(encoding="utf-8")).get("models", []):
            if not (path.parent / f"{model['name']}.sql").exists():
                continue
            purpose, _, rest = " ".join(model["description"].split()).partition("Grain: ")
            grain, _, remarks = rest.partition(". ")
            lines.append(f"| `{model['name']}` | {grain.rstrip('.')} | {(purpose + remarks).strip()} |")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
