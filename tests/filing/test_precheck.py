"""`precheck` on the small market: D1 has an LBC of 2,400 kWh from 2024-03-10, and `through` is 2024-04-02."""

import re
from decimal import Decimal

import pytest
from filelock import FileLock
from filing_support import as_json, read, total, write
from support import altered_marts, hourly, lineabase, new_workspace

import lineabase as api
from lineabase._filing.words import catalogue
from lineabase.reports.explain.wording import FIELD

WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def contract(name, start, end, kwh=100, on="2024-04-03", **more):
    parties = {"generator_id": "GEN", "plant_id": "P1", "agent_id": "AG", "ddv_frontier_id": "D1"}
    term = {"registered_on": on, "start_date": f"2024-{start}", "end_date": f"2024-{end}"}
    return {"contract_id": name, **parties, **term, "kwh_day": kwh, **more}


def programme(name, day, mwh):
    return {"contract_id": name, "date": f"2024-{day}", **hourly({10: mwh}, "mwh")}


def weekly(name, week, submitted, mwh=1, **more):
    when = {"week_start": f"2024-{week}", "submitted_at": f"2024-{submitted}"}
    amounts = {f"mwh_{day}": 0 for day in WEEK} | {"mwh_tue": mwh}
    return {"offer_id": name, "agent_id": "AG", **when, "price_cop_mwh": 7, "ddv_frontier_ids": "D1", **amounts, **more}


def curve(name, which, kwh):
    return {"contract_id": name, "ddv_frontier_id": "D1", "day_type": "laboral", "curve": which, **hourly(kwh)}


@pytest.fixture(scope="module")
def checked(settled_original, tmp_path_factory):
    """One call with a filing on each threshold and one just past it."""
    root = tmp_path_factory.mktemp("precheck")
    write(
        root / "given",
        contracts=[
            contract("A-EDGE", "04-06", "05-05", 2400),
            contract("B-LONG", "07-01", "07-31"),
            contract("C-LATE", "08-03", "08-04", on="2024-08-01"),
            contract("D-HIGH", "09-06", "09-07", "2400.001"),
            contract("E-CLASH", "05-05", "05-10"),
            contract("F-THEIRS", "10-01", "10-02", 9999, agent_id="RIVAL"),
            contract("G-GHOST", "10-08", "10-09", ddv_frontier_id="D'9"),
            contract("H-MANY", "11-01", "12-15", 2400, on="2024-10-31", kwh_domingo=3000),
        ],
        contract_curves=[curve("D-HIGH", "consumption", 100), curve("D-HIGH", "disconnection", 101)],
        activations=[
            programme("A-EDGE", "04-10", "2.4"),
            programme("A-EDGE", "04-11", "2.400001"),
            programme("A-EDGE", "05-06", 1),
            programme("A-EDGE", "05-07", 1),
            programme("B-LONG", "07-02", "0.1"),
            programme("NONE", "04-10", 1),
        ],
        contract_backings=[{"contract_id": "A-EDGE", "date": "2024-05-20", "ddv_frontier_id": "D1", "kwh_day": 1}],
        readings=[{"frontier_id": "F01"}],
        rd_weekly_offers=[
            weekly("ON-TIME", "05-13", "05-08 08:59"),
            weekly("TWICE", "05-13", "05-08 08:59:30"),
            weekly("LATE", "05-20", "05-15 09:00"),
            weekly("SMALL", "06-03", "05-15 09:00", "0.999"),
            weekly("TUESDAY", "06-11", "05-15 09:00"),
        ],
    )
    found = api.open(settled_original.root).precheck(root / "given", to=root / "nearest")
    return found, root / "nearest"


def filing(found, name, kind="contract", day=None):
    (one,) = (
        each
        for each in found.filings
        if (each["kind"], each["id"]) == (kind, name) and day in (None, f"{each['date']:%m-%d}")
    )
    return one


def test_each_filing_has_its_verdict(checked):
    found, _ = checked
    passing = [(each["id"], each["status"]) for each in found.filings if not each["explanation"]]
    assert passing == [("A-EDGE", "admitted"), ("A-EDGE", "in_order"), ("NONE", "no_contract"), ("ON-TIME", "valid")]
    assert not found.passes
    assert "readings.csv was left out" in found.notes[-1]


