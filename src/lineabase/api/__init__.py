"""The Python API, for notebooks and schedulers. See docs/python.md.

Each method imports what it needs, so that a query never pays for dbt or Great Expectations.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, cast, get_args

from lineabase.api._arguments import Language as Language
from lineabase.api._arguments import _check_choice, _day, _month
from lineabase.api._readings import baseline as baseline
from lineabase.api._readings import prospect as prospect
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError, UsageError

if TYPE_CHECKING:
    import duckdb
    import pandas as pd

    from lineabase._filing.draft import Draft
    from lineabase._filing.precheck import Precheck
    from lineabase._filing.terms import Number, Quantities
    from lineabase._portal import Portal
    from lineabase._selling.portfolio_result import Portfolio
    from lineabase.pipeline import StepResult
    from lineabase.reconcile import Reconciliation
    from lineabase.reports._ceilings.live import Live
    from lineabase.reports._ceilings.plan import Plan
    from lineabase.reports._statement import Statement
    from lineabase.workspace.closed import Version

Target = Literal["duckdb", "spark"]


def open(folder: str | os.PathLike[str] | None = None) -> Warehouse:
    """The workspace in `folder`; by default `$LINEABASE_WORKSPACE`, else the current folder."""
    return Warehouse(Workspace.open(Path(folder or os.environ.get("LINEABASE_WORKSPACE") or ".")).root)


@dataclass(frozen=True)
class Explained:
    """An explanation in one format. It prints as itself, and a notebook shows it so."""

    text: str
    format: str

    def __str__(self) -> str:
        return self.text

    __repr__ = __str__

    def _repr_html_(self) -> str | None:
        from html import escape

        # In a frame, so that the page's styles stay out of the notebook's.
        frame = f'<iframe srcdoc="{escape(self.text)}" style="width:100%;height:40em;border:0"></iframe>'
        return frame if self.format == "html" else None


@dataclass(frozen=True)
class Warehouse:
    """A workspace. It holds no connection or lock, so each call sees the latest settings and publication."""

    root: Path

    @property
    def workspace(self) -> Workspace:
        return Workspace.open(self.root)

    def run(
        self,
        through: date | str | None = None,
        *,
        full_refresh: bool = False,
        accept_estimates: bool = False,
        keep_later_days: bool = False,
        accept_restatements: bool = False,
        dry_run: bool = False,
        target: Target | None = None,
        on_step: Callable[[str, StepResult], None] = lambda *_: None,
    ) -> StepResult:
        """Loads the inbox, gates, builds, tests and publishes. A refused file raises nothing: see `refused`.

        With `dry_run` it changes nothing, and the result is a `Preview`."""
        from lineabase.pipeline import RunRequest, run_all
        from lineabase.pipeline.preview import preview

        _check_choice("target", target or "duckdb", get_args(Target))
        request = RunRequest(
            workspace=self.root,
            through=None if through is None else _day(through),
            full_refresh=full_refresh,
            accept_estimates=accept_estimates,
            keep_later_days=keep_later_days,
            accept_restatements=accept_restatements,
            target=target,
        )
        return (preview if dry_run else run_all)(request, on_step)

    def status(self) -> dict[str, Any]:
        """What `lineabase status` shows, as data."""
        from lineabase.reports.status import status_facts

        return status_facts(self.workspace)

    def connect(self, closed: str | None = None) -> duckdb.DuckDBPyConnection:
        """A read-only connection to the published marts, or to the closed version `YYYY-MM/NAME`."""
        from lineabase.workspace import marts
        from lineabase.workspace.closed import find_version

        workspace = self.workspace
        return find_version(workspace, closed).connect() if closed else marts.connect(workspace)

    def query(
        self,
        sql: str,
        parameters: Sequence[object] | Mapping[str, object] | None = None,
        *,
        closed: str | None = None,
        exact: bool = True,
    ) -> pd.DataFrame:
        """The rows of `sql`. Energy and money are `Decimal`s; with `exact=False` they are floats, to plot."""
        import duckdb
        import pandas as pd
        import pyarrow as pa

        with self.connect(closed) as con:
            try:
                if not con.extract_statements(sql):
                    raise UsageError("the query is empty; try `show tables`")
                if (rows := con.sql(sql, params=parameters)) is None:
                    raise UsageError(
                        "the statement gives no rows; use `connect()` to run statements that are not queries"
                    )
                if not exact:
                    floats: pd.DataFrame = rows.df()
                    return floats
                table = rows.to_arrow_table()
            except duckdb.Error as error:
                raise LineabaseError(f"the query failed: {error}") from None
        # By default one null turns a column of whole numbers into floats.
        whole = (pa.int8(), pa.int16(), pa.int32(), pa.int64())
        nullable = {**dict.fromkeys(whole, pd.Int64Dtype()), pa.bool_(): pd.BooleanDtype()}
        frame: pd.DataFrame = table.to_pandas(types_mapper=nullable.get, date_as_object=False)
        return frame

    def explain(
        self,
        id: str,
        date: date | str,
        *,
        kind: str | None = None,
        brief: bool = False,
        lang: Language | None = None,
        format: Literal["text", "json", "html"] = "text",
        closed: str | None = None,
        prices: bool = False,
    ) -> Explained:
        """How the figures of a frontier, contract or offer came about on a day.

        `html` is the page for a customer. That of a DDV frontier shows prices only with `prices`."""
        from lineabase.reports.explain import Enquiry, explain, formats
        from lineabase.reports.explain.frozen import connect_frozen
        from lineabase.workspace.closed import find_version

        language = lang or ("es" if format == "html" else "en")
        _check_choice("lang", language, get_args(Language))
        _check_choice("format", format, ("text", "json", "html"))
        if not isinstance(id, str):
            raise UsageError(f"an id is text, so that 007 stays 007; put {id!r} in quotes")
        day, version = _day(date), find_version(self.workspace, closed) if closed else None
        with connect_frozen(version, day) if version else self.connect() as con:
            enquiry = Enquiry(con, day, language, format == "html", version, prices, self.workspace.is_simulated)
            explanation = explain(enquiry, id, kind)
            if brief:
                explanation.frontiers.clear()
            if format == "html":
                from lineabase.reports.explain.page import to_html

                return Explained(to_html(explanation, enquiry), format)
            return Explained((formats.to_json if format == "json" else formats.to_text)(explanation, enquiry), format)

    def statement(
        self,
        month: date | str,
        *,
        contract: str | None = None,
        customer: str | None = None,
        to: str | os.PathLike[str] | None = None,
        agent: str | None = None,
        generator: str | None = None,
        closed: str | None = None,
        lang: Language = "es",
    ) -> Statement:
        """A month's statement of a contract or a customer. `to` is a file for it: `.html`, `.pdf` or `.xlsx`."""
        from lineabase.reports import _statement
        from lineabase.workspace.closed import find_version

        _check_choice("lang", lang, get_args(Language))
        if (contract is None) == (customer is None) or (customer is not None and generator is not None):
            raise UsageError("give either one contract or one customer, and give a generator only with a contract")
        if not isinstance(subject := customer if contract is None else contract, str):
            raise UsageError(f"an id is text, so that 007 stays 007; put {subject!r} in quotes")
        if path := None if to is None else Path(to).expanduser():
            _statement.check_file_name(path)
        workspace = self.workspace
        version = find_version(workspace, closed) if closed else None
        with version.connect() if version else self.connect() as con:
            book = _statement.StatementBook(con, _month(month), None, workspace.is_simulated, version, only=subject)
            found = (
                book.of_customer(subject, agent) if contract is None else book.of_contract(subject, agent, generator)
            )
        if path:
            _statement.write(found, path, lang)
        return found

    def plan(self, date: date | str, id: str | None = None, *, to: str | os.PathLike[str] | None = None) -> Plan:
        """A day's events, with each premises' ceilings by hour. `to` is a folder for a page and a CSV for each."""
        from lineabase.reports._ceilings.plan import plan

        return plan(self.workspace, _day(date), id, None if to is None else Path(to).expanduser())

    def live(
        self,
        id: str,
        date: date | str,
        files: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] = (),
        *,
        lang: Language = "en",
        **file_settings: object,
    ) -> Live:
        """Judges a day's events from these readings and those already loaded. It loads nothing.

        `file_settings` are those of `[files]`, such as `unit=`."""
        from lineabase.reports._ceilings.live import live

        _check_choice("lang", lang, get_args(Language))
        paths = [Path(path).expanduser() for path in ([files] if isinstance(files, str | os.PathLike) else files)]
        return live(self.workspace, id, _day(date), paths, file_settings, lang)

    def close(self, month: date | str, version: str) -> Version:
        """Freezes a month's published results as a settlement version, for good."""
        from lineabase.publishing.versions import close_month

        return close_month(self.workspace, _month(month), version)

    def reconcile(
        self, month: date | str | None = None, agent: str | None = None, *, to: str | os.PathLike[str] | None = None
    ) -> Reconciliation:
        """The ASIC's own figures beside ours, with causes and pesos. `to` is a folder for each agent's claim."""
        from lineabase.reconcile import reconcile

        folder = None if to is None else Path(to).expanduser()
        return reconcile(self.workspace, None if month is None else _month(month), agent, folder)

    def agenda(
        self,
        today: date | str | None = None,
        agent: str | None = None,
        *,
        to: str | os.PathLike[str] | None = None,
        lang: Language | None = None,
    ) -> list[dict[str, Any]]:
        """What must be done, soonest first. An item's `state` is `overdue`, `soon` (within 48 hours) or `later`.

        `to` is an .ics file to write, which is in Spanish unless `lang` is given."""
        from lineabase.reports._agenda import agenda_of

        _check_choice("lang", lang or "en", get_args(Language))
        if not isinstance(agent, str | None):
            raise UsageError(f"an id is text, so that 007 stays 007; put {agent!r} in quotes")
        agenda = agenda_of(self.workspace, None if today is None else _day(today), agent)
        if to is not None:
            from lineabase.reports._agenda.calendar import write_calendar

            write_calendar(agenda, Path(to).expanduser(), lang or "es")
        return agenda.items(lang or "en")

    def precheck(
        self,
        files: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
        *,
        to: str | os.PathLike[str] | None = None,
        lang: Language = "en",
    ) -> Precheck:
        """What would become of these contracts, programmes or offers: see `passes`, `reasons` and `warnings`.

        It loads nothing. `to` is a folder for the nearest filings that would pass."""
        from lineabase._filing.precheck import precheck

        _check_choice("lang", lang, get_args(Language))
        paths = [Path(path).expanduser() for path in ([files] if isinstance(files, str | os.PathLike) else files)]
        return precheck(self.workspace, paths, None if to is None else Path(to).expanduser(), lang)

    def draft(
        self,
        quantities: Quantities,
        start: date | str,
        generator: str,
        plant: str,
        to: str | os.PathLike[str],
        *,
        days: int | None = None,
        hours: tuple[int, int] | None = None,
        contract: str | None = None,
        price: Number | None = None,
        verification: Literal["daily", "hourly"] = "daily",
        on: date | str | None = None,
        lang: Language = "en",
    ) -> Draft:
        """Writes a contract and its curves in the folder `to`, or raises if it would be rejected.

        `quantities` has each DDV frontier's kWh a day, or its four for laboral, sabado, domingo and festivo."""
        from lineabase._filing.draft import draft
        from lineabase._filing.terms import Terms, number
        from lineabase.intake.extracts.model import PRICE

        _check_choice("lang", lang, get_args(Language))
        exact, day = None if price is None else number(price, PRICE, "the price"), None if on is None else _day(on)
        terms = Terms(_day(start), generator, plant, days, hours, contract, exact, verification, day)
        return draft(self.workspace, quantities, terms, Path(to).expanduser(), language=lang)

    def portfolio(
        self,
        start: date | str,
        *,
        days: int | None = None,
        target_kwh: Number | None = None,
        confidence: float = 0.9,
        shed_share: float = 0.2,
        agent: str | None = None,
        to: str | os.PathLike[str] | None = None,
        generator: str | None = None,
        plant: str | None = None,
        hours: tuple[int, int] | None = None,
        contract: str | None = None,
        price: Number | None = None,
        verification: Literal["daily", "hourly"] = "daily",
        on: date | str | None = None,
        lang: Language = "en",
    ) -> Portfolio:
        """Premises and quantities for a contract: see `kwh_day`, `met_probability`, `frontiers` and `left_out`.

        With `to`, `generator` and `plant` it writes the filing in that folder, as `draft` does."""
        from lineabase._filing.terms import Terms, number
        from lineabase._selling.portfolio import check_parties, portfolio, write_filing
        from lineabase.intake.extracts.model import PRICE

        _check_choice("lang", lang, get_args(Language))
        exact, day = None if price is None else number(price, PRICE, "the price"), None if on is None else _day(on)
        parties = cast("tuple[str, str]", (generator, plant))
        terms = Terms(_day(start), *parties, days, hours, contract, exact, verification, day)
        if to is not None:
            check_parties(terms)
        found = replace(portfolio(self.workspace, terms, target_kwh, confidence, shed_share, agent), language=lang)
        return found if to is None else write_filing(self.workspace, found, terms, Path(to).expanduser(), lang)

    def portal(self, agent: str, *, all_rows: bool = False) -> Portal:
        """Builds that agent's private site in `portals/`. `all_rows` withholds nothing, and is for the owner alone."""
        from lineabase._portal import build_portal

        if not isinstance(agent, str):
            raise UsageError(f"an id is text, so that 007 stays 007; put {agent!r} in quotes")
        return build_portal(self.workspace, agent, all_rows)

    def verify(self, *, lang: Language = "en") -> list[dict[str, str]]:
        """Each damaged or missing thing, with its `code`, `path`, `problem` and `remedy`. It changes nothing."""
        from lineabase.workspace._verification import verify

        _check_choice("lang", lang, get_args(Language))
        return [finding.described(lang) for finding in verify(self.workspace)]
