"""Extracts that are taken whole or refused whole."""

from datetime import date
from decimal import Decimal

import pytest
from reader.samples import CONTRACTS, KWH, text

from lineabase.intake.reader._detect.kinds import kind_of

TESTS = "ddv_frontier_id,attempt,requested_on,date,start_hour,declared_result,declared_at\n"
FRONTIERS = "frontier_id,agent_id,start_date,end_date,multiplier\n"
CANCELLED = TESTS.replace("\n", ",cancelled\n") + "D,2,2025-01-02,2025-01-09,9,,,true\n"
PREMISES = "ddv_frontier_id,frontier_id,agent_id,registered_on,member_from,member_to\n"
DEMAND = "agent_id,date,kwh\n"


@pytest.mark.parametrize(
    ("kind", "content", "line", "column", "words"),
    [
        ("tests", TESTS + "D,2,,2025-01-09,9,,", 2, "requested_on", "no request date"),
        ("tests", TESTS + "D,1,,2025-01-09,0,,", 2, "start_hour", "from 1 to 24"),
        ("tests", TESTS + "D,1,,2025-01-09,25,,", 2, "start_hour", "from 1 to 24"),
        ("tests", TESTS + "D,1,,2025-01-09,9.5,,", 2, "start_hour", "whole number"),
        ("tests", TESTS + "D,1,,2025-01-09,,,", 2, "start_hour", "no start hour"),
        ("tests", TESTS + "D,1,,,,,", 2, "date", "no date"),
        ("tests", TESTS + "D,2,2025-01-10,2025-01-09,9,,", 2, "date", "before its request"),
        ("tests", TESTS + "D,1,,2025-01-09,9,maybe,", 2, "declared_result", "passed, failed"),
        ("tests", TESTS + "D,1,,2025-01-09,9,passed,2025-01-09", 2, "declared_at", "with a time"),
        ("tests", TESTS + "D,2,2025-01-02,,,,\nD,2,2025-01-02,2025-01-09,9,,", 3, "date", "line 2 has the same key"),
        ("tests", CANCELLED + "D,2,2025-01-02,2025-01-09,9,,,false", 3, "cancelled", "same key"),
        ("tests", TESTS.replace("\n", ",moved_from\nD,1,,2025-01-09,9,,,2025-01-09"), 2, "moved_from", "own day"),
        ("frontiers", FRONTIERS + "F,A,2025-01-02,,1\nF,A,2025-01-02,,2", 3, "multiplier", "as frontier_changes"),
        ("frontier_changes", "frontier_id,date,agent_id\nF,2025-01-02,", 2, "date", "fills no cell. Fill in"),
        ("ddv_frontier_changes", "ddv_frontier_id,date\nP,2025-01-02", 2, "date", "fills no cell. Fill in"),
        ("ddv_frontiers", PREMISES + "P,F,A,2025-01-01,2025-01-02,2025-01-01", 2, "member_to", "before it starts"),
        ("ddv_frontiers", PREMISES + "P,F,A,2025-01-01,,\nP,G,B,2025-01-01,,", 3, "agent_id", "ddv_frontier_changes"),
        ("confirmations", "frontier_id,date,hour,confirmed_on\nF,2025-01-01,0,2025-01-02", 2, "hour", "outside 1-24"),
        ("frontiers", FRONTIERS + "F,A,2025-01-02,2025-01-01,", 2, "end_date", "before the start"),
        ("frontiers", FRONTIERS + "F,A,2025-01-02,,0.0000004", 2, "multiplier", "not above 0"),
        ("frontiers", FRONTIERS + "#N/A,A,2025-01-02,,", 2, "frontier_id", "spreadsheet error"),
        ("frontiers", FRONTIERS.replace("plier", "plyer"), 1, "multiplier", "misspelling"),
        ("frontiers", "frontier_id,start_date\n", 1, "agent_id", "lacks"),
        ("frontiers", FRONTIERS.replace("end_date", "Agent ID"), 1, "agent_id", "both name it"),
        ("retailer_demand", DEMAND + "A,2025-01-01,-0.001", 2, "kwh", "negative"),
        ("retailer_demand", DEMAND + "A,2025-01-01,10000000000.001", 2, "kwh", "is over"),
        ("retailer_demand", DEMAND + "A,2025-01-01,", 2, "kwh", "empty"),
        ("retailer_demand", DEMAND + "A,2025-01-01,12,5", 2, None, "4 cells"),
        ("retailer_demand", DEMAND + "A,2025-01-01", 2, None, "2 cells"),
        ("retailer_demand", DEMAND + "A,2025-01-01,1\nTotal,,1", 3, None, "totals"),
        ("retailer_demand", DEMAND + '"A,2025-01-01,1\nB,2025-01-01,1', 2, None, "never closed"),
        ("retailer_demand", "A,2025-01-01,1\n" + DEMAND, 1, None, "above the header"),
        ("retailer_demand", DEMAND + "A,2025-01-01,1\n\nA,2025-01-01,2", 4, "kwh", "line 2 has the same"),
        ("contracts", text([*CONTRACTS[:2], [*CONTRACTS[2][:3], "X", *CONTRACTS[2][4:]]]), 3, "agent_id", "line 2"),
        ("contract_assignments", "contract_id,date,plant_id\nC,2025-01-01,P", 2, "plant_id", "only one of"),
        ("activations", text([["contract_id", "date", "mwh"]]), 1, "mwh_01..24", "lacks"),
        ("registered_curves", text([["frontier_id", "curve_day_type", *KWH[:-1]]]), 1, "kwh_01..24", "lacks hour 24"),
        ("market_hours", "date,hour\n2025-01-01,1", 1, None, "no column of values"),
        ("agents", "", None, None, "empty"),
    ],
)
def test_refusals_name_line_column_and_cause(read, kind, content, line, column, words):
    (problem,) = read.refusal(f"{kind}.csv", content).problems
    assert (problem.line, problem.column) == (line, column)
    assert words in str(problem)