@pytest.mark.parametrize(
    ("kind", "name", "expected"),
    [
        ("contract", "B-LONG", ["term_too_long 31 30"]),
        ("contract", "C-LATE", ["registered_late 2 3"]),
        ("contract", "D-HIGH", ["above_baseline D1 laboral 2400.001 2400", "above_baseline D1 sabado 2400.001 2400"]),
        ("contract", "E-CLASH", ["overlap D1"]),
        ("contract", "F-THEIRS", ["wrong_agent D1", "above_baseline D1 laboral 9999"]),
        ("contract", "G-GHOST", ["frontier_not_registered D'9"]),
        ("programme", "A-EDGE", ["above_contract laboral 2400.001 2400", "outside_term", "outside_term"]),
        ("programme", "B-LONG", ["contract_rejected"]),
        ("backing", "A-EDGE", ["outside_term D1"]),
        ("offer", "TWICE", ["duplicate_frontier D1"]),
        ("offer", "LATE", ["late"]),
        ("offer", "SMALL", ["below_minimum 999 1000"]),
        ("offer", "TUESDAY", ["not_monday"]),
    ],
)
def test_every_reason_has_its_frontier_day_type_figure_and_limit(checked, kind, name, expected):
    def short(row):
        cells = (row[column] for column in ("reason", "ddv_frontier_id", "day_type", "figure_value", "limit_value"))
        return " ".join(str(cell).removesuffix(".000") for cell in cells if cell is not None)

    assert [short(row) for row in checked[0].reasons if (row["kind"], row["id"]) == (kind, name)] == expected


def test_a_filing_with_several_faults_has_them_all(checked):
    reasons = [row["reason"] for row in checked[0].reasons if row["id"] == "H-MANY"]
    assert reasons[:2] == ["term_too_long", "registered_late"]
    assert "above_baseline" in reasons


@pytest.mark.parametrize(
    ("subject", "expected"),
    [
        (["B-LONG"], ["end_date: 2024-07-30 instead of 2024-07-31."]),
        (["C-LATE"], ["start_date: 2024-08-04 instead of 2024-08-03."]),
        (["E-CLASH"], ["start_date: 2024-05-06 instead of 2024-05-05."]),
        (["F-THEIRS"], None),
        (["G-GHOST"], None),
        (["A-EDGE", "programme", "04-11"], ["Its hours scaled to 2,400.000 kWh instead of 2,400.001 kWh."]),
        (["A-EDGE", "programme", "05-06"], ["date: 2024-05-05 instead of 2024-05-06."]),
        (["A-EDGE", "programme", "05-07"], None),
        (["TWICE", "offer"], None),
        (["LATE", "offer"], ["week_start: 2024-05-27 instead of 2024-05-20."]),
        (["SMALL", "offer"], ["mwh_tue: 1 instead of 0.999."]),
        (["TUESDAY", "offer"], ["week_start: 2024-06-10 instead of 2024-06-11."]),
    ],
)
def test_the_nearest_filing_changes_only_what_it_must(checked, subject, expected):
    nearest = filing(checked[0], *subject)["nearest"]
    assert (nearest and [change["message"] for change in nearest["changes"]]) == expected


def test_the_nearest_filings_are_written_and_pass_together(checked, settled_original):
    _, folder = checked
    (high,) = (row for row in read(folder / "contracts.csv") if row["contract_id"] == "D-HIGH")
    assert (high["kwh_day"], high["kwh_sabado"]) == ("2400.000", "2400.000")
    assert [total(row) for row in read(folder / "contract_curves.csv")] == [2400, 2400]
    assert {row["price_cop_mwh"] for row in read(folder / "rd_weekly_offers.csv")} == {"7.000000"}
    code, found = as_json("precheck", folder, "-w", settled_original.root)
    assert (code, found["reasons"]) == (0, [])
    assert {"B-LONG", "D-HIGH", "LATE"} <= {each["id"] for each in found["filings"]}


def test_it_warns_of_tests_curves_and_a_recalculation(checked):
    def warnings(name):
        return [each for each in checked[0].warnings if (each["kind"], each["id"]) == ("contract", name)]

    (test,) = (each for each in warnings("A-EDGE") if each["code"] == "test_due")
    assert (test["reason"], str(test["deadline"])) == ("higher_target", "2024-04-13")
    assert "consumption_curve_missing" in {each["code"] for each in warnings("A-EDGE")}
    assert "recalculation" not in {each["code"] for each in warnings("A-EDGE")}
    assert warnings("F-THEIRS") == []


