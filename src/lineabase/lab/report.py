"""A backtest's results as one HTML page."""

import duckdb
from markupsafe import Markup

from lineabase.lab.history import DAY_TYPES
from lineabase.lab.methods import RECOMMENDED, REFERENCE
from lineabase.lab.results import METHOD_COLUMNS, SECTIONS, Results, method_cells, percent
from lineabase.reports.pages import charts, environment
from lineabase.workspace.marts import rows

COLOURS = {RECOMMENDED: charts.BLUE, REFERENCE: charts.ORANGE}
ERRORS = {"rrmse": "RRMSE", "mpe": "MPE"}


def render(con: duckdb.DuckDBPyConnection) -> str:
    results = Results.read(con)
    by_type = ", ".join(f"median(rrmse) filter (day_type = '{name}') as {name}" for name in DAY_TYPES)
    offers = ", ".join(f"max(offer_kwh) filter (day_type = '{name}') as {name}" for name in DAY_TYPES)
    frontiers = f"""
        with hourly as (from rpt_backtest_frontiers where grain = 'hour' and not uses_same_day),
        daily as (from rpt_backtest_frontiers where grain = 'day' and not uses_same_day),
        offers as (select frontier_id, {offers} from fct_backtest_offers group by all)
        select hourly.*, daily.best_method as daily_method, daily.rrmse as daily_rrmse, offers.* exclude (frontier_id)
        from hourly join daily using (frontier_id) join offers using (frontier_id) order by frontier_id
    """
    return (
        environment(__package__)
        .get_template("backtest.html")
        .render(
            results=results,
            sections=SECTIONS,
            columns=METHOD_COLUMNS,
            errors=ERRORS,
            day_types=DAY_TYPES,
            by_day_type=rows(
                con,
                f"""select method, {by_type} from fct_backtest_scores where grain = 'hour' and not uses_same_day
                group by method order by median(rrmse) filter (day_type = 'all'), method""",
            ),
            frontiers=rows(con, frontiers),
            distribution=lambda key, error: _distribution(con, key, error),
            method_cells=method_cells,
            percent=percent,
        )
    )


def _distribution(con: duckdb.DuckDBPyConnection, key: tuple[str, bool], error: str) -> Markup:
    """A box for each method: the median frontier, the middle half, and the 10th to the 90th percentile."""
    spreads = con.execute(
        f"""select method, quantile_cont({error}, [0.1, 0.25, 0.5, 0.75, 0.9]) from fct_backtest_scores
        where day_type = 'all' and grain = ? and uses_same_day = ? and {error} is not null
        group by method order by median(rrmse) desc, method desc""",
        key,
    ).fetchall()
    with charts.drawing(460, 40 + 19 * len(spreads)) as axes:
        for place, (method, (low, first, median, third, high)) in enumerate(spreads):
            colour = COLOURS.get(method, charts.GREY)
            axes.plot([low, high], [place, place], color=colour, linewidth=1)
            axes.plot([first, third], [place, place], color=colour, linewidth=8, solid_capstyle="butt")
            axes.plot([median], [place], "|", color=charts.INK, markersize=12, markeredgewidth=2)
        # A method that is far off, such as an LBC of 0, must not squeeze the rest.
        reach = 1.5 * sorted(max(-spread[0], spread[4]) for _, spread in spreads)[len(spreads) // 2] + 0.005
        axes.set_xlim(0 if error == "rrmse" else -reach, reach)
        axes.set_ylim(-0.7, len(spreads) - 0.3)
        axes.axvline(0, color=charts.MUTED, linewidth=0.8)
        axes.set_yticks(range(len(spreads)), [method for method, _ in spreads])
        axes.locator_params(axis="x", nbins=5)
        axes.xaxis.set_major_formatter(lambda fraction, _: f"{round(100 * fraction, 3):g}%")
        axes.grid(False, axis="y")
        axes.grid(True, axis="x")
        return charts.to_svg(axes, f"{SECTIONS[key]}: the spread of {ERRORS[error]} over frontiers, for each method")
