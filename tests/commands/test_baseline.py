"""`lineabase baseline` and `lineabase.baseline`. One calculation serves many tests."""

import csv
import io
import json
import random
import re
import shutil
import tempfile
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

import pandas
import pytest
import support
from support import SHARED, days, hourly, needs_shared, new_workspace, query, settle, write_extract

import lineabase
from lineabase.calculation import dbt, excerpt
from lineabase.calculation.excerpt import needed_files
from lineabase.gates import validator
from lineabase.gates._remembered import RememberingGate
from lineabase.gates.format import FACTS
from lineabase.intake.given_files import Loader, given_frame
from lineabase.pipeline import baseline as pipeline
from lineabase.reports.baseline import FIGURES, MODELS, page, words
from lineabase.reports.explain.wording import FIELD
from lineabase.workspace import _user_cache, database
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.plan import Plan, RunRequest
from lineabase.workspace.settings import Engine, settings_in

FIRST_DAY, LAST_DAY, ON = "2024-01-01", "2024-04-30", date(2024, 5, 1)
ODD_ID = "<b>007"
SETTINGS = """
[files."acme*"]
frontier_id = "ACME"
columns = { interval_end = "Sello", kwh = "Canal 1" }
unit = "Wh"

[[holidays]]
date = 2024-04-10
name = "Día cívico"
"""


def write(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def reports(frontier, kwh=lambda day: 100, first=FIRST_DAY, last=LAST_DAY):
    return [{"frontier_id": frontier, "date": day, **hourly(kwh(day))} for day in days(first, last)]


def registers(frontier):
    return [
        {"frontier_id": frontier, "date": day, **{f"reading_{h:02}": 50 + 24 * number + h for h in range(25)}}
        for number, day in enumerate(days(FIRST_DAY, LAST_DAY))
    ]


def uneven(day):
    if day.weekday() == 6:
        return 50 + 100 * (day.toordinal() % 2)
    return 90 + 20 * (day.toordinal() % 2) if day.weekday() == 5 else 100


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A consultant's folder: several senders' files under any names, and one that is no table."""
    root = tmp_path_factory.mktemp("baseline") / "tests"
    root.mkdir()
    faulty = {date(2024, 4, 16): -1, date(2024, 4, 17): 0, date(2024, 4, 18): 500}
    rows = [
        *reports(ODD_ID, lambda day: faulty.get(day, 100)),
        *reports("UNEVEN", uneven),
        *reports("WILD", lambda day: 10 + 190 * (day.toordinal() % 2)),
        *reports("SIXTY", first="2024-03-02"),
        *reports("FIFTY_NINE", first="2024-03-03"),
        *reports("STOPPED", last="2024-02-15"),
        *reports("ENDED"),
        *reports("#N/A", last=FIRST_DAY),
        *reports("SIXTY", first="2099-01-01", last="2099-01-01"),
    ]
    write(root / "clientes.csv", rows)
    write(root / "v2_clientes.csv", reports("UNEVEN", lambda day: 7, FIRST_DAY, FIRST_DAY))
    write(root / "registros.csv", [*registers("LISTED"), *registers("UNLISTED")])
    stamps = (datetime(2024, 1, 1) + timedelta(hours=hour) for hour in range(1, 121 * 24 + 1))
    write(root / "acme.csv", [{"Sello": stamp, "Canal 1": 2000, "Canal 2": 9} for stamp in stamps])
    about = {"agent_id": "AG", "start_date": FIRST_DAY}
    listed = [("LISTED", 40, ""), ("ENDED", 1, "2024-04-20")]
    write(root / "frontiers.csv", [{"frontier_id": f, "multiplier": m, "end_date": e, **about} for f, m, e in listed])
    events = [{"ddv_frontier_id": frontier, "date": "2024-04-18"} for frontier in (ODD_ID, "Ddv1")]
    write(root / "event_days.csv", events)
    (root / "contracts.csv").write_text("contract_id\n")
    (root / "carta.txt").write_text("Estimado cliente:\n")
    (root.parent / "lineabase.toml").write_text(SETTINGS, encoding="utf-8")
    return root


@pytest.fixture(scope="module")
def called(folder):
    """The command's outcome, what it computed, and the files that it left."""
    scratch, computed, compute = folder.parent / "tmp", [], pipeline.compute_baselines
    scratch.mkdir()
    before = set(folder.parent.rglob("*"))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder.parent)
        patch.delenv("LINEABASE_WORKSPACE", raising=False)
        patch.setattr(tempfile, "tempdir", str(scratch))
        patch.setattr(pipeline, "compute_baselines", lambda *given: computed.append(compute(*given)) or computed[0])
        done = support.lineabase("baseline", "tests", "--format", "csv")
    return done, computed[0], set(folder.parent.rglob("*")) ^ before


