"""A settled workspace still has its build, so altering its published marts makes a run that restates them."""

import random
import shutil
from dataclasses import replace
from datetime import date
from decimal import Decimal

import duckdb
import pytest
from small_market import ACTIVATED_ON, FIRST_DAY, LAST_DAY, NEXT_DAY, reports
from support import query, write_extract

from lineabase.intake.file_reading import FileReader
from lineabase.intake.loading import load_files
from lineabase.pipeline.preview import Preview
from lineabase.publishing import restatements
from lineabase.publishing.publish import publish
from lineabase.publishing.restatements import Restated, RestatementsStoppedError, history
from lineabase.publishing.restatements.figures import WATCHED
from lineabase.publishing.restatements.register import MEMBER_DATES
from lineabase.publishing.restatements.totals import Total
from lineabase.terminal.preview import describe
from lineabase.workspace import Workspace, database
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan
from lineabase.workspace.settings import Restatements

READINGS_AS_TABLE = """
    create table readings as from fct_readings; drop view fct_readings; alter table readings rename to fct_readings;
"""
PAID_LESS = "update fct_savings set value_cop = value_cop - 1000"


def was_published(workspace, sql):
    with duckdb.connect(str(workspace.marts_path)) as con:
        con.execute(sql)


def found(workspace, columns="figure, subject_id, date::varchar, before, after"):
    file = restatements.find(workspace, Plan.saved(workspace))
    return duckdb.sql(f"select {columns} from '{file}' order by all").fetchall() if file else []


def with_settings(workspace, text):
    (workspace.root / "lineabase.toml").write_text(workspace.settings.text + text, encoding="utf-8")
    return Workspace.open(workspace.root)


@pytest.fixture
def market(demo, tmp_path):
    ignored = shutil.ignore_patterns("site", "gates", "outbox", "notices")
    return Workspace.open(shutil.copytree(demo.root, tmp_path / "demo", ignore=ignored, symlinks=True))


def test_the_same_figures_restate_nothing_and_each_watched_mart_is_keyed_by_its_grain(market):
    assert found(market) == []
    for watched in WATCHED:
        counts = f"select count(*), count(distinct (id, detail, date, agent_id)) from ({watched.rows(watched.mart)})"
        ((rows, keys),) = query(market, counts)
        assert rows == keys > 0, watched.mart


def test_exactly_the_figures_that_differ_are_found(market):
    chance, changes, expected = random.Random(5), [READINGS_AS_TABLE], []
    for mart, key, column, figure, wrong in [
        ("fct_readings", "frontier_id", "kwh", "energy_kwh", "kwh + 0.001"),
        ("fct_readings", "frontier_id", "source", "energy_source", "'other'"),
        ("fct_baseline_days", "ddv_frontier_id", "lbc_kwh", "lbc_kwh", "lbc_kwh + 1"),
        ("fct_baseline_days", "ddv_frontier_id", "sanction", "sanction", "null"),
        ("fct_tests", "ddv_frontier_id", "result", "test_result", "'other'"),
        ("fct_ddv_contract_days", "contract_id", "ddvv_kwh", "ddvv_kwh", "ddvv_kwh + 1"),
        ("fct_rd_offers", "offer_id", "payment_cop", "payment_cop", "payment_cop + 0.01"),
        ("fct_rd_cost_shares", "agent_id", "cost_cop", "cost_share_cop", "null"),
        ("fct_deduction_days", "plant_id", "deduction_cop", "deduction_cop", "deduction_cop + 1"),
    ]:
        rows = query(
            market,
            f"""select {key}, date::varchar, any_value(({wrong})::varchar), any_value({column}::varchar) from {mart}
            group by 1, 2 having count(*) = 1 and count({column}) = 1 order by all""",
        )
        for row in chance.sample(rows, 2):
            changes.append(f"update {mart} set {column} = {wrong} where {key} = '{row[0]}' and date = '{row[1]}';")
            expected.append((figure, *row))
    was_published(market, "".join(changes))
    assert sorted(found(market), key=str) == sorted(expected, key=str)


def test_hours_are_named_only_where_the_days_total_hides_their_change(settled):
    was_published(
        settled,
        f"""{READINGS_AS_TABLE}
        update fct_readings set kwh_03 = 90, kwh_04 = 110 where frontier_id = 'F02' and date = '{LAST_DAY}';
        update fct_readings set kwh_03 = 90, kwh = 2390 where frontier_id = 'F03' and date = '{FIRST_DAY}'""",
    )
    assert found(settled, "figure, subject_id, detail, change_kwh, agent_id") == [
        ("energy_kwh", "F03", None, 10, "AG"),
        ("hour_kwh", "F02", "hour 03", 10, "AG"),
        ("hour_kwh", "F02", "hour 04", -10, "AG"),
    ]


