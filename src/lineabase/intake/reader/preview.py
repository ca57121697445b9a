"""What `lineabase check` does: it reads a file exactly as a run would, shows how, and may write its advice."""

import csv
import io
import os
import sys
import tempfile
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import duckdb

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.extracts.model import HOURS
from lineabase.intake.given_files import options_with
from lineabase.intake.reader import FileRefused, Problem, ReadOptions, ReadPart, read_file
from lineabase.intake.reader._detect.kinds import kind_in_spanish, kind_of
from lineabase.intake.reader._trials import figure
from lineabase.intake.reader.advice import PLACEHOLDER_ID, as_toml, first_choice, settings_block
from lineabase.intake.reader.outcome import MAX_PROBLEMS, counted
from lineabase.workspace.errors import UsageError
from lineabase.workspace.sql import exact_path, identifier

_SHOWN_LINES = 5
# Facts, not verdicts: in a run the format gate decides what each does to its day.
_FLAWS = {
    "line_problem = 'unreadable_date'": "an unreadable date",
    "line_problem = 'unknown_meter'": "a meter that is neither main nor backup",
    "line_problem = 'unreadable_reported_at'": "an unreadable reported_at",
    "frontier_id IS NULL": "no frontier",
    "foreign_separators > 0": "values not split by the file's separator",
    "values_off <> 0 AND is_part IS NOT TRUE": "too few or too many values",
    "is_part": "only a part of a day, which other files may complete",
    "non_numeric_values > 0": "a value that is not a number",
    "negative_hours > 0": "a negative hour",
    "serials > 1": "a change of meter, which makes its day unusable",
    "is_estimated": "an hour that the sender marks as estimated or missing",
    "conflicting_values > 0": "an interval repeated with another energy",
}


def inbox_name(path: Path, kind: str | None) -> str:
    """The name that the file has, or would have, under inbox/."""
    parts = Path(os.path.normpath(path.absolute())).parts[1:]
    if kind:
        return "/".join((*parts[-3:-1], kind, parts[-1]))
    if "inbox" in parts[:-1]:
        return "/".join(parts[len(parts) - parts[::-1].index("inbox") :])
    # Elsewhere, folders count only where the name needs them: for its kind, or for an ASIC file's year.
    return (
        parts[-1]
        if kind_of(parts[-1]) or (kind_in_spanish(parts[-1]) and not kind_of("/".join(parts[-3:])))
        else "/".join(parts[-3:])
    )


def pattern_name(path: Path, name: str) -> str:
    """Outside an inbox, the folders above the file will not be in its name there."""
    return name if "inbox" in path.absolute().parts else path.name


