"""A backtest's results as text."""

from itertools import groupby

from lineabase.lab.results import METHOD_COLUMNS, SECTIONS, Results, method_cells, percent
from lineabase.reports.output import printable, table

LISTED = 10


def summary(results: Results) -> str:
    parts = [*_methods(results), _offers(results), *_exclusions(results)]
    return "\n\n".join(parts)


def _methods(results: Results) -> list[str]:
    if not results.methods:
        return ["No frontier has enough history to be scored: it takes about four months."]
    names = ["method", "frontiers", *(name.rjust(7) for name in METHOD_COLUMNS.values())]
    has_temperature = any(row["method"] == "temperature" for row in results.methods + results.exclusions)
    parts = [
        f"{title}\n"
        + table(
            names,
            [
                [row["method"].ljust(22), row["frontiers"], *(cell.rjust(7) for cell in method_cells(row))]
                for row in results.section(*key)
            ],
            indent="  ",
        )
        for key, title in SECTIONS.items()
    ]
    return [
        *parts,
        "Errors are medians over frontiers; <5%, <10% and <20% are shares of frontiers by RRMSE. Phantom is the share\n"
        "of consumption paid as a reduction when nothing happened. Same-day data can be gamed.",
        *([] if has_temperature else ["The temperature regression is left out: it needs a `temperatures` extract."]),
    ]


def _offers(results: Results) -> str:
    terms = results.offers[0]
    rows = [
        [
            row["day_type"],
            row["frontiers_offering"],
            row["offer_kwh"],
            row["checked_days"],
            percent(row["delivered_share"]),
        ]
        for row in results.offers
    ]
    title = f"Safe offers, shedding {100 * terms['shed_share']:g}% with {100 * terms['confidence']:g}% confidence"
    return f"{title}\n" + table(["day type", "frontiers", "kWh a day", "days checked", "delivered"], rows, indent="  ")


def _exclusions(results: Results) -> list[str]:
    parts = []
    for method, group in groupby(results.exclusions, lambda row: row["method"]):
        rows = list(group)
        lines = [f"Not scored{f' by {method}' if method else ''}: {len(rows):,} frontier(s)"]
        lines += [printable(f"  {row['frontier_id']}  {row['reason']}: {row['detail']}") for row in rows[:LISTED]]
        if len(rows) > LISTED:
            lines.append(f"  and {len(rows) - LISTED:,} more, in fct_backtest_exclusions")
        parts.append("\n".join(lines))
    return parts
