"""A portfolio as data, as text and as a page."""

import io
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from lineabase._filing.draft import Draft
from lineabase._selling.words import Sentence, Words, some
from lineabase.reports import output
from lineabase.reports.pages import environment
from lineabase.workspace.errors import UsageError

Row = dict[str, Any]

# As in the extract `contracts`, in the order of the day types.
QUANTITIES = ("kwh_day", "kwh_sabado", "kwh_domingo", "kwh_festivo")
CSV_COLUMNS = (
    *("ddv_frontier_id", "agent_id", "lbc_kwh", *QUANTITIES, "test_failure_probability"),
    *("scheduled_test_failure_probability", "failed_tests", "shed_source", "shed_kwh", "single_offer_kwh"),
)
TEXT_COLUMNS = ("day_type", "ddv_frontier_id", "shed_source", "bar")
BAR_WIDTH = 36


@dataclass(frozen=True)
class Portfolio:
    """Premises and quantities for a contract. It prints as the command does."""

    # None where the premises are of several agents.
    agent_id: str | None
    filed_on: date
    start_date: date
    end_date: date
    confidence: float
    target_kwh: Decimal | None
    day_types: list[Row]
    # Each premises that is not listed, with its reason.
    left_out: dict[str, str]
    notes: list[Sentence]
    is_simulated: bool
    frontiers: list[Row] = field(default_factory=list)
    # The most that can be sold on a working day, at each confidence.
    curve: list[Row] = field(default_factory=list)
    # The confidence at which all the usable premises would reach the target.
    target_probability: float | None = None
    disconnection: dict[str, dict[str, list[float]]] = field(default_factory=dict)
    draft: Draft | None = None
    files: list[Path] = field(default_factory=list)
    language: str = "en"

    @property
    def kwh_day(self) -> Decimal:
        return Decimal(self.day_types[0]["kwh"])

    @property
    def met_probability(self) -> float | None:
        probability: float | None = self.day_types[0]["met_probability"]
        return probability

    @property
    def target_reached(self) -> bool | None:
        return None if self.target_kwh is None else self.kwh_day >= self.target_kwh

    @property
    def pooling_gain_kwh(self) -> Decimal:
        return Decimal(self.day_types[0]["most_kwh"] - self.day_types[0]["single_offers_kwh"])

    def __str__(self) -> str:
        return self.render()

    __repr__ = __str__

    def to_dict(self, lang: str | None = None) -> Row:
        words = Words(lang or self.language)
        terms = ("agent_id", "filed_on", "start_date", "end_date", "confidence")
        target = ("target_kwh", "target_reached", "target_probability")
        return {
            **{name: getattr(self, name) for name in (*terms, *target)},
            **{name: row["kwh"] for name, row in zip(QUANTITIES, self.day_types, strict=True)},
            "met_probability": self.met_probability,
            **{name: self.day_types[0][name] for name in ("most_kwh", "single_offers_kwh")},
            "pooling_gain_kwh": self.pooling_gain_kwh,
            "summary": " ".join(self._summary(words)),
            "day_types": self.day_types,
            "frontiers": self.frontiers,
            "left_out": [
                {"ddv_frontier_id": premises, "reason": reason, "detail": words.code("reason", reason)}
                for premises, reason in self.left_out.items()
            ],
            "curve": self.curve,
            "notes": self.remarks(lang),
            "contract_id": self.draft.contract_id if self.draft else None,
            "files": [str(path) for path in self.files],
        }

    def remarks(self, lang: str | None = None) -> list[str]:
        words = Words(lang or self.language)
        drafted = self.draft.notes(words.language) if self.draft else []
        key = [words("note.columns")] if self.frontiers else []
        return [*map(words.said, self.notes), *drafted, *key, words("note.statistics")]

    def render(self, format: str = "table", lang: str | None = None) -> str:
        if format == "json":
            return output.as_json(self.to_dict(lang))
        if format == "csv":
            stream = io.StringIO()
            output.write_csv(CSV_COLUMNS, ([row[name] for name in CSV_COLUMNS] for row in self.frontiers), stream)
            return stream.getvalue().removesuffix("\n")
        if format != "table":
            raise UsageError(f"format is {format!r}; use one of 'table', 'csv', 'json'")
        words = Words(lang or self.language)
        parts = ["\n".join(map(output.printable, [self._heading(words), *self._summary(words)]))]
        for title, columns, rows in (*self._tables(words), self._bars(words)):
            if rows:
                parts.append(f"{title}\n{words.table(columns, rows, TEXT_COLUMNS)}")
        lists = {
            "title.left_out": self._left_out(words),
            "title.notes": self.remarks(lang),
            "title.files": [str(path) for path in self.files],
        }
        parts += [
            "\n".join([words(title), *(f"  {output.printable(line)}" for line in lines)])
            for title, lines in lists.items()
            if lines
        ]
        return "\n\n".join(parts)

    def page(self, lang: str | None = None) -> str:
        words = Words(lang or self.language)
        return (
            environment(__package__)
            .get_template("portfolio.html")
            .render(
                words=words,
                portfolio=self,
                heading=self._heading(words),
                summary=self._summary(words),
                tables=self._tables(words),
                texts=TEXT_COLUMNS,
                chart=self._chart(words) if self.curve else None,
                left_out=self._left_out(words),
            )
        )

    def summary(self, lang: str | None = None) -> list[str]:
        return self._summary(Words(lang or self.language))

    def _heading(self, words: Words) -> str:
        return words("portfolio.heading" if self.agent_id else "portfolio.heading_of_all", **vars(self))

    def _summary(self, words: Words) -> list[str]:
        working = self.day_types[0]
        facts = working | {
            "day_kwh": self.kwh_day,
            "target_kwh": self.target_kwh,
            "confidence": Decimal(str(self.confidence)),
            "met": words.share(self.met_probability),
            "chance": words.share(self.target_probability or 0),
            "gain_kwh": abs(self.pooling_gain_kwh),
            "times": words.number(working["most_kwh"] / (working["single_offers_kwh"] or 1), 2),
        }
        keys = []
        if self.target_reached is False:
            keys.append("capped" if (self.target_probability or 0) >= self.confidence else "unreached")
        keys.append("sold" if self.kwh_day else "nothing")
        if self.target_reached and any(row["term_days"] and row["kwh"] < self.kwh_day for row in self.day_types):
            keys.append("less_on_days_off")
        if self.pooling_gain_kwh > 0:
            keys.append("gain" if working["single_offers_kwh"] else "only_pooled")
        elif working["single_offers_kwh"]:
            keys.append("loss" if self.pooling_gain_kwh else "no_gain")
        return [words(f"portfolio.{key}", **facts) for key in keys]

    def _tables(self, words: Words) -> list[tuple[str, tuple[str, ...], list[list[str]]]]:
        day_columns = ("day_type", "term_days", "frontiers", "kwh", "met_probability", "most_kwh", "single_offers_kwh")
        columns = (
            *("ddv_frontier_id", "lbc_kwh", *QUANTITIES, "test_failure_probability"),
            *("scheduled_test_failure_probability", "failed_tests", "shed_kwh", "shed_source"),
        )

        def cell(row: Row, name: str) -> str:
            if name == "shed_source":
                return words(f"source.{row[name]}", events=row["past_events"])
            if name.endswith("probability"):
                return words.share(row[name])
            return row[name] if name in TEXT_COLUMNS else words.number(row[name], 1 if "kwh" in name else 0)

        return [
            (words(f"title.{title}"), names, [[cell(row, name) for name in names] for row in rows])
            for title, names, rows in (
                ("day_types", day_columns, self.day_types),
                ("frontiers", columns, self.frontiers),
            )
        ]

    def _bars(self, words: Words) -> tuple[str, tuple[str, ...], list[list[str]]]:
        highest = max((row["most_kwh"] for row in self.curve), default=0) or 1
        rows = []
        for row in self.curve:
            most, alone = (round(BAR_WIDTH * row[name] / highest) for name in ("most_kwh", "single_offers_kwh"))
            figures = (words.number(row[name], 1) for name in ("single_offers_kwh", "most_kwh"))
            rows.append([words.share(row["confidence"]), *figures, ("=" * min(alone, most)).ljust(most, "#")])
        return words("title.bars"), ("confidence", "single_offers_kwh", "most_kwh", "bar"), rows

    def _left_out(self, words: Words) -> list[str]:
        by_reason = defaultdict(list)
        for premises, reason in self.left_out.items():
            by_reason[reason].append(premises)
        return [f"{some(ids)}: {words.code('reason', reason)}" for reason, ids in by_reason.items()]

    def _chart(self, words: Words) -> str:
        from lineabase.reports.pages import charts

        confidences = [100 * row["confidence"] for row in self.curve]
        with charts.drawing(420, 250) as axes:
            for name, colour in (("single_offers_kwh", charts.GREY), ("most_kwh", charts.BLUE)):
                axes.plot(confidences, [float(row[name]) for row in self.curve], color=colour, marker=".")
            axes.plot([100 * self.confidence], [float(self.kwh_day)], "o", color=charts.ORANGE, markersize=8)
            axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
            axes.set_xlabel(words("column.confidence"))
            axes.xaxis.set_major_formatter(lambda percent, _: f"{percent:g}%")
            axes.yaxis.set_major_formatter(lambda kwh, _: words.figure("", round(Decimal(kwh), 3)))
            return charts.to_svg(axes, words("title.chart"))
