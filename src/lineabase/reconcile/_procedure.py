"""Finds the `[baseline]` table that reproduces most official LBCs. `lab` searches, and the dbt models count."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, astuple
from datetime import date
from hashlib import sha256
from itertools import product
from typing import get_args, get_type_hints

import duckdb

from lineabase.lab._premises import calculations
from lineabase.lab.history import DAY_TYPES
from lineabase.lab.parameters import Parameters, Procedure
from lineabase.reconcile._results import Difference, Fit
from lineabase.reconcile._trials import Trials

CHOICES = {name: get_args(values) for name, values in get_type_hints(Procedure).items()}
PROCEDURES = [Procedure(*values) for values in product(*CHOICES.values())]
# A calculation is a premises and a date. Past this many, more would cost time and tell the procedures no further apart.
MOST_CALCULATIONS = 500


def find_procedure(
    con: duckdb.DuckDBPyConnection, trials: Trials, lbcs: Sequence[Difference], own: Procedure, published: Procedure
) -> Fit:
    """Gives the cause `procedure` to each of `lbcs` that only the table found reproduces."""
    scores, searched = _search(con, lbcs)
    most = max(scores[procedure] for procedure in PROCEDURES)
    best = [procedure for procedure in PROCEDURES if scores[procedure] == most]
    winner = min(best, key=lambda other: sum(a != b for a, b in zip(astuple(other), astuple(own), strict=True)))
    agreeing = [item for item in lbcs if item.cause == "agrees"]
    reproduced = agreeing if winner == published else _reproduced(trials, lbcs, winner)
    if len(reproduced) < len(agreeing):
        # The sample misled the search.
        winner, best, reproduced = published, [], agreeing
    values = {
        name: [value for value in choices if any(getattr(procedure, name) == value for procedure in best)]
        for name, choices in CHOICES.items()
    }
    undecided = {name: tied for name, tied in values.items() if len(tied) > 1}
    fit = Fit(winner, len(reproduced), len(lbcs), len(agreeing), winner == published, undecided, searched)
    for item in reproduced:
        # Many procedures give a 0, so one that fits badly does not explain it.
        if item.cause != "agrees" and (fit.fits_well or item.official_kwh):
            item.cause = "procedure"
    return fit


def _search(con: duckdb.DuckDBPyConnection, lbcs: Sequence[Difference]) -> tuple[Counter[Procedure], int]:
    """How many LBCs each procedure reproduces, and how many were tried."""
    official: dict[tuple[str, date], dict[int, int]] = {}
    for row in (item.row for item in lbcs):
        by_day_type = official.setdefault((row["ddv_frontier_id"], row["date"]), {})
        by_day_type[DAY_TYPES.index(row["day_type"])] = int(row["official_lbc_kwh"] * 1000)
    # The same sample on every call, whatever the order of the files.
    wanted = sorted(official, key=lambda key: sha256(repr(key).encode()).digest())[:MOST_CALCULATIONS]
    parameters, scores = Parameters.read(con), Counter[Procedure]()
    for key, calculation in zip(wanted, calculations(con, wanted, parameters), strict=True):
        tolerance_wh = int(parameters.on(key[1], "agreement_kwh") * 1000)
        for procedure in PROCEDURES:
            ours = calculation.baselines(procedure)
            scores[procedure] += sum(
                abs((ours[day_type].lbc_wh if day_type in ours else 0) - wh) <= tolerance_wh
                for day_type, wh in official[key].items()
            )
    return scores, sum(len(official[key]) for key in wanted)


def _reproduced(trials: Trials, lbcs: Sequence[Difference], procedure: Procedure) -> list[Difference]:
    agreeing = trials.rows(
        "select ddv_frontier_id, date, day_type from fct_lbc_differences where agrees",
        reads=["fct_lbc_differences"],
        changed=["int_sample_scope"],
        facts={f"baseline_{name}": value for name, value in asdict(procedure).items()},
    )
    keys = set(agreeing)
    return [item for item in lbcs if (item.ddv_frontier_id, item.date, item.kind) in keys]
