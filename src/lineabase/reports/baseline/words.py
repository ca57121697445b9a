"""Baselines in sentences and as the terminal's tables, in English or Spanish."""

import textwrap
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from lineabase.reports.baseline import DAY_LISTS, FIGURES, Baselines, Frontier, Row
from lineabase.reports.baseline._caution import Caution
from lineabase.reports.baseline._caution import catalogue as _catalogue
from lineabase.reports.explain._procedure import sample_end, was_replaced
from lineabase.reports.explain.wording import LANGUAGES, Wording
from lineabase.workspace.text import printable

TABLE = (*FIGURES, "dropped_days")
NUMBERS = ("sample_days", "estimate_kwh", "rrmse", "lbc_kwh")
SHOWN_SPANS = 8
WIDTH = 110
DAY = timedelta(days=1)


class Words(Wording):
    def __init__(self, baselines: Baselines, language: str) -> None:
        super().__init__(language)
        self.baselines = baselines

    def phrase(self, key: str) -> str:
        section, name = key.split(".")
        own = _catalogue().get(section, {}).get(name)
        return own[LANGUAGES.index(self.language)] if own else super().phrase(key)

    def code(self, section: str, code: object) -> str:
        is_own = code in _catalogue().get(section, {})
        return self.phrase(f"{section}.{code}") if is_own else super().code(section, code)

    def say(self, name: str, **facts: object) -> str:
        return self.fill(self.phrase(f"lbc.{name}"), {**self.baselines.parameters, **facts}.__getitem__)

    def _note(self, note: str) -> str:
        """The reader's own remarks are in English only."""
        return note.said(self) if isinstance(note, Caution) else note

    def heading(self, frontier: Frontier) -> str:
        return self.say("heading", frontier_id=frontier.frontier_id, calculated_on=frontier.calculated_on)

    def verdict(self, frontier: Frontier) -> str:
        if not frontier.is_member:
            return self.say("no_member")
        if frontier.is_short:
            procedure = self.baselines.procedure
            last_day = sample_end(procedure, frontier.calculated_on)
            ending = self.say("ending_on" if procedure.lag_days else "before_it", last_day=last_day)
            return self.say(f"short_{procedure.window}", count=len(frontier.days_of(None)), ending=ending)
        earning = [row["day_type"] for row in frontier.baselines if row["lbc_kwh"] > 0]
        return self.say("qualifies", day_types=", ".join(earning)) if earning else self.say("fails")

    def cells(self, frontier: Frontier) -> list[list[str]]:
        """A row of TABLE for each day type."""

        def dropped(day_type: str) -> str:
            days = frontier.days_of(*DAY_LISTS["dropped_days"], day_type=day_type)
            return ", ".join(
                f"{self._in_table(day['date'])} {self.cell('treatment', day['treatment'])}" for day in days
            )

        return [
            [*(self.cell(name, row[name]) for name in FIGURES), dropped(row["day_type"])] for row in frontier.baselines
        ]

    def _in_table(self, day: date) -> str:
        """As the ISO dates around it, without the year."""
        return f"{day:%m-%d}"

    def details(self, frontier: Frontier) -> Iterator[str]:
        if sample := frontier.days_of("kept", "lowest", "highest", "replaced", "dropped"):
            ends = {"first_day": sample[0]["date"], "last_day": sample[-1]["date"]}
            yield self.say(f"sample_{self.baselines.procedure.window}", count=len(sample), **ends)
        for tier in ("derated", "zero", "zero_mean", "no_sample"):
            if day_types := [row["day_type"] for row in frontier.baselines if _ground(row) == tier]:
                yield self.say(tier, day_types=", ".join(day_types))
        yield from self._farthest_days(frontier)
        if days := list(filter(was_replaced, frontier.days)):
            replaces_zeros = self.baselines.procedure.zero_days == "replaced"
            yield self.say("replaced" if replaces_zeros else "replaced_events", days=self._spans(days))
        if days := frontier.days_of("added"):
            yield self.say("added", days=self._spans(days))
        if not frontier.is_member:
            return
        unmeasured = frontier.days_of("not_measured")
        for reason in dict.fromkeys(day["reason"] for day in unmeasured):
            days = [day for day in unmeasured if day["reason"] == reason]
            yield self.say("unmeasured", reason=reason, days=self._spans(days))
        # A last day that is cut short is no stop.
        lag = self.baselines.procedure.lag_days * DAY
        if (last := frontier.last_measured) and frontier.calculated_on - lag - last > 2 * DAY:
            yield self.say("stopped", last_day=last, next_day=last + DAY + lag)

    def _farthest_days(self, frontier: Frontier) -> Iterator[str]:
        """Where the RRMSE makes an LBC 0, the day to look at first."""
        for row in frontier.baselines:
            if _ground(row) == "zero":
                days = frontier.days_of("kept", "added", day_type=row["day_type"])
                distances = [(abs(day["used_kwh"] - row["estimate_kwh"]), day["used_kwh"], day["date"]) for day in days]
                for _, used_kwh, day in sorted(distances)[-1:]:
                    yield self.say("farthest", day_type=row["day_type"], date=day, used_kwh=used_kwh)

    def total(self) -> str | None:
        frontiers = self.baselines.frontiers
        count = sum(frontier.is_registrable for frontier in frontiers)
        return self.say("total", count=count, total=len(frontiers)) if len(frontiers) > 1 else None

    def footnotes(self) -> list[str]:
        overrides = (self.fill(self.phrase("word.override"), row.get) for row in self.baselines.overrides)
        changed = self.baselines.changed_procedure
        return [*overrides, *([self.say("procedure", changed=changed)] if changed else []), self.say("basis")]

    def percent(self, fraction: Decimal) -> str:
        """Two decimals, unless they would put it on a limit that it exceeds."""
        short = round(fraction, 4)
        limits = [self.baselines.parameters[name] for name in ("rrmse_full_limit", "rrmse_zero_limit")]
        return super().percent(fraction) if short in limits else self.figure("kwh", round(short * 100, 2)) + "%"

    def _spans(self, days: Sequence[Row]) -> str:
        spans: list[list[date]] = []
        for day in (row["date"] for row in days):
            if spans and spans[-1][1] + DAY == day:
                spans[-1][1] = day
            else:
                spans.append([day, day])
        shown = [
            self.cell("date", first) if first == last else self.say("span", first_day=first, last_day=last)
            for first, last in spans[:SHOWN_SPANS]
        ]
        more = sum((last - first).days + 1 for first, last in spans[SHOWN_SPANS:])
        return ", ".join(shown) + (" " + self.say("more", count=more) if more else "")


def _ground(row: Row) -> str:
    return "zero_mean" if row["tier"] == "zero" and row["rrmse"] is None else str(row["tier"])


def to_text(baselines: Baselines, language: str) -> str:
    words, lines = Words(baselines, language), []
    for frontier in baselines.frontiers:
        lines += [words.heading(frontier), words.verdict(frontier), "", *_table(words.cells(frontier)), ""]
        for sentence in words.details(frontier):
            lines += textwrap.wrap(
                sentence, WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
            )
        lines += [""] if lines[-1] else []
    for sentence in filter(None, (words.total(), *words.footnotes())):
        lines += textwrap.wrap(sentence, WIDTH)
    return "\n".join(map(printable, lines))


def _table(cells: list[list[str]]) -> list[str]:
    """Under the marts' own column names, which are those of the CSV."""
    widths = [max(map(len, column)) for column in zip(TABLE, *cells, strict=True)]
    return [
        "".join(
            "  " + (cell.rjust(width) if name in NUMBERS else cell.ljust(width))
            for name, cell, width in zip(TABLE, row, widths, strict=True)
        ).rstrip()
        for row in (TABLE, ["-" * width for width in widths], *cells)
    ]