def test_money_that_passes_to_another_agent_has_a_row_for_each(settled):
    was_published(settled, "update fct_savings set agent_id = 'OLD'")
    assert found(settled, "agent_id, figure, before, after, change_cop") == [
        ("AG", "payment_cop", "0.00", "24000.00", 24_000),
        ("OLD", "payment_cop", "24000.00", "0.00", -24_000),
    ]


def test_an_amount_that_was_unknown_has_no_change_and_still_counts_against_the_limit(settled):
    was_published(settled, "update fct_savings set value_cop = null")
    assert found(settled, "before, after, change_cop") == [(None, "24000.00", None)]
    assert Restated.read(restatements.find(settled, Plan.saved(settled))).breaches(Restatements(limit_cop=23_999))


def test_a_dry_run_never_shows_an_unknown_amount_as_zero(settled):
    was_published(
        settled, "insert into fct_savings select * replace ('OLD' as agent_id, null as value_cop) from fct_savings"
    )
    file = restatements.find(settled, Plan.saved(settled))
    said = describe(Preview("", has_work=True, restated=Restated.read(file), restatements_path=file))
    lines = [" ".join(line.split()) for line in said.splitlines()]
    assert "payment_cop 1 changed: 1 by an unknown amount" in lines
    assert "OLD 1 unknown" in lines
    assert f"payment_cop D1 ddv C1 {ACTIVATED_ON} unknown 0.00" in lines


def test_days_that_were_not_settled_are_not_restated(settled):
    was_published(
        settled,
        f"""{READINGS_AS_TABLE} delete from fct_readings where date not between '2024-02-01' and '2024-03-19';
        delete from fct_savings; update dim_publication set first_day = '2024-02-01', through = '2024-03-19'""",
    )
    assert found(settled) == []


PREMISES = {"ddv_frontier_id": "D1", "agent_id": "AG", "registered_on": "2024-03-10", "frontier_id": "F01"}
FRONTIER = {"frontier_id": "F03", "agent_id": "AG", "start_date": FIRST_DAY}
OTHER_MEMBER = "insert into dim_member_periods select * replace ('F02' as frontier_id) from dim_member_periods"
NO_MEMBER = "delete from dim_member_periods"
OTHER_AGENT = "update dim_frontier_periods set agent_id = 'OLD' where frontier_id = 'F03'"


@pytest.mark.parametrize(
    ("was", "kind", "sent", "change", "meant"),
    [
        (OTHER_AGENT, "frontiers", FRONTIER, ("agent", "OLD", "AG"), "frontier_changes"),
        (OTHER_AGENT, "frontiers", FRONTIER | {"agent_id": "OLD"}, ("agent", "OLD", "AG"), None),
        (OTHER_AGENT, "frontiers", FRONTIER | {"frontier_id": "F04"}, ("agent", "OLD", "AG"), None),
        (
            "update dim_ddv_frontier_periods set agent_id = 'OLD'",
            *("ddv_frontiers", PREMISES, ("agent", "OLD", "AG"), "ddv_frontier_changes"),
        ),
        (OTHER_MEMBER, "ddv_frontiers", PREMISES, ("member", "F02", None), MEMBER_DATES),
        (NO_MEMBER, "ddv_frontiers", PREMISES, ("member", None, "F01"), MEMBER_DATES),
        (NO_MEMBER, "ddv_frontiers", PREMISES | {"member_from": FIRST_DAY}, ("member", None, "F01"), None),
    ],
)
def test_a_change_extract_is_named_only_where_a_key_sent_again_changed_the_register(
    settled, was, kind, sent, change, meant
):
    was_published(settled, was)
    write_extract(settled, f"{kind}_again.csv", [sent | {"name": "Sent again"}])
    plan = Plan.saved(settled)
    with database.connect(settled) as con:
        load_files(settled, plan, Ledger(settled.archive), con, FileReader(con))
    assert found(settled, "figure, before, after, maybe_meant, date::varchar, last_date::varchar") == [
        (*change, meant, FIRST_DAY, LAST_DAY)
    ]


