import csv
import errno
from datetime import date, datetime, time
from decimal import Decimal

import duckdb
import openpyxl
import pyarrow.parquet
import pytest
from support import altered_marts, lineabase, new_workspace, query

from lineabase.reports import spreadsheets
from lineabase.workspace import durable
from lineabase.workspace.sql import literal

FORMULAS = ["=1+1", "+57", "-2+3", "@SUM(A1)", "\t=1", " =1", '=HYPERLINK("x","y")']
PLAIN = ["007", "1E5", 'Bogotá, "D.C."\nCali', "a=b", "O'Brien", "https://example.org", "<r><t>x</t></r>"]


@pytest.fixture(scope="module")
def workspace(demo, tmp_path_factory):
    texts = ", ".join(f"({number}, {literal(text)})" for number, text in enumerate(FORMULAS + PLAIN))
    return altered_marts(
        demo,
        tmp_path_factory.mktemp("export"),
        f"""
        create table texts as from (values {texts}) as listed (number, agent_id);
        create table kinds as select
            -0.001::decimal(18, 3) as kwh, 9999999999999.99::decimal(20, 2) as fits_cop,
            99999999999999.99::decimal(20, 2) as long_cop, null::decimal(18, 3) as unknown, true as is_so,
            date '2024-02-29' as day, timestamp '2024-02-29 08:30:15' as moment;
        comment on column kinds.kwh is 'Energy.';
        create table measures as select
            0.1::double as ratio, 'nan'::double as odd, timestamptz '2024-03-01 03:30:00+00' as date,
            time '08:30:15' as opens;
        create view every_type as from test_all_types();
        create table long_text as select repeat('x', 32768) as text;
        create view one_row_too_many as from range({spreadsheets.EXCEL_ROWS});
        """,
    )


@pytest.fixture
def export(workspace, tmp_path):
    def run(mart, suffix, *options):
        target = tmp_path / "año [1]'s" / f"out.{suffix}"
        done = lineabase("export", mart, "--to", target, "-w", workspace.root, *options)
        assert done.code == 0, done.err
        assert not list(target.parent.glob(".*"))
        if suffix == "xlsx":
            return openpyxl.load_workbook(target)
        if suffix == "parquet":
            return [tuple(row.values()) for row in pyarrow.parquet.ParquetFile(target).read().to_pylist()]
        with target.open(encoding="utf-8", newline="") as file:
            return list(csv.reader(file))

    return run


def test_a_double_is_a_number_and_a_time_with_a_zone_is_bogotas(export):
    row = list(export("measures", "xlsx", "--until", "2024-02-29")["measures"].values)[1]
    assert row == (0.1, "nan", datetime(2024, 2, 29, 22, 30), time(8, 30, 15))
    assert export("measures", "csv")[1][2] == "2024-02-29 22:30:00-05"
    assert export("measures", "csv", "--from", "2024-03-01")[1:] == []


def test_a_workbook_takes_every_type_that_duckdb_has(export):
    assert export("every_type", "xlsx")["every_type"].max_row >= 3


def test_each_format_holds_a_whole_mart_exactly(export, workspace):
    sql = "from fct_rd_offers order by all"
    rows = query(workspace, sql)
    assert export("fct_rd_offers", "parquet") == rows
    printed = lineabase("query", sql, "--format", "csv", "-w", workspace.root).out
    assert export("fct_rd_offers", "csv") == list(csv.reader(printed.splitlines()))

    def as_excel_has_it(value):
        if type(value) is date:
            return datetime(value.year, value.month, value.day)
        return float(value) if isinstance(value, Decimal) else value

    cells = list(export("fct_rd_offers", "xlsx")["fct_rd_offers"].values)[1:]
    assert cells == [tuple(map(as_excel_has_it, row)) for row in rows]


def test_csv_has_every_digit_and_leaves_negative_numbers_alone(export):
    assert export("kinds", "csv")[1] == [
        *("-0.001", "9999999999999.99", "99999999999999.99"),
        *("", "true", "2024-02-29", "2024-02-29 08:30:15"),
    ]


