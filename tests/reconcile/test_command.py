"""`lineabase reconcile` on the demo, whose ASIC is simulated, and on the reference case."""

import csv
import json
import runpy
import shutil
import string
import sys
from dataclasses import asdict, replace
from decimal import Decimal

import pytest
from support import SHARED, altered_marts, lineabase, needs_shared, new_workspace, query, settle

from lineabase.reconcile import _procedure, reconcile
from lineabase.reconcile._wording import catalogue
from lineabase.simulation._asic import PROCEDURE
from lineabase.workspace import Workspace
from lineabase.workspace.settings import Baseline

ONLY_DDVV_AND_RD = "delete from fct_lbc_differences; delete from fct_test_differences;"


@pytest.fixture(scope="module")
def found(demo, tmp_path_factory):
    return reconcile(demo, claims_folder=tmp_path_factory.mktemp("claims"))


def as_json(workspace, *options):
    done = lineabase("reconcile", "-w", workspace.root, "--format", "json", *options)
    assert done.code == 0, done.err
    return json.loads(done.out)


@pytest.mark.slow
def test_the_demo_shows_each_part(found):
    causes = found.causes()
    assert set(causes) >= {
        *(("lbc", "procedure"), ("lbc", "unexplained"), ("test", "unexplained"), ("rd", "payment")),
        *(("ddvv", cause) for cause in ("official_zero", "cap", "not_official", "earlier_lbc")),
        ("contract_total", "uncapped"),
    }
    assert causes["lbc", "unexplained"].for_cop > 0
    sizes = [dispute.for_cop + dispute.against_cop for dispute in causes.values()]
    assert sizes == sorted(sizes, reverse=True) and sum(sizes) == found.total.for_cop + found.total.against_cop

    fit = found.procedure
    assert (fit.agreed, fit.of, fit.is_in_use) == (31, 32, False)
    assert replace(fit.settings, holidays=PROCEDURE.holidays) == PROCEDURE
    assert fit.undecided["zero_days"] == ["replaced", "dropped", "kept"]

    text = found.render()
    assert "figures agree with the ASIC's" in text.splitlines()[0] and "simulated data" in text.splitlines()[0]
    assert '  [baseline]\n  lag_days = 2\n  window = "measured"\n' in text
    assert "cifras coinciden con las del ASIC" in found.render(lang="es")
    letters = [path.read_text("utf-8") for path in found.claims if path.suffix == ".html"]
    assert all("Datos simulados" in letter for letter in letters)
    assert any("horas programadas (9 a 16)" in letter for letter in letters)

    data, lines = json.loads(found.render("json")), list(csv.DictReader(found.render("csv").splitlines()))
    assert data["procedure"]["settings"] == asdict(fit.settings)
    assert data["disputed"]["for_cop"] == float(found.total.for_cop)
    assert len(lines) == len(data["differences"]) == data["of"] - data["agreed"]
    assert sum(Decimal(line["disputed_cop"]) for line in lines) == found.total.for_cop - found.total.against_cop


def test_a_month_and_an_agent_narrow_the_figures(demo, tmp_path):
    workspace = altered_marts(demo, tmp_path, ONLY_DDVV_AND_RD)
    every, some = as_json(workspace), as_json(workspace, "--month", "2024-10", "--agent", "SIM06C")
    wanted = [item for item in every["differences"] if item["agent_id"] == "SIM06C" and item["date"] >= "2024-10"]
    assert some["differences"] == wanted != [] and len(wanted) < len(every["differences"])
    assert every["procedure"] is None
    assert (
        "There is no official figure to compare"
        in lineabase("reconcile", "-w", workspace.root, "--month", "2024-02").out
    )


def test_with_a_price_missing_pesos_are_unknown_and_causes_are_ranked_by_kwh(demo, tmp_path):
    unpriced = "update fct_ddvv_differences set disputed_cop = null where cause = 'official_zero'"
    data = as_json(altered_marts(demo, tmp_path, ONLY_DDVV_AND_RD + unpriced))
    assert (data["ranked_by"], data["disputed"]["for_cop"]) == ("kwh", None)
    assert data["disputed"]["against_cop"] == data["priced"]["against_cop"] > 0
    assert data["priced"]["figures"] == data["disputed"]["figures"] - 1 and data["priced"]["for_cop"] > 0
    assert "Differences with no price: 1;" in lineabase("reconcile", "-w", tmp_path).out
    sizes = [cause["for_kwh"] + cause["against_kwh"] for cause in data["causes"]]
    assert sizes == sorted(sizes, reverse=True)


