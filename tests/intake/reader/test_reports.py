"""A report's facts, and that a bad line spoils no other."""

import gzip
import random
from datetime import date, timedelta

import pytest
from reader.samples import KWH, REGISTER, flaws, hours, register_line, text, workbook, zipped

from lineabase.intake.reader import ReadOptions, line_texts

LINE = register_line()
KEYS, VALUES = ",".join(LINE[:4]), LINE[4:]


def with_value(value, at=5):
    return ",".join([KEYS, *VALUES[:at], value, *VALUES[at + 1 :]])


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (",".join(LINE) + ",, ,", {}),
        (",".join(LINE[:-1]), {"values_off": -1}),
        (",".join(LINE) + ",2000", {"values_off": 1}),
        (",".join(LINE) + ",,2000", {"values_off": 2}),
        (with_value(""), {"values_off": -1}),
        (with_value("") + ",2000", {"values_off": -1}),
        (with_value("NaN"), {"non_numeric_values": 1}),
        (with_value("1e12"), {"non_numeric_values": 1}),
        (with_value('"1012.5'), {"non_numeric_values": 1}),
        (with_value('"1012,5"'), {"non_numeric_values": 1}),
        (with_value("1009.999999"), {"negative_hours": 1}),
        (with_value("1010"), {}),
        (",".join(register_line(day="2025-02-30")), {"line_problem": "unreadable_date"}),
        (",".join(register_line(meter="third")), {"line_problem": "unknown_meter"}),
        (",".join(register_line(stamp="soon")), {"line_problem": "unreadable_reported_at"}),
    ],
)
def test_facts_of_a_line(read, line, expected):
    before, row, after = read("readings.csv", f"{text([REGISTER, LINE])}{line}\n{text([LINE])}").rows
    assert flaws(row) == expected
    assert flaws(before) == flaws(after) == {}
    assert hours(before) == hours(after) == [2_500_000] * 24


@pytest.mark.parametrize(
    ("separator", "line"),
    [
        (",", f"{KEYS},{';'.join(VALUES)}"),
        (",", f"{KEYS},{' '.join(VALUES)}"),
        (",", ";".join(LINE)),
        (",", ";".join(LINE).replace(".", ",")),
        (",", "\t".join(LINE)),
        (",", f"{KEYS}|{'|'.join(VALUES)}"),
        (";", ",".join(LINE)),
        (";", f"{';'.join(LINE[:4])};{','.join(VALUES)}"),
        (";", f"{';'.join(LINE[:4])};{','.join(map(str, range(100, 125)))}"),
    ],
)
def test_another_separator_keeps_frontier_and_date(read, separator, line):
    _, row = read("readings.csv", text([REGISTER, LINE], separator) + line).rows
    assert (row["frontier_id"], row["date"], row["line_problem"]) == ("F1", date(2025, 3, 14), None)
    assert row["foreign_separators"] > 0
    assert hours(row) == [None] * 24


def test_a_short_line_never_takes_a_later_column_for_a_value(read):
    rows = [[*REGISTER[4:], "voltage", "frontier_id", "date"], [*VALUES[:-1], "13200", "F1", "2025-03-14"]]
    (row,) = read("readings.csv", text(rows)).rows
    assert (row["frontier_id"], row["date"], flaws(row)) == ("F1", date(2025, 3, 14), {"values_off": -1})


def test_the_header_decides_the_layout_never_a_lines_length(read):
    keys = ["F1", "2025-03-14"]
    exact, long = read("readings.csv", text([["frontier_id", "date", *KWH], keys + VALUES[:24], keys + VALUES])).rows
    assert (exact["is_register"], hours(exact)[1], flaws(long)) == (False, 1_002_500_000, {"values_off": 1})
    short, whole = read("readings.csv", text([keys + VALUES[:24], keys + VALUES], ";")).rows
    assert (short["_line"], flaws(short), hours(whole)) == (1, {"values_off": -1}, [2_500_000] * 24)


def test_small_values_with_no_header_are_not_taken_for_hours(read):
    rows = read("readings.csv", text([["A", "2025-03-14", *range(25)], ["B", "2025-03-14", *[0] * 25]])).rows
    assert list(map(hours, rows)) == [[1_000_000] * 24, [0] * 24]


def test_a_header_that_is_not_understood_is_not_taken_for_none(read):
    unknown = [["punto", "cuando", *(f"v{n}" for n in range(25))], ["F1", "2025-03-14", *VALUES]]
    assert "column date: the header lacks it" in str(read.refusal("readings.csv", text(unknown)))
    assert "too many cells" in str(read.refusal("readings.csv", text([REGISTER[:4] + REGISTER[5:], LINE])))