def test_a_figure_belongs_to_the_agent_of_its_own_day(settled):
    with duckdb.connect(str(settled.build / "build.duckdb")) as con:
        con.execute("""
            insert into dim_frontier_periods
            select * replace ('NEW' as agent_id, date '2024-02-01' as valid_from) from dim_frontier_periods
            where frontier_id = 'F03';
            update dim_frontier_periods set valid_to = '2024-01-31' where frontier_id = 'F03' and agent_id = 'AG'
        """)
    either_side = "frontier_id = 'F03' and date in ('2024-01-31', '2024-02-01')"
    was_published(settled, f"{READINGS_AS_TABLE} update fct_readings set kwh = 1 where {either_side}")
    assert found(settled, "figure, date::varchar, last_date::varchar, agent_id") == [
        ("agent", "2024-02-01", LAST_DAY, "NEW"),
        ("energy_kwh", "2024-01-31", "2024-01-31", "AG"),
        ("energy_kwh", "2024-02-01", "2024-02-01", "NEW"),
    ]


def test_the_cause_may_be_the_code_or_a_setting(settled):
    was_published(settled, f"{PAID_LESS}; update dim_publication set code_version = 'older'")
    assert found(settled, "cause, files_added, settings_changed") == [("code", None, None)]
    changed = with_settings(settled, "[rules]\nreject_bad_curves = true\n[mail]\nport = 25")
    assert found(changed, "cause, settings_changed") == [("settings, code", "rules")]


def test_a_new_days_file_is_a_cause_only_if_its_register_closes_the_last_settled_day(settled):
    was_published(settled, PAID_LESS)
    market = with_settings(settled, '[files."readings_register*"]\nvalues = "register"')
    write_extract(market, "readings_day.csv", reports(NEXT_DAY, NEXT_DAY))
    for name, hours in (("midnight", range(4)), ("morning", range(6, 10))):
        rows = [{"frontier_id": "F02", "interval_start": f"{NEXT_DAY} {h:02d}:00", "kwh": 5000 + h} for h in hours]
        write_extract(market, f"readings_register_{name}.csv", rows)
    with database.connect(market) as con:
        load_files(market, Plan.saved(market), Ledger(market.archive), con, FileReader(con))
    assert found(market, "files_added") == [("readings_register_midnight.csv",)]


def test_marts_that_are_gone_are_no_proof_that_nothing_was_restated(settled):
    settled.marts_path.write_bytes(b"damaged")
    assert found(settled) == []
    changed = with_settings(settled, "[rules]\nreject_bad_curves = true\n[restatements]\nlimit_cop = 1e9")
    with pytest.raises(RestatementsStoppedError, match="cannot be compared"):
        publish(changed, Plan.saved(changed))


def test_a_publication_is_recorded_once_wherever_its_run_died(settled):
    was_published(settled, PAID_LESS)
    plan, recorded = Plan.saved(settled), "select publication, date::varchar, change_cop from fct_restatements"
    with pytest.raises(KeyboardInterrupt), restatements.recorded(settled, replace(plan, build_id="died"), LAST_DAY):
        raise KeyboardInterrupt
    publish(settled, plan)
    assert query(settled, recorded) == [(2, ACTIVATED_ON, 1000)]

    # As if it had died just after the marts went out.
    file = history.file_of(settled, plan.build_id)
    file.rename(file.with_suffix(".pending"))
    publish(settled, plan)
    assert query(settled, recorded) == [(2, ACTIVATED_ON, 1000)]
    assert list(file.parent.iterdir()) == [file]


DAY = date(2024, 3, 20)
MOVES = (Total("payment_cop", 2, Decimal(600), Decimal(400)), Total("energy_kwh", 1, Decimal(0), Decimal(50)))
OPEN = Restated(2, MOVES, DAY, DAY, 1, (), None, True, (), ())
CLOSED, DROPPING = replace(OPEN, closed_versions=("2024-03/TX2",)), replace(OPEN, totals=(), dropped=(DAY, DAY))


@pytest.mark.parametrize(
    ("restated", "limits", "stops"),
    [
        (CLOSED, {}, False),
        (OPEN, {"limit_cop": 1000}, False),
        (OPEN, {"limit_cop": Decimal("999.99")}, True),
        (OPEN, {"limit_kwh": 50}, False),
        (OPEN, {"limit_kwh": Decimal("49.999")}, True),
        (OPEN, {"limit_cop": 0}, True),
        (OPEN, {"guard_closed_months": True}, False),
        (CLOSED, {"guard_closed_months": True}, True),
        (CLOSED, {"limit_cop": 1000}, True),
        (CLOSED, {"limit_cop": 1000, "guard_closed_months": False}, False),
        (replace(OPEN, totals=(Total("deduction_cop", 1, 0, 0, unmeasured=1),)), {"limit_cop": 1000}, True),
        (DROPPING, {}, False),
        (DROPPING, {"limit_cop": 1000}, True),
    ],
)
def test_the_guard_counts_rises_and_falls_alike(restated, limits, stops):
    assert bool(restated.breaches(Restatements(**limits))) is stops
