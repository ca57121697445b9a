"""Twenty frontiers that use 100 kWh an hour, one of them under contract, and a way to compare whole publications."""

from collections import Counter

from support import days, hourly, write_extract

from lineabase.workspace import marts

FRONTIERS = [f"F{number:02d}" for number in range(1, 21)]
FIRST_DAY, ACTIVATED_ON, LAST_DAY, NEXT_DAY = "2024-01-01", "2024-03-20", "2024-04-02", "2024-04-03"
# These tell how the files arrived, which is meant to differ.
ARRIVAL_MARTS = {"dim_files", "fct_restatements"}
ARRIVAL_COLUMNS = {"load_id", "official_load_id", "parts", "published_at"}


def reports(first, last, frontiers=FRONTIERS, kwh=100):
    return [
        {"frontier_id": frontier, "date": day, **hourly(kwh)} for day in days(first, last) for frontier in frontiers
    ]


def seed_market(workspace):
    """F01 cuts to 90 kWh an hour on ACTIVATED_ON: 240 kWh under its LBC of 2,400, paid at 100 COP/kWh."""
    frontiers = [{"frontier_id": frontier, "agent_id": "AG", "start_date": FIRST_DAY} for frontier in FRONTIERS]
    write_extract(workspace, "frontiers.csv", frontiers)
    write_extract(workspace, "readings_1.csv", reports(FIRST_DAY, LAST_DAY))
    write_extract(workspace, "readings_2.csv", reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 90))
    premises = {"ddv_frontier_id": "D1", "agent_id": "AG", "registered_on": "2024-03-10"}
    write_extract(workspace, "ddv_frontiers.csv", [{**premises, "frontier_id": "F01"}])
    terms = {"start_date": "2024-03-15", "end_date": "2024-03-31", "kwh_day": 600, "price_cop_kwh": 100}
    parties = {"contract_id": "C1", "generator_id": "GEN", "plant_id": "P1"}
    write_extract(workspace, "contracts.csv", [{**parties, **premises, **terms}])
    write_extract(workspace, "activations.csv", [{"contract_id": "C1", "date": ACTIVATED_ON, **hourly(0.01, "mwh")}])


def snapshot(workspace, leaving_out=()):
    """Every published mart as its rows, each counted. They are compared as text, so that 0.00 differs from -0.01."""
    with marts.connect(workspace) as con:
        found = con.execute(
            "select table_name, list(column_name order by column_index) from duckdb_columns() "
            "where database_name = current_database() and not internal group by 1"
        ).fetchall()
        return {
            mart: Counter(con.execute(f"select row::text from (select {', '.join(kept)} from {mart}) row").fetchall())
            for mart, columns in found
            if mart not in {*ARRIVAL_MARTS, *leaving_out}
            and (kept := [f'"{name}"' for name in columns if name not in ARRIVAL_COLUMNS])
        }