@pytest.fixture(scope="module")
def rows(called):
    return {(row["frontier_id"], row["day_type"]): row for row in csv.DictReader(io.StringIO(called[0].out))}


@pytest.mark.parametrize(
    ("frontier", "day_type", "expected"),
    [
        ("SIXTY", "laboral", "36,2400.000,0.000000000,full,2400.000"),
        ("FIFTY_NINE", "laboral", "0,,,short_history,0.000"),
        ("STOPPED", "sabado", "0,,,short_history,0.000"),
        ("LISTED", "laboral", "36,960.000,0.000000000,full,960.000"),
        ("UNLISTED", "laboral", "36,24.000,0.000000000,full,24.000"),
        ("ACME", "domingo", "7,48.000,0.000000000,full,48.000"),
        # Three holidays of March, and the one of the settings.
        ("SIXTY", "festivo", "4,2400.000,0.000000000,full,2400.000"),
    ],
)
def test_each_frontier_has_its_figures_on_the_day_after_the_last_reading(rows, frontier, day_type, expected):
    row = rows[frontier, day_type]
    assert (row["calculated_on"], ",".join(row[name] for name in FIGURES[1:])) == (str(ON), expected)


def test_a_frontier_qualifies_with_any_lbc_above_zero(rows):
    assert [rows["UNEVEN", day_type]["tier"] for day_type in ("laboral", "sabado", "domingo")] == [
        "full",
        "derated",
        "zero",
    ]
    failing = {frontier for (frontier, _), row in rows.items() if row["is_registrable"] == "false"}
    assert failing == {"WILD", "FIFTY_NINE", "STOPPED", "ENDED"}


def test_the_days_that_were_not_used_as_sent_are_listed(rows):
    row = rows[ODD_ID, "laboral"]
    assert row["lbc_kwh"] == "2400.000"
    assert (row["dropped_days"], row["replaced_days"], row["unmeasured_days"]) == (
        "2024-03-01 2024-03-04",
        "2024-04-17 2024-04-18",
        "2024-04-16",
    )


def test_a_refused_file_is_left_out_and_nothing_is_left_behind(called):
    done, _, changed = called
    assert (done.code, changed) == (3, set())
    assert "tests/carta.txt was refused" in done.err


@pytest.mark.parametrize(
    "remark",
    [
        "the readings of UNLISTED are a register's, and were taken with a multiplier of 1",
        "tests/clientes.csv and tests/v2_clientes.csv disagree on 1 day (first UNEVEN, 2024-01-01",
        "tests/clientes.csv: 1 line left out (future date)",
        "tests/clientes.csv: 1 line left out (no frontier)",
        "tests/contracts.csv was left out",
        "event_days names Ddv1, with no readings",
    ],
)
def test_what_was_assumed_or_left_out_is_said(called, remark):
    assert f"note: {remark}" in called[0].err


