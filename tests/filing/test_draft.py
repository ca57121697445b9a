"""`draft` on the small market, where D1 consumes 100 kWh in every hour, and its curves on any LBC."""

import random
from decimal import Decimal

import pytest
from filing_support import as_json, read, total, write
from support import lineabase

from lineabase._filing import curves

PARTIES = ("--generator", "GEN", "--plant", "P1")


def call(workspace, folder, *more, quantities="D1=100", start="2024-04-06"):
    return "draft", "-w", workspace.root, "--to", folder, *PARTIES, "--start", start, "--quantities", quantities, *more


def test_it_writes_thirty_days_and_lowers_what_is_above_the_lbc(settled_original, tmp_path):
    options = ("--hours", "9-15", "--price", "12.5")
    code, found = as_json(*call(settled_original, tmp_path, *options, quantities="D1=500/2400/2400.001/0"))
    (row,) = read(tmp_path / "contracts.csv")
    assert (code, row["agent_id"], Decimal(row["price_cop_kwh"])) == (0, "AG", Decimal("12.5"))
    assert [row[name] for name in ("registered_on", "start_date", "end_date")] == [
        "2024-04-03",
        "2024-04-06",
        "2024-05-05",
    ]
    quantities = [row[name] for name in ("kwh_day", "kwh_sabado", "kwh_domingo", "kwh_festivo")]
    assert quantities == ["500.000", "2400.000", "2400.000", "0.000"]
    written = {(each["day_type"], each["curve"]): each for each in read(tmp_path / "contract_curves.csv")}
    assert [total(each) for each in written.values()] == [2400, 500, 2400, 2400, 2400, 2400, 2400, 0]
    laboral = written["laboral", "disconnection"]
    assert [laboral[f"kwh_{hour:02}"] for hour in (8, 9, 15, 16)] == ["0.000", "71.428", "71.429", "0.000"]
    assert laboral["test_start_hour"] == "9"
    assert [(each["code"], each.get("day_type")) for each in found["warnings"]] == [
        ("before_today", None),
        ("above_hours", "sabado"),
        ("lowered", "domingo"),
        ("above_hours", "domingo"),
        ("test_due", None),
    ]


def test_a_contract_that_would_be_rejected_is_not_written(settled_original, tmp_path):
    done = lineabase(*call(settled_original, tmp_path / "out", "--days", "31", start="2024-04-05"))
    assert (done.code, (tmp_path / "out").exists()) == (1, False)
    for said in ("term_too_long", "registered_late", "start_date: 2024-04-06 instead of 2024-04-05"):
        assert said in done.err


@pytest.mark.parametrize(
    ("more", "code", "message"),
    [
        (["--contract", "C1"], 2, "the contract C1 is loaded"),
        (["--quantities", "D9=1"], 1, "no DDV frontier D9 is registered on 2024-04-03"),
        (["--quantities", "D1=1"], 2, "twice"),
        (["--quantities", "D2=1,5"], 2, "a quantity of D2 is '1,5'"),
        (["--quantities", "D2=nan"], 2, "a quantity of D2 is 'nan'"),
        (["--quantities", "D2=0.0001"], 2, "at most 3 decimals"),
        (["--quantities", "D2=1/2"], 2, "give one, or four"),
        (["--quantities", "D2"], 2, "is not ID=KWH"),
        (["--hours", "0-8"], 2, "from 1 to 24"),
        (["--days", "0"], 2, "cannot last 0 days"),
        (["--on", "9999-12-31"], 2, "outside the calendar"),
    ],
)
def test_a_wrong_call_says_what_to_do(settled_original, tmp_path, more, code, message):
    done = lineabase(*call(settled_original, tmp_path, *more))
    assert (done.code, message in done.err, list(tmp_path.iterdir())) == (code, True, []), done.err


def test_it_overwrites_no_file_but_a_draft(settled_original, tmp_path):
    write(tmp_path, contracts=[{"contract_id": "MINE"}])
    done = lineabase(*call(settled_original, tmp_path))
    assert (done.code, "holds another contract" in done.err) == (2, True)
    assert read(tmp_path / "contracts.csv") == [{"contract_id": "MINE"}]


def test_a_disconnection_curve_adds_up_and_has_the_lowest_peak_that_the_lbc_allows():
    draw, wh = random.Random(23), Decimal("0.001")
    for _ in range(500):
        lbc = [draw.choice([0, 1, draw.randrange(10**6)]) * wh for _ in range(24)]
        hours = range(first := draw.randint(1, 24), draw.randint(first, 24) + 1)
        room = [lbc[hour - 1] for hour in hours]
        kwh = draw.choice([sum(room), draw.randint(0, int(sum(lbc) / wh)) * wh])
        curve = curves.levelled(kwh, lbc, hours)
        assert sum(curve) == sum(curve[hour - 1] for hour in hours) == kwh
        if 0 < kwh <= sum(room):
            assert all(0 <= part <= whole for part, whole in zip(curve, lbc, strict=True))
            assert sum(min(each, max(curve) - wh) for each in room) < kwh
        start = curves.test_start_hour([hour in hours for hour in range(1, 25)], lbc, 4)
        assert {start, start + min(len(hours), 4) - 1} <= set(hours)