def test_the_workbook_is_formatted_and_keeps_a_sixteenth_digit_as_text(export):
    book = export("kinds", "xlsx")
    sheet = book["kinds"]
    assert [cell.value for cell in sheet[2]][:5] == [-0.001, 9999999999999.99, "99999999999999.99", None, True]
    assert [sheet[name].number_format for name in ("A2", "B2", "F2")] == ["#,##0.000", "#,##0.00", "yyyy-mm-dd"]
    assert sheet.freeze_panes == "A2" and sheet.auto_filter.ref == "A1:G2" and sheet["A1"].font.bold
    assert ("kwh", "DECIMAL(18,3)", "Energy.") in book["columns"].values
    assert dict(book["about"].values)["settled through"] == datetime(2024, 10, 31)


def test_text_stays_text(export):
    guarded = [f"'{text}" for text in FORMULAS] + PLAIN
    assert [row[1] for row in export("texts", "csv")[1:]] == guarded
    assert [spreadsheets.inert(text) for text in FORMULAS + PLAIN] == guarded
    assert [row[1] for row in export("texts", "parquet")] == FORMULAS + PLAIN
    cells = export("texts", "xlsx")["texts"]["B"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in FORMULAS + PLAIN]


@pytest.mark.parametrize(
    ("mart", "options", "condition"),
    [
        ("fct_readings", "--from 2024-02-29 --until 2024-03-01", "date in ('2024-02-29', '2024-03-01')"),
        ("rpt_rd_indicators", "--from 2024-09-30", "month >= '2024-09-01'"),
        ("rpt_rd_indicators", "--until 2023-10-01", "month <= '2023-10-01'"),
        ("fct_contracts", "--from 2024-06-15 --until 2024-06-15", "'2024-06-15' between start_date and end_date"),
        ("dim_frontiers", "--from 2024-10-31", "end_date is null or end_date >= '2024-10-31'"),
        ("fct_baselines", "--from 2024-10-31", "valid_until is null or valid_until >= '2024-10-31'"),
        ("fct_contracts", "--id SIM01C --id SIM02G", "agent_id = 'SIM01C' or generator_id = 'SIM02G'"),
        ("fct_rd_offers", "--id Ddv0016 --until 2024-06-30", "ddv_frontier_ids like '%Ddv0016%' and stage = 1"),
        ("texts", "--id O'Brien --id 7", "agent_id = 'O''Brien'"),
    ],
)
def test_filters(export, workspace, mart, options, condition):
    expected = query(workspace, f"from {mart} where {condition} order by all")
    assert expected and export(mart, "parquet", *options.split()) == expected


def test_no_match_gives_the_header_and_says_so(workspace, tmp_path):
    done = lineabase("export", "texts", "--id", "nobody", "--to", tmp_path / "out.CSV", "-w", workspace.root)
    assert done.code == 0 and "No row matches" in done.out
    assert (tmp_path / "out.CSV").read_text() == "number,agent_id\n"


@pytest.mark.parametrize(
    ("arguments", "name", "code", "message"),
    [
        ("fct_reading", "out.csv", 2, "did you mean fct_readings?"),
        ("texts", "out.xls", 2, ".csv, .parquet, .xlsx"),
        ("texts --from 2024-01-01", "out.csv", 2, "no date to filter by"),
        ("dim_days --id x", "out.csv", 2, "no id to filter by"),
        ("dim_days --from 2024-01-02 --until 2024-01-01", "out.csv", 2, "is after"),
        ("one_row_too_many", "out.xlsx", 2, "1,048,576 rows of one_row_too_many do not fit"),
        ("long_text", "out.xlsx", 1, "32,767 characters"),
    ],
)
def test_a_refusal_leaves_the_earlier_file(workspace, tmp_path, arguments, name, code, message):
    (tmp_path / name).write_text("earlier")
    done = lineabase("export", *arguments.split(), "--to", tmp_path / name, "-w", workspace.root)
    assert done.code == code and message in done.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("folder", ["inbox", "archive", "published", "site"])
def test_the_workspaces_own_folders_take_no_export(workspace, folder):
    target = workspace.root / folder / "out.csv"
    done = lineabase("export", "texts", "--to", target, "-w", workspace.root)
    assert done.code == 2 and not target.exists()


