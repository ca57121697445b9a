"""Decides whether readings are each interval's energy, its mean power, or a register's running total."""

from dataclasses import dataclass
from itertools import pairwise

from duckdb import DuckDBPyConnection

from lineabase.intake.extracts.model import HOURS
from lineabase.intake.reader._detect.draft import Draft, stated
from lineabase.intake.reader._detect.labels import said
from lineabase.intake.reader._read.formats import is_power
from lineabase.intake.reader.outcome import FileRefused, counted, either, question

# A register that stands still at night still rises this often in two days; a load that steps up does not.
_MIN_RISES = 8
# A flat load comes back up as often as it is cut.
_RISES_A_FALL = 4
_EACH_HOUR = [f"micro_{hour:02}" for hour in HOURS]
# It fell from near a power of ten to near 0, as one does that has run out of digits.
LOOKS_ROLLED_OVER = (
    "negative_hours = 1 AND closing_micro < opening_micro"
    " AND (opening_micro - closing_micro) / 0.8 >= 10 ** length(opening_micro::VARCHAR)"
)


def decide_values(draft: Draft) -> None:
    """As far as words do. The figures may yet show a register."""
    values = draft.layout.values or ("register" if "reading" in draft.named else None)
    if values == "register" and draft.is_a_day and not draft.given.values and any(map(is_power, draft.units.values())):
        cause = "the values are labelled as power, but 25 values a day suggest a register's cumulative readings"
        raise draft.ask(cause, "Say what they are", *either("values", "register"))
    draft.decide(values=values or ("power" if not draft.units and "power" in _words(draft) else None))
    if draft.is_a_day and may_be_register(draft):
        draft.is_a_day = False
        draft.put_series(draft.series)
    if draft.is_a_day and len(draft.series) > 25:
        ask_whether_power(draft)


def _words(draft: Draft) -> set[str]:
    words = set(said(next(iter(draft.series.values()))).all("values"))
    # Under "Tipo", "Lectura" is as likely to be a quality.
    words |= {word for each in draft.descriptors if each.role != "quality" for word in each.values("values")}
    return words | {stated(draft.statements, "values") or ""}


def may_be_register(draft: Draft) -> bool:
    return not draft.layout.values and bool(_words(draft) & {"reading", "cumulative"})


def ask_whether_power(draft: Draft) -> None:
    """For intervals under an hour."""
    channels = (said(cell) for each in draft.descriptors if each.role == "channel" for cell in each.counts)
    words = {word for each in (said(next(iter(draft.series.values()))), *channels) for word in each.words}
    if words & {"demanda", "demand", "load", "carga"} and not draft.layout.values and not draft.units:
        cause = "nothing says whether demand is each interval's energy in kWh or its mean power in kW"
        raise question(cause, "Say which", *either("values", "power", "energy"))


def decide_by_figures(draft: Draft, found: "Trends") -> None:
    if draft.layout.values:
        return
    is_called_so = may_be_register(draft)
    # A few hours cannot show a trend, so there the label decides, if the figures stand high and never fall.
    if is_called_so and found.rises_within_days and (found.rising or found.is_short_and_high):
        draft.decide(values="register")
    elif found.rising or (is_called_so and found.rises_within_days):
        raise register_question(found)


@dataclass(frozen=True)
class Trends:
    # A frontier whose values keep rising across days, or from a midnight to the next, with its first line.
    rising: tuple[str, int] | None
    rises_within_days: bool
    is_short_and_high: bool
    # In minutes: the least time between two lines of a meter, and that time where it is the only one.
    least_gap: int | None
    only_gap: int | None
    steps: int