@pytest.mark.parametrize(
    "sentence",
    [
        "It qualifies, with an LBC above 0 for laboral, sabado, festivo.",
        "the 120 days before it have 59 measured, and a sample needs 60.",
        "Its last measured day is 2024-02-15. For its baseline as it then stood, calculate on 2024-02-16.",
        "Not measured (not reported): 2024-02-16 to 2024-04-30.",
        "Not measured (negative energy): 2024-04-16.",
        "it is not a user's frontier in service on this date",
        "an LBC of 0 for every day type cannot be registered",
        "6 of 10 frontiers qualify.",
    ],
)
def test_the_table_says_why(called, sentence):
    assert sentence in words.to_text(called[1], "en")


def test_an_rrmse_just_past_a_limit_does_not_read_as_the_limit(called):
    percent = words.Words(called[1], "en").percent
    assert [percent(Decimal(each)) for each in ("0.050000400", "0.083849")] == ["5.00004%", "8.38%"]


def test_the_page_draws_each_sample_and_keeps_ids_as_text(called):
    found = called[1]
    shown = [frontier for frontier in found.frontiers if frontier.frontier_id in (ODD_ID, "STOPPED", "ENDED")]
    html = page.to_html(replace(found, frontiers=shown), "es")
    assert ODD_ID not in html
    assert "&lt;b&gt;007: LBC al 1 may 2024" in html
    assert (html.count("De los días de cada tipo a su LBC <span>"), html.count('"value">2.400,000 <')) == (1, 4)
    assert ">carta.txt fue rechazado" in html
    assert html.index("se tomaron con un multiplicador de 1") < html.index("<section")


@pytest.fixture(scope="module")
def spiked(called, tmp_path_factory):
    """Another file on other dates, with one absurd hour, computed after a first call and with dbt out of reach."""
    rows = reports("F", first="2025-01-01", last="2025-03-31")
    rows[70]["kwh_11"], rows[75]["kwh_03"] = 99_999, "n/d"
    file = write(tmp_path_factory.mktemp("spiked") / "medidor.csv", [{**row, "nota": "x"} for row in rows])
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(dbt, "_invoke")
        patch.delattr(validator, "import_library")
        return pipeline.compute_baselines(pipeline.given_files([file], settings_in(None), {}), None, settings_in(None))


def test_other_files_and_dates_need_neither_dbt_nor_great_expectations(spiked):
    (frontier,) = spiked.frontiers
    assert (frontier.calculated_on, frontier.baselines[0]["lbc_kwh"]) == (date(2025, 4, 1), 2400)
    assert [day["reason"] for day in frontier.days_of("not_measured")] == ["non_numeric"]


def test_the_page_opens_with_the_answer_and_is_all_in_spanish(spiked):
    body = page.to_html(spiked, "es").partition("<main")[2]
    in_order = ["Califica, con", "2.400,000", "la hora 11 del 12 mar 2025 tiene 99.999,000 kWh", "El RRMSE (", "<svg"]
    places = [body.index(each) for each in in_order]
    assert places == sorted(places)
    assert "medidor.csv: su lectura dejó observaciones" in body
    assert not re.search(r"ignored|spiked|\d{4}-\d\d-\d\d", body)


def test_one_absurd_day_does_not_flatten_the_charts(spiked):
    html = page.to_html(spiked, "es")
    ticks = [int(tick.replace(".", "")) for tick in re.findall(r">([\d.]+)</text>", html)]
    assert 2000 <= max(ticks) <= 3000
    assert html.count("Por encima de la escala: 12 mar 2025, 102.299,000 kWh") == 2