def test_both_languages_say_it_all(checked):
    english, spanish = (checked[0].render(lang=each) for each in ("en", "es"))
    assert "Contract B-LONG (" in english
    assert "la cantidad es 2.400,001 kWh" in spanish
    assert not re.search(r"unknown|desconocido|\{", english + spanish)
    assert len(checked[0].render("csv").splitlines()) == 1 + len(checked[0].reasons)
    for section in catalogue().values():
        for texts in section.values():
            assert sorted(FIELD.findall(texts[0])) == sorted(FIELD.findall(texts[1])), texts[0]


def test_it_works_beside_a_run_and_tells_what_a_correction_would_break(settled, tmp_path):
    """C1 again, too small for its programme of 240 kWh; and, after a failed test, a filing 61 days past the LBC."""
    rows = [contract("C1", "03-15", "03-31", 239, on="2024-03-10"), contract("NEXT", "05-13", "05-14", on="2024-05-10")]
    failed = [{"ddv_frontier_id": "D1", "date": day, "result": "failed"} for day in ("2024-04-01", "2024-04-02")]
    folder = write(tmp_path / "given", nuevo=rows, past_tests=failed, activations=[programme("NEXT", "05-13", 0)])

    def files():
        return {path: path.stat().st_mtime_ns for path in settled.root.rglob("*")}

    with FileLock(settled.root / ".lock"):
        before = files()
        code, found = as_json("precheck", folder, "-w", settled.root)
        assert files() == before
    warnings = {(each["code"], each["id"]): each for each in found["warnings"]}
    assert code == 0
    assert {
        ("replaces", "C1"),
        ("settled_day", "C1"),
        ("provisional", "NEXT"),
        ("no_programme", "NEXT"),
    } <= warnings.keys()
    assert (warnings["displaces", "C1"]["kind"], warnings["displaces", "C1"]["reason"]) == (
        "programme",
        "above_contract",
    )
    assert warnings["under_sanction", "NEXT"]["start_date"] == "2024-04-02"
    assert ("under_sanction", "C1") not in warnings
    recalculated = next(each for each in found["warnings"] if each["code"] == "recalculation")
    assert [recalculated[name] for name in ("id", "calculated_on", "lbc_before_kwh", "lbc_after_kwh")] == [
        "NEXT",
        "2024-05-10",
        Decimal(2400),
        Decimal(2400),
    ]
    assert "was read as contracts" in found["notes"][-1]


def test_curves_alone_are_judged_with_their_loaded_contract(settled_original, tmp_path):
    rows = [curve("C1", "consumption", 100), curve("C1", "disconnection", "25.001"), curve("C2", "consumption", 1)]
    done = lineabase("precheck", write(tmp_path, contract_curves=rows), "-w", settled_original.root, "--format", "csv")
    assert (done.code, len(done.out.splitlines())) == (1, 1)
    assert "C1: D1, laboral: the disconnection curve adds up to 600.024 kWh, and the quantity is 600.000" in done.err
    assert "the consumption curve adds up" not in done.err
    assert "no contract has that id" in done.err


@pytest.mark.parametrize(
    ("extracts", "code", "message"),
    [
        ({"contracts": [contract("X", "04-10", "04-09")]}, 1, "contracts.csv would be refused"),
        ({"carta": [{"hola": 1}]}, 1, "does not have the columns of any kind of filing"),
        ({"baseline_requests": [{"ddv_frontier_id": "D1", "date": "2024-04-03"}]}, 2, "these files have no filing"),
    ],
)
def test_a_wrong_file_says_what_to_do(settled_original, tmp_path, extracts, code, message):
    done = lineabase("precheck", write(tmp_path / "given", **extracts), "-w", settled_original.root)
    assert (done.code, done.out, message in done.err) == (code, "", True), done.err


def test_a_workspace_with_no_outlook_is_told_to_run(settled_original, tmp_path):
    folder = write(tmp_path / "given", contracts=[contract("X", "04-10", "04-11")])
    released = altered_marts(settled_original, tmp_path / "old", "drop table fct_rejection_reasons")
    for workspace in (released, new_workspace(tmp_path / "empty")):
        done = lineabase("precheck", folder, "-w", workspace.root)
        assert (done.code, "`lineabase run`" in done.err) == (1, True)