def trends(rows: str, con: DuckDBPyConnection) -> Trends:
    """Of rows that have a `moment` and a figure, `micro`."""
    query = f"""
        WITH steps AS (
            -- A reading that failed is often sent as 0, which is then neither a fall nor the start of a rise.
            SELECT *, CASE WHEN micro <> 0 THEN lag(nullif(micro, 0) IGNORE NULLS) OVER series END AS before,
                lag(moment) OVER series AS since,
                moment::TIME = '00:00' OR since::TIME = '00:00' OR since::DATE < moment::DATE AS at_turn
            FROM {rows} WHERE micro IS NOT NULL
            WINDOW series AS (PARTITION BY frontier_id, meter ORDER BY moment, _line)
        ), series AS (
            SELECT frontier_id, min(_line) AS _line, count(*) AS steps, count_if(micro > before) AS rises,
                count_if(micro < before AND at_turn) AS turns, count_if(micro < before AND NOT at_turn) AS falls,
                count_if(micro < before AND micro * 2 > before AND NOT at_turn) AS dips,
                date_diff('minute', min(since), max(moment)) AS span,
                min(since)::TIME = '00:00' AND max(moment)::TIME = '00:00' AS is_closed,
                max(micro - before) > 1.2 * min(micro - before) AS is_uneven,
                min(micro) / 3 > max(micro) - min(micro) AS is_high,
                span < 22 * 60 AND rises = count(*) AND is_uneven
                    AND min(micro) / 8 > max(micro) - min(micro) AS creeps,
                min(date_diff('minute', since, moment)) AS shortest, max(date_diff('minute', since, moment)) AS longest
            FROM steps WHERE moment > since GROUP BY frontier_id, meter
        )
        SELECT
            -- A register falls only when it rolls over or is changed, while a daily ramp falls every night.
            min((coalesce(frontier_id, ''), _line)) FILTER (
                (span >= 46 * 60 OR is_closed) AND rises >= {_MIN_RISES} AND dips * 200 <= steps
                AND rises >= {_RISES_A_FALL} * (falls + turns)
                AND turns * 3 < span / 1440 - 0.1 AND falls <= greatest(span / 2880, (span >= 46 * 60)::INT)
                -- A single day shows it only by rising at every step, unevenly, and by little beside where it stands.
                OR span >= 22 * 60 AND rises = steps AND is_uneven AND is_high
                -- A few hours show it only by rising even less, and for most of the file's meters.
                OR creeps AND creeping_share > 0.5 AND creeping_steps >= 4
            ),
            coalesce(sum(falls) * 10 <= sum(steps), true),
            coalesce(bool_and(span < 22 * 60 AND falls + turns = 0 AND is_high), true),
            min(shortest),
            CASE WHEN min(shortest) = max(longest) AND sum(steps) > 1 THEN min(shortest) END,
            coalesce(sum(steps), 0)
        FROM (
            SELECT *, avg(creeps::INT) OVER () AS creeping_share, sum(steps * creeps::INT) OVER () AS creeping_steps
            FROM series
        )"""
    return Trends(*con.execute(query).fetchall()[0])


def register_question(found: Trends) -> FileRefused:
    remedy = "Say whether they are a register's readings, or each interval's energy"
    if found.rising:
        frontier, line = found.rising
        cause = f"the values of {frontier!r} keep rising, as a register's do"
        return question(cause, remedy, *either("values", "register", "energy"), line=line)
    cause = (
        "the values are labelled as readings and never decrease within a day, but it is not clear that they are a "
        "cumulative register"
    )
    remedy += ". If they add up from each midnight, send each interval's energy instead"
    return question(cause, remedy, *either("values", "energy", "register"))


def refuse_rising_days(reports: str, con: DuckDBPyConnection) -> None:
    """For reports of a day a line. Only a frontier with a day that never falls is looked at hour by hour."""
    never_falls = " AND ".join(f"{earlier} <= {later}" for earlier, later in pairwise(_EACH_HOUR))
    suspects = f"SELECT frontier_id FROM {reports} WHERE micro_01 < micro_24 AND {never_falls}"
    if con.execute(f"{suspects} LIMIT 1").fetchall():
        rows = f"""(
            SELECT frontier_id, meter, _line, unnest([{", ".join(_EACH_HOUR)}]) AS micro,
                date::TIMESTAMP + to_hours(unnest(range(1, 25))) AS moment
            FROM {reports} WHERE frontier_id IN ({suspects}) AND date IS NOT NULL
        )"""
        if (found := trends(rows, con)).rising:
            raise register_question(found)


def rollovers(reports: str, con: DuckDBPyConnection) -> list[str]:
    count, line = con.execute(f"SELECT count(*), min(_line) FROM {reports} WHERE {LOOKS_ROLLED_OVER}").fetchall()[0]
    told = f"{counted(count, 'report')} (line {line}) with what looks like a rollover of the register, and so unusable"
    return [told] if count else []