@pytest.mark.parametrize(
    "changed",
    [
        "[baseline]\nlag_days = 2",
        "[rules]\nrequire_reported_at = true",
        '[[parameters]]\nname = "rrmse_full_limit"\nvalid_from = 2024-01-01\nvalue = 0.1\nsource = "x"',
    ],
)
def test_what_is_compiled_into_the_sql_is_part_of_its_key(called, folder, tmp_path, monkeypatch, changed):
    def compile_again(*_):
        raise InterruptedError

    monkeypatch.setattr(excerpt, "_compile", compile_again)
    (tmp_path / "lineabase.toml").write_text(changed)
    with pipeline._scratch_workspace(settings_in(tmp_path)) as workspace, pytest.raises(InterruptedError):
        excerpt.build_excerpt(workspace, Plan.start(workspace, RunRequest(workspace.root)), MODELS)


def test_a_damaged_cache_is_no_cache_and_one_that_cannot_be_written_is_no_error(tmp_path, monkeypatch):
    monkeypatch.setenv("LINEABASE_CACHE", str(tmp_path))
    _user_cache.keep("sql", "key", {"a": "select 1"})
    assert _user_cache.recall("sql", "key") == {"a": "select 1"}
    (kept,) = tmp_path.iterdir()
    kept.write_bytes(kept.read_bytes()[:-1])
    assert _user_cache.recall("sql", "key") is None
    monkeypatch.setenv("LINEABASE_CACHE", str(kept / "under a file"))
    _user_cache.keep("sql", "key", {})
    assert _user_cache.recall("sql", "key") is None


def test_the_remembered_verdicts_are_those_of_great_expectations(called, tmp_path):
    draw, workspace = random.Random(23), new_workspace(tmp_path)
    counts = [[draw.choice([0, 0, 0, 1, 2, 7, 200]) for _ in FACTS[1:]] for _ in range(400)]
    facts = pandas.DataFrame([[draw.random() < 0.5, *each] for each in counts], columns=FACTS)
    facts["values_off"] *= [draw.choice([1, -1]) for _ in counts]

    def reasons(gate):
        return {row: each.meta["reason"] for each in reversed(gate.check("format", facts, "x")) for row in each.rows}

    expected = reasons(validator.Gate(workspace))
    assert len(set(expected.values())) == 4
    assert reasons(RememberingGate(workspace)) == reasons(RememberingGate(workspace)) == expected


def test_unrelated_meters_each_have_their_own_name_and_day_even_a_frontier_at_a_time(called, tmp_path):
    ends = {"norte": "2024-03-31", "sur": "2024-04-30"}
    for kwh, (name, last) in enumerate(ends.items(), 1):
        write(tmp_path / f"{name}.csv", [{"date": day, **hourly(kwh)} for day in days(FIRST_DAY, last)])
    (tmp_path / "roto.csv").write_text("nada\n")
    settings = replace(settings_in(None), engine=Engine(batch_rows=1))
    files = pipeline.given_files([tmp_path], settings, {})
    with pipeline._built_baselines(files, None, settings, separately=True) as (found, _):
        figures = [(each.frontier_id, each.calculated_on, each.baselines[0]["lbc_kwh"]) for each in found.frontiers]
    assert figures == [("norte", date(2024, 4, 1), 24), ("sur", date(2024, 5, 1), 48)]
    assert [refusal.file.path.name for refusal in found.refusals] == ["roto.csv"]


def test_both_languages_fill_the_same_fields():
    for section in words._catalogue().values():
        for english, spanish in section.values():
            assert sorted(FIELD.findall(english)) == sorted(FIELD.findall(spanish)), english


def test_only_the_models_that_a_baseline_rests_on_are_built():
    names = {path.stem for path in needed_files(bundled("dbt_project"), MODELS)}
    assert {"fct_baselines", "fct_readings", "parameters"} <= names
    assert not names & {"fct_contracts", "fct_tests", "fct_statement_lines"}