def test_a_cancelled_second_test_stands_beside_its_new_date(read):
    assert read("tests", CANCELLED + "D,2,2025-01-02,2025-01-10,9,,,false").column("cancelled") == [True, False]


def test_a_member_may_stay_one_day_and_false_fills_a_cell(read):
    assert len(read("ddv_frontiers", PREMISES + "P,F,A,2025-01-01,2025-01-02,2025-01-02").rows) == 1
    restored = read("ddv_frontier_changes", "ddv_frontier_id,date,deregistered\nP,2025-01-02,false")
    assert (restored.column("deregistered"), restored.column("exports_surplus")) == ([False], [None])


def test_values_on_their_bounds_are_taken(read):
    assert read("retailer_demand", DEMAND + "A,2025-01-01,10000000000\nB,2025-01-01,0").column("kwh") == [10**10, 0]
    assert read("tests", TESTS + "D,1,,2025-01-09,24,,\nD,2,2025-01-09,2025-01-09,1.0,,").column("start_hour") == [
        24,
        1,
    ]
    assert read("frontiers", FRONTIERS + "F,A,2025-01-02,2025-01-02,0.0000005").column("multiplier") == [
        Decimal("1e-6")
    ]


def test_many_problems_are_reported_in_order_up_to_a_limit(read):
    problems = read.refusal("retailer_demand.csv", DEMAND + "A,never,much\n" * 200).problems
    assert [problem.line for problem in problems] == [line for line in range(2, 27) for _ in range(2)]


def test_identical_repeats_count_once(read):
    assert read("retailer_demand.csv", DEMAND + "A,2025-01-01,1.50\nA,01/01/2025,1.5\n").column("_line") == [2]


def test_a_name_on_one_row_of_a_premises_names_it(read):
    content = "ddv_frontier_id,frontier_id,agent_id,registered_on,name\nD,F,A,2025-01-01,\nD,G,A,2025-01-01,Mill\n"
    assert read("ddv_frontiers.csv", content).column("name") == ["Mill", "Mill"]


def test_defaults_and_stated_columns(read):
    result = read("frontiers.csv", "frontier_id,agent_id,start_date,colour\nF,A,2025-01-01,red")
    (row,) = result.rows
    assert (row["kind"], row["multiplier"], row["loss_factor"], row["end_date"]) == ("end_user", 1, 1, None)
    assert ",multiplier," in row["_stated"]
    assert "loss_factor" not in row["_stated"]
    assert result.part.warnings == ["ignored columns: 'colour'"]
    (row,) = read("generator_offers.csv", "plant_id,date,price_cop_kwh\nP,2025-01-01,$ 99.5").rows
    assert (row["_stated"], row["price_cop_kwh"], row["mw_01"]) == (",price_cop_kwh,", Decimal("99.5"), None)


def test_lists_have_single_spaces_and_no_repeats(read):
    header = ["plant_id", "date", "series", "ramp_hours", *KWH]
    assert (
        read("plant_generation", text([header, ["P", date.max, "real", "03,  4 3", *[0] * 24]])).rows[0]["ramp_hours"]
        == "3 4"
    )
    assert (
        read.refusal("plant_generation", text([header, ["P", date.max, "real", "25", *[0] * 24]])).problems[0].line == 2
    )


@pytest.mark.parametrize(
    "content",
    [
        "week_start,price_cop_mwh\n2025-01-06,-777123",
        "week_start,price_cop_mwh\n777123,2025-01-06",
        "week_start,price_cop_mwh\n2025-01-06,777123 COP",
        "week_start,price_cop_mwh\n2025-01-06,777123\n2025-01-06,777124",
        "week_start;price_cop_mwh\n2025-01-06;777.123",
        "2025-01-06,777123",
    ],
)
def test_no_refusal_shows_a_reserve_price(read, content):
    assert "777" not in repr(read.refusal("rd_reserve_prices.csv", content))


def test_no_warning_shows_a_reserve_price(read):
    assert read("rd_reserve_prices.csv", "week_start,price_cop_mwh,777123\n").part.warnings == ["ignored columns: 1"]


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("readings/contracts.csv", "readings"),
        ("2025/Readings/05/x.csv", "readings"),
        ("Contract-Curves (2).CSV", "contract_curves"),
        ("contracts_curves.csv", "contracts"),
        ("ddv_frontiers.csv", "ddv_frontiers"),
        ("my_contracts.csv", None),
    ],
)
def test_kind_comes_from_the_folder_or_the_name(name, kind):
    assert kind_of(name) == kind


def test_an_unknown_kind_is_refused_with_the_kinds(read):
    assert "retailer_demand" in read.refusal("export.csv", DEMAND + "A,2025-01-01,1").problems[0].remedy