def test_a_tie_goes_to_the_workspaces_own_settings_and_a_sample_is_declared(demo, tmp_path, monkeypatch):
    """With LBCs that agree, and a sample of one calculation that gives 0 under every procedure."""
    monkeypatch.setattr(_procedure, "MOST_CALCULATIONS", 1)
    unmeasured = """
        delete from fct_test_differences;
        update fct_lbc_differences set official_lbc_kwh = 0, computed_lbc_kwh = 0, agrees = true, date = date - 900
    """
    with (altered_marts(demo, tmp_path, unmeasured).root / "lineabase.toml").open("a") as settings:
        settings.write('[baseline]\nlag_days = 5\nholidays = "trimmed"\n')
    tied = reconcile(Workspace.open(tmp_path))
    assert tied.procedure.settings == Baseline(lag_days=5, holidays="trimmed")
    assert tied.procedure.undecided == {name: list(values) for name, values in _procedure.CHOICES.items()}
    assert "a sample of 4 of the 32 LBCs" in " ".join(tied.render().split())


def test_an_id_stays_text_in_the_csv_and_in_the_claims_names(demo, tmp_path):
    hostile = """
        update fct_rd_differences set offer_id = '=1+1', agent_id = '../A' where cause = 'payment';
        update dim_agents set agent_id = '../A' where rowid = 0
    """
    workspace = altered_marts(demo, tmp_path / "marts", ONLY_DDVV_AND_RD + hostile)
    done = lineabase("reconcile", "-w", workspace.root, "--agent", "../A", "--format", "csv", "--to", tmp_path / "to")
    assert [line["reference"] for line in csv.DictReader(done.out.splitlines())] == ["'=1+1"]
    assert {path.stem for path in (tmp_path / "to").iterdir()} == {"reclamacion_..%2FA"}


@pytest.mark.parametrize(
    ("option", "value", "remedy"),
    [
        ("--month", "2024-11", "the marts end on 2024-10-31"),
        ("--agent", "NONE", "dim_agents"),
        ("--to", __file__, "folder"),
    ],
)
def test_a_wrong_request_is_refused(demo, option, value, remedy):
    done = lineabase("reconcile", "-w", demo.root, option, value)
    assert (done.code, remedy in done.err) == (2, True)


def test_marts_that_cannot_be_tried_again_ask_for_a_run(demo, tmp_path):
    older = altered_marts(demo, tmp_path / "older", "drop table fct_lbc_differences; drop table fct_contract_payments")
    changed = Workspace.open(shutil.copytree(demo.root, tmp_path / "changed"))
    assert lineabase("withdraw", "-w", changed.root, "official_rd_simulated.csv").code == 0
    for workspace in (older, changed):
        done = lineabase("reconcile", "-w", workspace.root)
        assert (done.code, "call `lineabase run`" in done.err) == (1, True)


def test_both_languages_take_the_same_values():
    pairs = [entry for section in catalogue().values() for entry in section.values() if isinstance(entry, list)]
    for pair in pairs:
        english, spanish = ({name for _, name, *_ in string.Formatter().parse(text) if name} for text in pair)
        assert english == spanish, pair


@needs_shared
@pytest.mark.slow
def test_the_reference_case_is_right_and_one_procedure_reproduces_all_its_lbcs(tmp_path, monkeypatch, capsys):
    case, workspace = SHARED / "cases" / "official", new_workspace(tmp_path)
    for file in (case / "inbox").iterdir():
        shutil.copyfile(file, workspace.inbox / file.name)
    settle(workspace, "--through", (case / "through.txt").read_text().strip())
    check = runpy.run_path(str(SHARED / "check-case"))["main"]
    check.__globals__["lineabase"] = lambda *arguments: lineabase(*arguments).out
    monkeypatch.setattr(sys, "argv", ["check-case", str(case), "--workspace", str(workspace.root)])
    assert check() == 0, capsys.readouterr().out

    procedure = as_json(workspace)["procedure"]
    assert (procedure["agreed"], procedure["of"], procedure["agreed_now"]) == (300, 300, 109)
    assert query(workspace, "select count(*) from fct_lbc_differences where agrees") == [(109,)]
