"""Fetches market data from XM's public services into the inbox, as files in our own layouts.

Only values that the workspace lacks, or that XM has revised, are written. So a pull can be repeated at will, and never
turns a known value into an unknown one.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from itertools import chain, groupby, pairwise
from statistics import median

from lineabase.intake import raw
from lineabase.intake.pull import services
from lineabase.intake.pull.holdings import Holdings
from lineabase.intake.pull.outcome import Pulled, PullResult
from lineabase.intake.pull.series import SERIES, SPOT_PRICE, PartialDayError, Rows, Series, UnusableDayError
from lineabase.intake.pull.web import BadRequestError, CallError, Web
from lineabase.workspace import Workspace, clock, database, progress
from lineabase.workspace.errors import UsageError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Publication

__all__ = ["PullResult", "pull"]

MARKET_OPENED = date(1995, 7, 20)
# For days this recent, status 400 means that nothing is published yet.
RECENT_DAYS = 7
UNPUBLISHED = "XM has not published it"
_USUAL_WAIT = f"{UNPUBLISHED} yet; about a month is the usual wait"
# XM serves partial days of any age, with no mark. No whole day of 2010-2019 was this far under the days before it.
_LOWEST_SHARE, _COMPARED_DAYS, _FEWEST_COMPARED = Decimal("0.6"), 28, 7
_TOO_LOW = (
    f"under {_LOWEST_SHARE} of the median of the {_COMPARED_DAYS} days before, so XM may have only part of the day; "
    "the next pull asks for it again, or --accept-low-days accepts it as it is"
)


def pull(
    workspace: Workspace,
    first: date | None = None,
    last: date | None = None,
    *,
    overwrite: bool = False,
    accept_low_days: bool = False,
) -> PullResult:
    """With `first`, asks for every day from it. Without, for the days that are lacking or may have been revised."""
    today = clock.today()
    last = min(last, today) if last else max(today - timedelta(1), min(first or date.min, today))
    if not MARKET_OPENED <= (first or last) <= last:
        raise UsageError(f"cannot pull from {first or last} to {last}; give days in order, {MARKET_OPENED} to {today}")
    settings, outcomes = workspace.settings.pull, []
    with workspace.lock(), database.connect(workspace) as con, Web(settings) as web:
        raw.restore_missing(workspace, Ledger(workspace.archive), con)
        for series in (one for one in SERIES if one.name in settings.series):
            holdings = Holdings(workspace, con, series)
            days = _days(first, last) if first else _days_due(workspace, holdings, last)
            outcomes.append(_SeriesPull(workspace, web, series, holdings, overwrite, accept_low_days).run(days))
    return PullResult(outcomes)


def _days(first: date, last: date) -> list[date]:
    return [first + timedelta(offset) for offset in range((last - first).days + 1)]


def _days_due(workspace: Workspace, holdings: Holdings, last: date) -> list[date]:
    settings, publication = workspace.settings.pull, Publication.current(workspace)
    first_pulled, last_pulled = holdings.pulled_span()
    # Counted from the last pull, so that a pause misses no revision.
    revised_from = min(last_pulled or last, last) - timedelta(settings.revision_days - 1)
    if settings.since:
        first = settings.since
    elif publication and publication.first_day <= publication.through:
        first = date.fromisoformat(publication.first_day)
    else:
        first = first_pulled or min(revised_from, last)
    whole = holdings.whole_days()
    due = {day for day in _days(max(first, MARKET_OPENED), last) if day not in whole or day >= revised_from}
    return sorted(due | {day for day in holdings.outdated_days() if day <= last})


def _days_before(day: date) -> list[date]:
    return _days(max(day - timedelta(_COMPARED_DAYS), MARKET_OPENED), day - timedelta(1))


def _total(rows: Rows) -> Decimal:
    return sum((value for row in rows.values() for value in row.values()), Decimal(0))


class _SeriesPull:
    def __init__(
        self, workspace: Workspace, web: Web, series: Series, holdings: Holdings, overwrite: bool, accept_low: bool
    ) -> None:
        self._settings, self._web, self._series, self._holdings = workspace.settings.pull, web, series, holdings
        self._overwrite, self._outcome = overwrite, Pulled(series.name, outdated=holdings.outdated_days())
        self._holds_low_days = bool(series.partial_days) and not accept_low
        self._url = f"{self._settings.sinergox_url.rstrip('/')}/{series.period}"
        self._known_metrics: set[str] = set()
        self._bad_requests: list[tuple[list[date], str, str]] = []
        self._totals = holdings.totals()

    def run(self, days: list[date]) -> Pulled:
        series, outcome, today = self._series, self._outcome, clock.today()
        outcome.missing = {
            day: _USUAL_WAIT if series.wait_days and (today - day).days <= series.wait_days else UNPUBLISHED
            for day in days
            if day not in self._totals
        }
        if series.partial_days:
            partial_from = today - timedelta(series.partial_days)
            too_new = f"XM gives the last {series.partial_days} days only in part"
            outcome.missing |= {day: too_new for day in outcome.missing if day >= partial_from}
            days = [day for day in days if day < partial_from]
        # A month is taken once the month before it is fetched, since its days are compared with those.
        for (month, replies), _ in pairwise(chain(self._months(set(days)), [([], [])])):
            if month and replies:
                self._take(month, replies, f"{self._url} {' '.join(series.metrics)}")
            if series is SPOT_PRICE and self._settings.simem_url:
                self._fill_from_simem([day for day in month if day in outcome.missing])
        for month, metric, cause in self._bad_requests:
            if metric not in self._known_metrics:
                self._fail(month, cause)
        return outcome

    def _months(self, wanted: set[date]) -> Iterator[tuple[list[date], list[services.Figures]]]:
        """Each month's wanted days and replies. A month that is asked only to compare others with has no days."""
        compared = {before for day in wanted for before in _days_before(day)} if self._holds_low_days else set()
        asked = sorted(wanted | (compared - (self._totals.keys() - self._outcome.outdated)))
        months = [list(month) for _, month in groupby(asked, key=lambda day: day.replace(day=1))]
        # The latest first: they are the most wanted, should the service give out.
        for done, month in enumerate(reversed(months)):
            progress.count(done, len(months), f"months of {self._series.name}")
            days = [day for day in month if day in wanted]
            replies = self._ask(month, days)
            for day in month if self._holds_low_days else []:
                with suppress(UnusableDayError):
                    if rows := self._series.rows(day, replies):
                        self._totals[day] = _total(rows)
            yield days, replies

    def _ask(self, month: list[date], wanted: list[date]) -> list[services.Figures]:
        """A reply for each metric, or none at all."""
        series, replies = self._series, list[services.Figures]()
        is_recent = (clock.today() - (wanted or month)[0]).days <= max(RECENT_DAYS, series.wait_days)
        for metric in series.metrics:
            try:
                replies.append(services.sinergox(self._web, self._url, metric, series.entity, month[0], month[-1]))
                self._known_metrics.add(metric)
            except BadRequestError as error:
                # SINERGOX says "nothing there" and "no such metric" alike, so only its other answers tell them apart.
                if not (is_recent or metric in self._known_metrics):
                    self._bad_requests.append((wanted, metric, str(error)))
                    return []
                replies.append({})
            except CallError as error:
                self._fail(wanted, str(error))
                return []
        return replies

    def _fill_from_simem(self, days: list[date]) -> None:
        """Only days with no price at all. SIMEM rounds otherwise, so turns between the two would restate."""
        held = self._holdings.days(days[0], days[-1]) if days else {}
        if not (days := [day for day in days if day not in self._outcome.new and not any(held[day].rows.values())]):
            return
        try:
            figures = services.simem_spot_prices(self._web, self._settings.simem_url, days[0], days[-1])
        except CallError as error:
            for day in days:
                self._fail([day], "; ".join(filter(None, [self._outcome.failed.get(day), str(error)])))
        else:
            self._take(days, [figures], f"{self._settings.simem_url} {services.SPOT_DATASET} {services.SPOT_VARIABLE}")

    def _take(self, days: list[date], replies: list[services.Figures], source: str) -> None:
        outcome, held = self._outcome, self._holdings.days(days[0], days[-1])
        to_write: dict[date, Rows] = {}
        for day in days:
            try:
                pulled = self._series.rows(day, replies)
            except PartialDayError as error:
                self._still_missing(day, str(error) or "XM has only some of its hours")
                continue
            except UnusableDayError as error:
                self._fail([day], str(error))
                continue
            changed, differs = self._holdings.changes(held[day], pulled, self._overwrite)
            if changed and self._is_low(day, pulled):
                outcome.held[day] = _TOO_LOW
                self._still_missing(day, _TOO_LOW)
                continue
            if differs:
                outcome.kept.add(day)
            if changed:
                to_write[day] = changed
                (outcome.revised if any(held[day].rows.values()) else outcome.new).add(day)
                if day in outcome.outdated:
                    outcome.outdated.remove(day)
                    outcome.replaced.add(day)
            if sum(map(bool, (held[day].rows | changed).values())) >= self._holdings.rows_a_day:
                outcome.missing.pop(day, None)
            elif pulled:
                self._still_missing(day, "XM left some hours blank")
        if to_write:
            outcome.files.append(self._holdings.write(to_write, source))

    def _is_low(self, day: date, rows: Rows) -> bool:
        before = [self._totals[earlier] for earlier in _days_before(day) if earlier in self._totals]
        is_judged = self._holds_low_days and len(before) >= _FEWEST_COMPARED
        return is_judged and _total(rows) < _LOWEST_SHARE * median(before)

    def _fail(self, days: list[date], cause: str) -> None:
        for day in days:
            self._outcome.failed[day] = cause
            self._still_missing(day, cause)

    def _still_missing(self, day: date, cause: str) -> None:
        if day in self._outcome.missing:
            self._outcome.missing[day] = cause
