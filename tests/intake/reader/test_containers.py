"""Zips, workbooks and Parquet; limits; damaged files."""

import errno
import gzip
import io
import random
import zipfile
from datetime import UTC, datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from reader.samples import CONTRACTS, READINGS, sheet, text, workbook, xls, zipped

from lineabase.intake.reader import FileRefused
from lineabase.intake.reader._open import containers

FRONTIERS = ["frontier_id", "agent_id", "start_date", "loss_factor"]
DAY = datetime(2025, 1, 1)


def parquet(**columns):
    out = io.BytesIO()
    pq.write_table(pa.table(columns), out)
    return out.getvalue()


def test_each_member_and_sheet_is_a_part(read):
    book = workbook(Notes=[["Prepared by"], ["us"]], Empty=[], contracts=CONTRACTS, Old_hidden=READINGS, Day=READINGS)
    members = {"../a.csv.gz": gzip.compress(text(READINGS).encode()), "b.xlsx": book, "contracts/c": text(CONTRACTS)}
    parts = [each.part for each in read.parts("readings.zip", zipped(members))]
    assert [(part.load_id, part.member, part.kind) for part in parts] == [
        (7, "../a.csv.gz", "readings"),
        (8, "b.xlsx/contracts", "contracts"),
        (9, "b.xlsx/Day", "readings"),
        (10, "contracts/c", "contracts"),
    ]
    assert ["'Notes'" in parts[1].warnings[0], "'Old_hidden'" in parts[1].warnings[1]] == [True, True]


def test_members_are_in_order_with_numbers_as_numbers(read):
    parts = read.parts("readings.zip", zipped(dict.fromkeys(("v10.csv", "v9.csv"), text(READINGS))))
    assert [each.part.member for each in parts] == ["v9.csv", "v10.csv"]


def test_one_bad_member_refuses_the_zip_and_is_named(read):
    members = {"a.csv": text(CONTRACTS), "b.csv": text(CONTRACTS).replace("1234,", "x,")}
    assert str(read.refusal("contracts.zip", zipped(members))).startswith("b.csv, line 3, column kwh_day: 'x'")


def test_a_sheet_keeps_every_digit_and_its_row_numbers(read):
    rows = [
        [],
        [],
        [None, *FRONTIERS],
        [None, 123456789012, "007", DAY, 1.01234567890123],
        [None, "F", "A", 45658, 1.234],
    ]
    first, second = read("frontiers.xlsx", workbook(S=rows)).rows
    assert (first["_line"], first["frontier_id"], first["agent_id"]) == (4, "123456789012", "007")
    assert (first["loss_factor"], second["loss_factor"]) == (Decimal("1.01234567890123"), Decimal("1.234"))
    assert second["start_date"] == DAY.date()


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("#DIV/0!", "not a number"),
        ("#N/A", "not a number"),
        ("NA", "not a number"),
        ("=1+1", "never been calculated"),
        ("1.234", "decimal_mark"),
    ],
)
def test_a_doubtful_cell_of_a_sheet_never_becomes_the_default(read, cell, words):
    assert words in str(read.refusal("frontiers.xlsx", workbook(S=[FRONTIERS, ["F", "A", DAY, cell]])))


def test_parquet_types(read):
    content = parquet(
        offer_id=[12],
        agent_id=pa.array(["A"]).dictionary_encode(),
        week_start=[datetime(2025, 1, 6, tzinfo=UTC)],
        submitted_at=pa.array([datetime(2025, 1, 1, 3, tzinfo=UTC)], pa.timestamp("ns", "UTC")),
        price_cop_mwh=[Decimal("1.234")],
        ddv_frontier_ids=[["D1", "D2"]],
        **{f"mwh_{day}": pa.array([0.1], pa.float32()) for day in ("mon", "tue", "wed", "thu", "fri", "sat", "sun")},
    )
    (row,) = read("rd_weekly_offers.parquet", content).rows
    assert (row["offer_id"], row["week_start"].day, row["submitted_at"]) == ("12", 6, datetime(2024, 12, 31, 22))
    assert (row["price_cop_mwh"], row["ddv_frontier_ids"], row["mwh_sun"]) == (
        Decimal("1.234"),
        "D1 D2",
        Decimal("0.1"),
    )


def test_a_parquet_files_columns_are_known_by_their_cells_too(read):
    stamps = [DAY.replace(hour=hour) for hour in range(24)]
    wide = read("readings.parquet", parquet(timestamp=stamps, Frt00001=[1.5] * 24, Frt00002=[2.5] * 24))
    assert (wide.column("frontier_id"), wide.column("micro_24")) == (["Frt00001", "Frt00002"], [1_500_000, 2_500_000])
    _, pasted = read.advised("readings.parquet", parquet(site=["A1"] * 24, timestamp=stamps, kwh=[1.5] * 24))
    assert pasted[1] == 'columns = { frontier_id = "site" }'
    assert read("agents.parquet", parquet(agent_id=pa.array([], pa.string()))).rows == []