def test_random_damage_to_lines_spoils_only_those_lines(read):
    rng = random.Random(5)
    lines, whole = [",".join(REGISTER).encode()], {}
    for number in range(2, 2002):
        line = bytearray(",".join(register_line(f"F{number}")).encode())
        if number % 3:
            whole[number] = f"F{number}"
        else:
            for _ in range(rng.randint(1, 6)):
                at = rng.randrange(1, len(line))
                line[at : at + rng.randint(0, 3)] = rng.choice(
                    [b'"', b",", b";", b"\x00", b"\xff", b"\x1f", b"\x81", b""]
                )
        lines.append(bytes(line))
    ((part,), _) = read.advised("readings.csv", b"\n".join(lines))
    rows = {row["_line"]: row for row in part.rows}
    assert len(rows) == 2000
    for number, frontier in whole.items():
        assert (rows[number]["frontier_id"], flaws(rows[number]), hours(rows[number])) == (
            frontier,
            {},
            [2_500_000] * 24,
        )


def test_line_texts_are_verbatim(read, tmp_path):
    content = f"title\r\n\r\n{text([REGISTER])} Ñ ;x \n" + text([LINE])

    def texts(name, data, member=None):
        return line_texts(read.write(name, data), name, member, ReadOptions(), [4, 99], tmp_path / "scratch", read.con)

    assert texts("readings.csv.gz", gzip.compress(content.encode("cp1252"))) == {4: " Ñ ;x "}
    assert texts("readings.zip", zipped({"a.csv": text([LINE] * 5), "b.csv": content}), "b.csv") == {4: " Ñ ;x "}
    assert texts("readings.xlsx", workbook(One=[["a"]], Two=[[], [], ["h", "i"], ["F", 1.5]]), "Two") == {4: "F,1.5"}
    assert texts("rd_reserve_prices.csv", "week_start,price_cop_mwh\n\n\n2025-01-06,777")[4] == "(confidential)"
    assert not list((tmp_path / "scratch").iterdir())


def item(frontier, values, minutes=60, backup="false", start="2025-03-14T00:00:00"):
    return (
        f"<ReadingReportItem><BorderCode>{frontier}</BorderCode><IsBackup>{backup}</IsBackup>"
        f"<StartDate>{start}</StartDate><ReadingInterval>{minutes}</ReadingInterval>"
        f"<Readings>{''.join(f'<double>{value}</double>' for value in values)}</Readings></ReadingReportItem>"
    )


@pytest.mark.parametrize(
    ("declared", "saved"),
    [("utf-16", "utf-16"), ("utf-16", "utf-8"), ("utf-8", "utf-8-sig"), ("windows-1252", "cp1252")],
)
def test_xml_encodings(read, declared, saved):
    body = f'<?xml version="1.0" encoding="{declared}"?>{item("Peñón", [1] * 24)}'
    assert read("report.xml", body.encode(saved)).column("frontier_id") == ["Peñón"]


def test_xml_items(read):
    items = [
        item("A", [1.5] * 24, backup="true"),
        item("B", [0.25] * 96, 15),
        item("C", [1] * 24, 15),
        item("D", [1] * 23 + ["NaN"]),
        item("E", [1] * 24, start="2025-03-14T06:00:00"),
    ]
    body = f'<ArrayOfReadingReportItem xmlns="urn:x">{"".join(items)}</ArrayOfReadingReportItem>'
    rows = read("anything.xml", body).rows
    assert [(row["_line"], row["meter"]) for row in rows[:2]] == [(1, "backup"), (2, "main")]
    assert (hours(rows[0]), hours(rows[1])) == ([1_500_000] * 24, [1_000_000] * 24)
    assert list(map(flaws, rows[2:])) == [{"values_off": -72}, {"non_numeric_values": 1}, {"values_off": -24}]
    assert "broken" in str(read.refusal("readings.xml", body[:-9]))
    assert "DTD" in str(read.refusal("readings.xml", f'<!DOCTYPE a [<!ENTITY b "c">]>{body}'))
    assert "ReadingReportItem" in str(read.refusal("readings.xml", "<login><p>Sign in</p></login>"))


def test_a_flat_load_that_is_often_cut_is_no_register(read):
    header = "frontier_id,date," + ",".join(f"kwh_{hour:02}" for hour in range(1, 25))
    cut, flat = ["3000"] * 4 + ["5000"] * 20, ["5000"] * 24
    days = [date(2024, 1, 1) + timedelta(number) for number in range(240)]
    lines = [f"F,{day}," + ",".join(cut if day.day in (10, 20) else flat) for day in days]
    assert len(read("readings.csv", "\n".join([header, *lines]) + "\n").rows) == 240