@needs_shared
@pytest.mark.slow
def test_the_figures_are_those_of_a_run_and_of_the_reference_case(tmp_path):
    case, on = SHARED / "cases" / "basic", "2018-04-04"
    names = ["frontiers.csv", "meter_faults.csv", "confirmations.csv", *(f"readings_2018-0{n}.csv.gz" for n in "1234")]
    header, *corrections = (case / "inbox" / "readings_9999.csv").read_text().splitlines(keepends=True)
    files = [*(case / "inbox" / name for name in names), tmp_path / "readings_9999.csv"]
    files[-1].write_text("".join([header, *(line for line in corrections if re.match(r"\w+,2018-0[1-4]", line))]))
    done = support.lineabase("baseline", *files, "--on", on, "--format", "json", "-w", tmp_path)
    assert done.code == 0, done.err
    found = json.loads(done.out, parse_float=Decimal)
    figures = {(row["frontier_id"], *(row[name] for name in FIGURES)) for row in found}

    workspace = new_workspace(tmp_path / "market")
    for file in files:
        shutil.copyfile(file, workspace.inbox / file.name)
    about = {"agent_id": "AG", "registered_on": on}
    with files[0].open() as listed:
        ids = [row["frontier_id"] for row in csv.DictReader(listed) if row["start_date"] < "2018-05-01"]
    write_extract(workspace, "ddv_frontiers.csv", [{"ddv_frontier_id": f, "frontier_id": f, **about} for f in ids])
    settle(workspace)
    assert figures == set(query(workspace, f"select ddv_frontier_id, {', '.join(FIGURES)} from fct_baselines"))
    assert {"full", "derated"} <= {row["tier"] for row in found}

    # That day, the case registers Frt00029 alone as Ddv018.
    with (case / "expected" / "fct_baselines.csv").open() as file:
        expected = [
            row for row in csv.DictReader(file) if (row["ddv_frontier_id"], row["calculated_on"]) == ("Ddv018", on)
        ]
    ours = {row["day_type"]: row["lbc_kwh"] for row in found if row["frontier_id"] == "Frt00029"}
    assert ours == {row["day_type"]: Decimal(row["lbc_kwh"]) for row in expected}


@pytest.mark.slow
def test_a_series_of_intervals_gives_exact_figures_and_warns_of_a_stray_day(tmp_path):
    starts = pandas.date_range("2024-01-01 05:00", periods=70 * 96, freq="15min", tz="UTC", name="interval_start")
    series = pandas.Series(0.1, starts.append(starts[:96] + timedelta(days=90)), name="kwh")
    with pytest.warns(UserWarning, match="if its date is wrong, calculate on 2024-03-11"):
        found = lineabase.baseline(series, html=tmp_path / "lbc.html", frontier_id="007")
    first = found.iloc[0]
    assert (first.frontier_id, first.calculated_on, first.lbc_kwh) == ("007", datetime(2024, 4, 1), Decimal("9.600"))
    assert list(found.day_type) == ["laboral", "sabado", "domingo", "festivo"]
    assert '"value">9,600 <' in (tmp_path / "lbc.html").read_text(encoding="utf-8")


def day_frame(**columns):
    return pandas.DataFrame({"frontier_id": ["F"], "date": [pandas.Timestamp(FIRST_DAY)], **hourly(1.5), **columns})


HOURS = pandas.date_range(FIRST_DAY, periods=24, freq="h")