def test_a_full_disk_leaves_the_earlier_file(workspace, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(durable, "sync", full_disk)
    (tmp_path / "out.csv").write_text("earlier")
    done = lineabase("export", "texts", "--to", tmp_path / "out.csv", "-w", workspace.root)
    assert done.code == 1 and "No space left" in done.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.fixture(scope="module")
def handed_over(tmp_path_factory):
    """F1, the one member of D1 until 3 March, passes from A to B on 2 March; C1 passes to G2 then too."""
    workspace = new_workspace(tmp_path_factory.mktemp("handed_over"))
    workspace.published.mkdir()
    with duckdb.connect(str(workspace.marts_path)) as con:
        con.execute("""
            create table halves as from (values
                ('A', 'G1', date '2024-01-01', date '2024-03-01'), ('B', 'G2', date '2024-03-02', date '2999-12-31')
            ) as listed (agent_id, generator_id, valid_from, valid_to);
            create table dim_frontier_periods as select 'F1' as frontier_id, * exclude (generator_id) from halves;
            create table dim_contract_periods as select 'C1' as contract_id, 'P1' as plant_id, * from halves;
            create table dim_member_periods as select 'D1' as ddv_frontier_id, 'F1' as frontier_id,
                date '2024-01-01' as valid_from, date '2024-03-03' as valid_to;
            create table days as select date '2024-03-01' + range::int as date from range(4);
            create table readings as select 'F1' as frontier_id, date from days;
            create table programmes as select 'C1' as contract_id, date from days;
            create table curves as select 'F1' as frontier_id,
                unnest(['2024-02-01', '2024-03-01', '2024-04-01'])::date as month;
        """)
    return workspace


@pytest.mark.parametrize(
    ("mart", "id", "days"),
    [
        ("readings", "A", "03-01"),
        ("readings", "B", "03-02 03-03 03-04"),
        ("readings", "D1", "03-01 03-02 03-03"),
        ("readings", "G1", ""),
        ("curves", "A", "02-01 03-01"),
        ("curves", "B", "03-01 04-01"),
        ("programmes", "G1", "03-01"),
        ("programmes", "B", "03-02 03-03 03-04"),
    ],
)
def test_an_id_is_followed_through_the_register_day_by_day(handed_over, tmp_path, mart, id, days):
    assert lineabase("export", mart, "--id", id, "--to", tmp_path / "out.csv", "-w", handed_over.root).code == 0
    assert [line[-5:] for line in (tmp_path / "out.csv").read_text().splitlines()[1:]] == days.split()


def test_an_agents_readings_are_those_of_its_frontiers(export, workspace):
    own = "select frontier_id from dim_frontiers where agent_id = 'SIM01C'"
    expected = query(workspace, f"from fct_readings where date = '2024-10-31' and frontier_id in ({own}) order by all")
    assert expected and export("fct_readings", "parquet", "--id", "SIM01C", "--from", "2024-10-31") == expected


def test_all_writes_every_mart_whole(settled_original, tmp_path):
    done = lineabase("export", "all", "--to", tmp_path / "out", "--format", "parquet", "-w", settled_original.root)
    names = [name for (name,) in query(settled_original, "show tables")]
    assert done.code == 0 and f"of {len(names)} marts" in done.out
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == sorted(f"{name}.parquet" for name in names)
    for name in names:
        file = f"from {literal(tmp_path / 'out' / f'{name}.parquet')}"
        assert not query(settled_original, f"(from {name} except all {file}) union all ({file} except all from {name})")


def test_all_filters_what_it_can_and_leaves_no_file_of_a_mart_that_it_left_out(handed_over, tmp_path):
    assert lineabase("export", "all", "--to", tmp_path, "--from", "2024-03-04", "-w", handed_over.root).code == 0
    assert (tmp_path / "days.csv").read_text() == "date\n2024-03-04\n"
    assert len((tmp_path / "dim_frontier_periods.csv").read_text().splitlines()) == 2
    done = lineabase("export", "all", "--to", tmp_path, "--id", "A", "-w", handed_over.root)
    assert "no id to filter by: days" in done.out and not (tmp_path / "days.csv").exists()
    assert (tmp_path / "readings.csv").read_text() == "frontier_id,date\nF1,2024-03-01\n"


@pytest.mark.parametrize(
    ("name", "options", "message"), [("out.csv", "", "name a folder"), ("out", "--format xlsx", "do not fit")]
)
def test_all_writes_nothing_unless_it_can_write_everything(workspace, tmp_path, name, options, message):
    done = lineabase("export", "all", "--to", tmp_path / name, *options.split(), "-w", workspace.root)
    assert done.code == 2 and message in done.err
    assert list(tmp_path.iterdir()) == []
