"""An item of the agenda in English or Spanish. It needs only the item's row of `rpt_agenda`."""

import textwrap
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from lineabase.workspace.text import printable

Row = Mapping[str, Any]

LANGUAGES = ("en", "es")
FILES = {
    **dict.fromkeys(("declare_test", "request_second_test", "hold_test"), "tests.csv"),
    **dict.fromkeys(("renew_contract", "mend_contract"), "contracts.csv"),
    **dict.fromkeys(("baseline_by_age", "baseline_by_contract"), "event_days.csv"),
    "mend_programme": "activations.csv",
    "load_official_baseline": "official_baselines.csv",
    "end_deduction": "plant_generation.csv",
}
# The mart has no stage, and each stage has its own article on when offers close.
WEEKLY_OFFER_ARTICLE = "CREG 101 043, art. 6"


@dataclass(frozen=True)
class Worded:
    """Plain text, with users' ids as they were written."""

    title: str
    task: str
    loss: str
    load: str
    file: str
    article: str
    due: str


@cache
def catalogue() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("wording.toml").read_text(encoding="utf-8"))


def say(key: str, lang: str, /, **values: object) -> str:
    section, name = key.split(".")
    return catalogue()[section][name][LANGUAGES.index(lang)].format_map(
        {name: _as_text(name, value, lang) for name, value in values.items()}
    )


def _as_text(name: str, value: object, lang: str) -> str:
    if name.endswith("_kwh"):
        if not isinstance(value, Decimal | int | float):
            return say("word.unknown_kwh", lang)
        figure = f"{value:,.3f}".removesuffix(".000")
        return f"{figure.translate(str.maketrans(',.', '.,')) if lang == 'es' else figure} kWh"
    if isinstance(value, datetime):
        weekday = say("word.weekdays", lang).split()[value.weekday()]
        return f"{weekday} {_as_text(name, value.date(), lang)} {value:%H:%M}"
    if isinstance(value, date):
        return f"{value:%d/%m/%Y}" if lang == "es" else value.isoformat()
    return str(value)


def worded(row: Row, lang: str) -> Worded:
    codes, section = (row["reasons"] or "").split(), row["action"]
    if section == "mend_filing":
        section = f"mend_{row['subject_kind']}"
    elif section == "baseline_changes":
        section = f"baseline_by_{codes[0]}"
    offers = "rd_weekly_offers.csv" if row["article"] == WEEKLY_OFFER_ARTICLE else "rd_daily_offers.csv"
    file = offers if section == "mend_offer" else FILES[section]
    reasons = "; ".join(say(f"reason.{code}", lang) if code in catalogue()["reason"] else code for code in codes)
    values = {**row, "reasons": reasons, "file": file}
    title, task, loss, load = (say(f"{section}.{part}", lang, **values) for part in ("title", "task", "loss", "load"))
    return Worded(title, task, loss, load, file, row["article"], _as_text("due_at", row["due_at"], lang))


def sentences(row: Row, lang: str) -> list[str]:
    """What to do, its article, what is lost, and the file to load."""
    item = worded(row, lang)
    loss = "effect" if row["action"] == "baseline_changes" else "loss"
    labelled = {"article": item.article, loss: item.loss, "load": item.load}
    return [item.task, *(f"{say(f'word.{label}', lang)}: {text}" for label, text in labelled.items())]


def as_block(row: Row, lang: str, width: int) -> str:
    item = worded(row, lang)
    heading = printable(f"{item.due}  {item.title}: {row['ddv_frontier_id']} ({row['agent_id']})")
    wrapper = textwrap.TextWrapper(width, "  ", "    ", break_long_words=False, break_on_hyphens=False)
    return "\n".join([heading, *(wrapper.fill(printable(text)) for text in sentences(row, lang))])