def preview(path: Path, name: str, options: ReadOptions, *, show_rows: bool, show_layout: bool = False) -> bool:
    """Prints how the file is read, and returns whether a run would take it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if show_rows else None, errors="backslashreplace")
    report = sys.stderr if show_rows else sys.stdout
    with (
        tempfile.TemporaryDirectory(prefix="lineabase-check-") as folder,
        duckdb.connect(config={"temp_directory": str(Path(folder) / "spill")}) as con,
    ):
        try:
            parts = read_file(path, name, Path(folder), 1, options, con)
        except FileRefused as error:
            print(f"{path}: would be refused", *(f"  {problem}" for problem in error.problems), sep="\n", file=report)
            if len(error.problems) == MAX_PROBLEMS:
                print(f"  There may be more than these {MAX_PROBLEMS}.", file=report)
            if block := settings_block(error.problems, pattern_name(path, name), options):
                print("", *block, sep="\n", end="\n\n", file=report)
            return False
        for part in parts:
            rows = f"read_parquet({exact_path(Path(folder) / f'{part.load_id}.parquet')})"
            print(*_describe(path, part, rows, con), sep="\n  ", file=report)
            if show_layout and part.layout:
                print("", *as_toml(pattern_name(path, name), options, part.layout), sep="\n", file=report)
            if show_rows and EXTRACTS[part.kind].confidential:
                print("  Its rows are confidential, and are never shown.", file=report)
            elif show_rows:
                _print_rows(part.kind, rows, con)
    return True


def _describe(path: Path, part: ReadPart, rows: str, con: duckdb.DuckDBPyConnection) -> Iterator[str]:
    extract = EXTRACTS[part.kind]
    heading = f"{path}{f' ({part.member})' if part.member else ''}: {part.kind}, {counted(part.rows, 'row')}"
    if "date" in extract.raw_columns() and not extract.confidential:
        first, last = con.execute(f"SELECT min(date), max(date) FROM {rows}").fetchall()[0]
        heading += "" if first is None else f", {first}" if first == last else f", {first} to {last}"
    yield heading
    yield f"read as: {part.dialect}"
    yield from (f"warning: {warning}" for warning in part.warnings)
    if part.kind == "readings":
        yield from _first_day(rows, con)
        for condition, flaw in _FLAWS.items():
            query = f"SELECT count(*), min(_line, {_SHOWN_LINES}) FROM {rows} WHERE {condition}"
            count, lines = con.execute(query).fetchall()[0]
            if count:
                where = ", ".join(map(str, lines)) + (", ..." if count > len(lines) else "")
                yield f"{counted(count, 'report')} with {flaw}: {'line' if count == 1 else 'lines'} {where}"


def _first_day(rows: str, con: duckdb.DuckDBPyConnection) -> Iterator[str]:
    """The earliest whole day or, with none, the earliest that has a date."""
    hours = [f"micro_{hour:02}" for hour in HOURS]
    query = f"""
        SELECT frontier_id, date, meter, is_register, is_at_stn, {", ".join(hours)}
        FROM {rows} WHERE line_problem IS NULL
        ORDER BY {" OR ".join(f"{hour} IS NULL" for hour in hours)},
            coalesce(serials, 1), date, _line, frontier_id LIMIT 1"""
    for frontier, day, meter, is_register, is_at_stn, *micros in con.execute(query).fetchall():
        shown = ["?" if micro is None else figure(micro) for micro in micros]
        total = "an unknown total" if None in micros else f"{figure(sum(micros))} kWh"
        note = ", before the frontier's multiplier" if is_register else ", at the STN" if is_at_stn else ""
        yield f"first day: {frontier}, {day}{' (backup meter)' if meter == 'backup' else ''}: {total}{note}"
        yield f"  hours  1-12: {' '.join(shown[:12])}"
        yield f"  hours 13-24: {' '.join(shown[12:])}"


def _print_rows(kind: str, rows: str, con: duckdb.DuckDBPyConnection) -> None:
    shown = {
        name: identifier(name)
        for name in EXTRACTS[kind].raw_columns()
        if not name.startswith("_") and "micro" not in name
    }
    if kind == "readings":
        shown |= {f"hour_{hour:02}": f"micro_{hour:02}::DECIMAL(30,0) * 0.000001" for hour in HOURS}
        # Last, so that the hours keep their places.
        shown |= {name: shown.pop(name) for name in ("is_estimated", "is_at_stn", "is_part", "interval_minutes")}
        shown = {name: sql for name, sql in shown.items() if name not in ("interval_basis", "serials", "intervals")}
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(shown)
    result = con.execute(f"SELECT {', '.join(f'({value})::VARCHAR' for value in shown.values())} FROM {rows}")
    while batch := result.fetchmany(10_000):
        writer.writerows(batch)


def _write_advice(path: Path, name: str, settings: Path, flags: Mapping[str, Any]) -> list[str]:
    """The `flags` are written too, since a run will not have them. Returns what to tell the user.

    The table goes at the end, where it overrules earlier ones, so no line of the user's is changed.
    """
    before = settings.read_bytes().decode() if settings.is_file() else ""
    options = _options(before, name, flags)
    problems = _problems(path, name, options)
    chosen = first_choice(problems)
    if not chosen and (problems or options == _options(before, name, {})):
        why = "no setting can fix this problem" if problems else "the file needs no setting"
        return [f"{settings} was not changed: {why}."]
    heading, *flagged = as_toml(pattern_name(path, name), options, flags)
    block = [heading, *flagged, *settings_block(problems, name, options)[3:]]
    end = "\r\n" if "\r\n" in before else "\n"
    gap = "" if not before else end if before.endswith("\n") else end * 2
    after = before + gap + end.join(block) + end
    try:
        remaining = _problems(path, name, _options(after, name, {}))
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"a table cannot be added to {settings} as it is written ({error}); add it by hand") from None
    if remaining:
        return [f"{settings} was not changed: with its advice, the file is still refused ({remaining[0]})"]
    if not settings.parent.is_dir():
        raise UsageError(f"there is no folder {settings.parent}")
    with settings.open("ab") as file:  # In place, so that its permissions stay.
        file.write(after[len(before) :].encode())
    told = [f"Added to {settings}:", "", *block, ""]
    if any(problem.answers[1:] for problem in problems):
        told.append(
            "The file cannot show which choice is right. The first was taken, and the others are written as comments."
        )
    if chosen.get("frontier_id") == PLACEHOLDER_ID:
        told.append(f"The file names no frontier: replace {PLACEHOLDER_ID} with its id before you load it.")
    return told


def _options(text: str, name: str, flags: Mapping[str, Any]) -> ReadOptions:
    return options_with(tomllib.loads(text.removeprefix("\ufeff")).get("files", {}), name, flags)


def _problems(path: Path, name: str, options: ReadOptions) -> list[Problem]:
    with (
        tempfile.TemporaryDirectory(prefix="lineabase-check-") as folder,
        duckdb.connect(config={"temp_directory": str(Path(folder) / "spill")}) as con,
    ):
        try:
            read_file(path, name, Path(folder), 1, options, con)
        except FileRefused as refusal:
            return refusal.problems
    return []