@pytest.mark.parametrize(
    ("frame", "settings", "expected"),
    [
        (day_frame(), {}, "F 1500000"),
        (day_frame().set_index(["frontier_id", "date"]), {}, "F 1500000"),
        (day_frame().astype({"frontier_id": "category", "kwh_24": "float32"}), {"unit": "MWh"}, "F 1500000000"),
        (day_frame(kwh_24=[Decimal("0.1")]).drop(columns="frontier_id"), {}, "frame 100000"),
        (
            pandas.DataFrame([[2.0] * 24], pandas.Index([date(2024, 1, 1)], name="date"), range(1, 25)),
            {},
            "frame 2000000",
        ),
        (
            pandas.DataFrame({"frontier_id": 7, "date": ["2024-01-02", FIRST_DAY], **hourly([["n/d", 3]] * 24)}),
            {},
            "7 3000000",
        ),
        (pandas.Series(range(24, 0, -1), HOURS, name="kwh"), {}, "frame 1000000"),
        (pandas.Series(range(24, 0, -1), HOURS.to_period("h")), {}, "frame 1000000"),
    ],
)
def test_a_frame_is_read_as_a_file_of_its_layout(tmp_path, frame, settings, expected):
    workspace = new_workspace(tmp_path / "scratch")
    with database.connect(workspace) as con:
        loader = Loader(workspace, con)
        loader.load([given_frame(frame, tmp_path, settings)], "frame")
        assert not loader.refusals
        found = con.sql(
            f"select frontier_id || ' ' || micro_24 from '{loader.paths('readings')[0]}' where date = '2024-01-01'"
        )
        assert found.fetchall() == [(expected,)]


def test_a_refused_frame_raises_and_names_the_keyword():
    frame = pandas.DataFrame({"zz": ["A1"] * 24 + ["B2"] * 24, "interval_start": [*HOURS] * 2, "kwh": 1.5})
    with pytest.raises(lineabase.LineabaseError, match=re.escape("Pass columns={'frontier_id': 'zz'}")):
        lineabase.baseline(frame)


def test_several_files_that_name_no_frontier_are_asked_about(tmp_path):
    files = [write(tmp_path / name, [{"date": FIRST_DAY, **hourly(1)}]) for name in ("enero.csv", "febrero.csv")]
    done = support.lineabase("baseline", *files, "-w", tmp_path)
    assert (done.code, done.out) == (1, "")
    assert '[files."enero.csv"]\nfrontier_id = ' in done.err
    assert "--frontier-id" in done.err


def test_a_files_kind_is_told_as_in_a_run(tmp_path):
    (tmp_path / "pruebas").mkdir()
    (tmp_path / "fronteras.csv").write_text("Frontera,Agente,Inicio,Constante\nF,A,2024-01-01,20\n")
    (tmp_path / "contratos.csv").write_text("Contrato\n")
    (tmp_path / "PrecEscaAct.csv").write_text("Id,Value,Date\nSistema,900,2024-01-01\n")
    write(tmp_path / "pruebas" / "medidor.csv", [{"frontier_id": "F", "date": FIRST_DAY, **hourly(1)}])
    files = pipeline.given_files([tmp_path], settings_in(tmp_path), {})
    with pipeline._scratch_workspace(settings_in(tmp_path)) as workspace, database.connect(workspace) as con:
        pipeline._load(loader := Loader(workspace, con), files)
    assert sorted(load.kind for load in loader.ledger.active_loads) == ["frontiers", "readings"]
    assert (loader.refusals, sum("left out" in remark for remark in loader.remarks)) == ([], 2)


def test_a_flag_goes_before_the_settings_and_only_to_readings(folder):
    files = pipeline.given_files(
        [folder / "acme.csv", folder / "frontiers.csv"], settings_in(folder.parent), {"unit": "MWh"}
    )
    assert [(file.options.frontier_id, file.options.unit) for file in files] == [("ACME", "MWh"), (None, None)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing.csv"], "there is no file nothing.csv"),
        (["acme.csv", "--on", "2204-05-01"], "cannot calculate a baseline on 2204-05-01"),
        (["acme.csv", "--html", "acme.csv"], "ends in .html"),
        (["acme.csv", "--multiplier", "0"], "must be a number above 0"),
        (["acme.csv", "-w", "elsewhere"], "there is no folder elsewhere"),
        (["frontiers.csv"], "say that none holds readings"),
    ],
)
def test_a_wrong_call_says_what_to_do(folder, monkeypatch, arguments, message):
    monkeypatch.chdir(folder)
    done = support.lineabase("baseline", *arguments)
    assert (done.code, message in done.err) == (2, True), done.err