def test_parquet_text_that_is_not_utf8_is_refused(read):
    column = pa.array([b"\xff"]).view(pa.string())
    assert "damaged" in str(read.refusal("agents.parquet", parquet(agent_id=column)))


def test_limits(read, monkeypatch):
    header = b"agent_id,name\n"
    assert read("agents.csv", header + b"A," + b"x" * 1022, max_line_kb=1).part.rows == 1
    (problem,) = read.refusal("agents.csv", header + b"A," + b"x" * 1023, max_line_kb=1).problems
    assert (problem.line, "max_line_kb" in problem.remedy) == (2, True)
    assert "max_line_kb" in str(read.refusal("agents.parquet", parquet(agent_id=["x" * 2000]), max_line_kb=1))
    large = header + b"A,B\n" * 300_000
    assert "max_file_mb" in str(read.refusal("agents.csv", large, max_file_mb=1))
    for packed in (gzip.compress(large), zipped({"a": large}), parquet(agent_id=["A"] * 300_000)):
        assert "max_unpacked_mb" in str(read.refusal("agents", packed, max_unpacked_mb=1))
    repeated = workbook(S=[["agent_id"], *[["x" * 30_000]] * 40])
    assert "max_workbook_mb" in str(read.refusal("agents.xlsx", repeated, max_workbook_mb=1))
    repeated = xls(S=[["agent_id"], *[["x" * 30_000]] * 40])
    assert len(repeated) < 100_000
    assert "max_workbook_mb" in str(read.refusal("agents.xls", repeated, max_workbook_mb=1))
    merged = sheet([["agent_id"], ["x" * 30_000], *[[]] * 40, ["A"]], merged="A2:A42")
    assert "max_workbook_mb" in str(read.refusal("agents.xlsx", merged, max_workbook_mb=1))
    assert "times over" in str(
        read.refusal("agents.gz", gzip.compress(gzip.compress(zipped({"a": gzip.compress(header)}))))
    )
    monkeypatch.setattr(containers, "RATIO_FROM", 1000)
    assert "times its size" in str(read.refusal("agents.gz", gzip.compress(large)))


def test_an_endless_line_is_refused_before_the_rest_is_unpacked(read):
    endless = gzip.compress(b"x" * 9_000_000, 1)
    assert "max_line_kb" in str(read.refusal("readings.csv.gz", endless, max_unpacked_mb=8))


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_memory(read):
    with zipfile.ZipFile(io.BytesIO(workbook(S=[["agent_id"], [1]]))) as book:
        members = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b'r="A2"', b'r="XFD1048576"').replace(b'r="2"', b'r="1048576"')
    assert "stray cells" in str(read.refusal("agents.xlsx", zipped(members)))


@pytest.mark.parametrize(("start", "words"), [(b"%PDF-1.7", "a PDF"), (b"<!DOCTYPE html><p>", "a web page")])
def test_other_formats_are_named(read, start, words):
    assert words in str(read.refusal("contracts.csv", start + b"\0" * 99))


PACKED = {
    "gzip": lambda: gzip.compress(text(CONTRACTS).encode(), mtime=0),
    "zip": lambda: zipped({"a.csv": text(CONTRACTS)}),
    "bzip2 zip": lambda: zipped({"a.csv": text(CONTRACTS)}, zipfile.ZIP_BZIP2),
    "workbook": lambda: workbook(S=CONTRACTS),
    "xls": lambda: xls(S=CONTRACTS),
    "parquet": lambda: parquet(**{name: [row[i] for row in CONTRACTS[1:]] for i, name in enumerate(CONTRACTS[0])}),
}


@pytest.mark.parametrize("packing", PACKED)
def test_a_file_cut_short_is_refused(read, packing):
    assert "damaged" in str(read.refusal("contracts", PACKED[packing]()[: -30 if packing != "xls" else -600]))


@pytest.mark.parametrize("packing", PACKED)
def test_random_damage_is_read_or_refused_but_never_crashes(read, packing):
    rng, refused = random.Random(3), 0
    whole = PACKED[packing]()
    for _ in range(25):
        content = bytearray(whole)
        for _ in range(3):
            content[rng.randrange(4, len(content))] = rng.randrange(256)
        try:
            read("contracts", bytes(content))
        except FileRefused:
            refused += 1
    assert refused > (5 if packing != "xls" else 0)


def test_a_full_disk_is_not_a_refusal(read, monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    files = {"readings.zip": zipped({"a": text(READINGS)}), "contracts.parquet": PACKED["parquet"]()}
    monkeypatch.setattr(pq.ParquetWriter, "write_table", no_space)
    for name, content in files.items():
        with pytest.raises(OSError, match="No space"):
            read(name, content)
