"""Decides the format, the header and the columns of any extract but readings, and of the ASIC's aenc."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from lineabase.intake.extracts import EXTRACTS, Column
from lineabase.intake.extracts.vocabulary import LATER_ALIASES, fold
from lineabase.intake.reader._detect import kinds
from lineabase.intake.reader._detect.draft import Draft
from lineabase.intake.reader._detect.fields import (
    Slot,
    day_minutes,
    role_of,
    slot_of,
)
from lineabase.intake.reader._detect.header import HEAD_LINES, Head, separators, set_header, take_units_row, titles_of
from lineabase.intake.reader._detect.labels import said
from lineabase.intake.reader._detect.units import BARE_PRICES, fits, in_label
from lineabase.intake.reader._open.rows import cells_of
from lineabase.intake.reader._read.dates import DateReader
from lineabase.intake.reader._read.formats import Format, is_price, spellings, unit_of
from lineabase.intake.reader._read.table import Labels, Series
from lineabase.intake.reader._read.xm import FORMATS
from lineabase.intake.reader.outcome import FileRefused, NoTableFound, Problem, either, quoted, refusal
from lineabase.workspace.file_options import Layout

_ANY_HOUR = r"(?:hora|hour|h|he|p|periodo|valueshour)?"
_UNIT_WORDS = {"kwh": "kwh|energia|consumo", "value": "kwh"}
NUMBER = re.compile(r"[-+\d.,]+")
_TEMPLATE = "`lineabase init` writes a template of each extract"


@dataclass
class Match:
    form: Format
    line: int
    separator: str
    labels: list[str]
    positions: dict[str, int] = field(default_factory=dict)
    spare: list[int] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # The columns that it names, even where something is wrong with them.
    recognised: int = 0


def match(form: Format, line: int, text: str, separator: str, given: Layout) -> Match:
    cells = cells_of(text, separator)
    header = Match(form, line, separator, cells)
    names = _our_names(form, _as_given(cells, given))
    # Folded, the number 1.5 would pass for hour 15.
    free = {index: cell if NUMBER.fullmatch(cell) else fold(cell) for index, cell in enumerate(names) if cell}
    columns = form.source.columns
    # A column's own name goes before another's alias.
    for use_aliases in (False, True):
        for column in columns:
            if not column.hourly and column.name not in header.positions:
                _place(header, column, free, spellings(column) if use_aliases else {fold(column.name)})
    for column in columns:
        if column.hourly:
            _place_hours(header, column, free)
        elif column.name not in header.positions and not (column.name == "frontier_id" and given.frontier_id):
            _note_absence(header, column, free, cells)
    _note_no_figures(header)
    header.spare = list(free)
    return header


def _note_no_figures(header: Match) -> None:
    """Where each column of figures may be absent, one is still needed."""
    figures = [column for column in header.form.source.columns if column.name not in header.form.source.key]
    all_optional = figures and all(column.may_be_absent and column.type.family == "decimal" for column in figures)
    if all_optional and not any(column.names[-1] in header.positions for column in figures):
        remedy = f"Add one of {', '.join(column.title for column in figures)}"
        header.problems.append(Problem(header.line, None, "the header has no column of values", remedy))


def _place(header: Match, column: Column, free: dict[int, str], spellings: set[str]) -> None:
    found = [index for index, name in free.items() if name in spellings]
    if len(found) > 1:
        cause = f"columns {found[0] + 1} and {found[1] + 1} both name it"
        answers = tuple({"columns": {column.name: Labels(header.labels).name(at)}} for at in found)
        header.problems.append(Problem(header.line, column.name, cause, "Say which, or remove one", answers=answers))
    if found:
        header.positions[column.name] = found[0]
        header.recognised += 1
        del free[found[0]]


def _note_absence(header: Match, column: Column, free: dict[int, str], cells: list[str]) -> None:
    if not column.may_be_absent:
        header.problems.append(Problem(header.line, column.name, "the header lacks it", f"Add it; {_TEMPLATE}"))
    elif column.type.family != "text" and header.recognised and not header.form.source.confidential:
        # Ignoring `multiplyer` would settle every reading with a multiplier of 1.
        for index, name in free.items():
            if difflib.get_close_matches(name, [fold(column.name)], cutoff=0.85):
                cause = f"the header has {quoted(cells[index])}, which looks like a misspelling of it"
                remedy = f"Write {column.name}, or give that column a name unlike it"
                answers = ({"columns": {column.name: cells[index]}}, {"ignore": [cells[index]]})
                header.problems.append(Problem(header.line, column.name, cause, remedy, answers=answers))


def _place_hours(header: Match, column: Column, free: dict[int, str]) -> None:
    unit = f"(?:{_UNIT_WORDS.get(column.name, column.name)})"
    pattern = re.compile(rf"({unit})?{_ANY_HOUR}(\d\d?)({unit})?", re.ASCII)
    found = [(match, index) for index, name in free.items() if (match := pattern.fullmatch(name))]
    hours = sorted((int(match[2]), index) for match, index in found)
    numbers = [hour for hour, _ in hours]
    names, expected = column.names, list(range(24) if 0 in numbers and 24 not in numbers else range(1, 25))
    # Bare numbers alone are as likely to be a row of data.
    if header.recognised or not all(match[0].isdigit() for match, _ in found):
        header.recognised += len(hours)
    for _, index in hours:
        del free[index]
    if numbers == expected:
        header.positions.update(zip(names, (index for _, index in hours), strict=True))
    elif numbers or not column.may_be_absent:
        title, remedy = column.title, f"Give each of the 24 columns {column.title} once"
        shown = _faults(numbers, expected) if numbers and not header.form.source.confidential else "lacks these columns"
        header.problems.append(Problem(header.line, title, f"the header {shown}", remedy))


def _faults(hours: list[int], expected: list[int]) -> str:
    faults = {
        "lacks hour": set(expected) - set(hours),
        "repeats hour": {hour for hour in hours if hours.count(hour) > 1},
        "has a column for hour": set(hours) - set(expected),
    }
    return " and ".join(f"{fault} {', '.join(map(str, sorted(which)))}" for fault, which in faults.items() if which)


def _as_given(labels: list[str], given: Layout) -> list[str]:
    """The labels, with our name for each that the settings name, and `?` for those to pass over."""
    ignored, own = set(map(fold, given.ignore or ())), Labels(labels)
    names = [
        "?" if label and (fold(label) in ignored or own.names[at] in (given.ignore or ())) else label
        for at, label in enumerate(labels)
    ]
    for ours, theirs in (given.columns or {}).items():
        ours = "interval_start" if ours == "interval_end" else ours
        if (found := own.find(str(theirs))) is not None and found < len(labels):
            rivals = (fold(ours), fold(labels[found]))
            names = [
                ours if at == found else "?" if name and fold(name) in rivals else name for at, name in enumerate(names)
            ]
    if {"fecha", "date"} & set(map(fold, labels)):  # Beside a date, "Día" is the weekday.
        return ["?" if fold(name) in ("dia", "day") else name for name in names]
    return names


def _our_names(form: Format, names: list[str]) -> list[str]:
    """With each label that is known in another way put as the format names it."""
    columns = [column for column in form.source.columns if not column.hourly]
    folded, known = set(map(fold, names)), set().union(*map(spellings, columns))
    free = [at for at, name in enumerate(names) if name not in ("", "?") and fold(name) not in known]
    for column in (column for column in columns if folded.isdisjoint(spellings(column))):
        for at in _other_labels(form, column, names, free):
            names[at] = column.name
            free.remove(at)
    for hour, at in enumerate(_hours_among(names, free, form) if len(columns) < len(form.source.columns) else (), 1):
        names[at] = f"h{hour}"
    return names


def _other_labels(form: Format, column: Column, names: list[str], free: list[int]) -> list[int]:
    if column.name == "interval_start":
        return _stamp_among(names, free)
    found = [at for at in free if _also_names(form.kind, column, names[at])]
    return found or [at for at in free if column.name == "hour" and _is_edge_of_hour(names[at])][:1]


@lru_cache(maxsize=8192)
def _also_names(kind: str, column: Column, label: str) -> bool:
    """By a name that was added later, or by a known one with another unit or a time zone."""
    spoken, wanted = said(label), unit_of(column)
    later = (*LATER_ALIASES.get(column.name, ()), *LATER_ALIASES.get(f"{kind}.{column.name}", ()))
    if fold(label) in map(fold, later):
        return True
    units = in_label(spoken.all("unit"), wanted)
    if units and not (wanted and all(fits(unit, column, wanted) for unit in units)):
        return False
    if "other" in spoken.all("channel") and not (wanted and is_price(wanted)) and "lbc" not in spoken.words:
        return False
    bare = fold(" ".join(spoken.words))
    has_format = column.type.family == "date" and spoken.all("order")
    bare = re.sub(r"(ddmm|mmdd)(yy|aa)+$", "", bare) if has_format else bare
    if not (units or spoken.all("zone") or has_format or bare in BARE_PRICES):
        return False
    return bare in {fold(" ".join(said(name).words)) for name in (*spellings(column, as_written=True), *later)}


def _is_edge_of_hour(label: str) -> bool:
    """Such as "Hora fin" or "Hour ending"."""
    spoken = said(label)
    return len(spoken.words) == 2 and spoken.words[0] in ("hora", "hour") and bool(spoken.one("edge"))


def _stamp_among(names: list[str], free: list[int]) -> list[int]:
    """The one column of times, or the start where there is an end too."""
    times = [at for at in free if role_of(names[at]) == "time"]
    starts = [at for at in times if said(names[at]).one("edge") == "start"]
    return starts if len(starts) == 1 else times if len(times) == 1 else []


def _hours_among(names: list[str], free: list[int], form: Format) -> list[int]:
    """The positions of hours 1 to 24, where one run of labels gives them."""
    groups: dict[str, list[tuple[int, Slot]]] = {}
    for at in free:
        if slot := slot_of(names[at]):
            groups.setdefault(slot.stem, []).append((at, slot))
    is_xm = any(column.name == "value" for column in form.source.columns)
    days = [
        members
        for stem, members in groups.items()
        if len(members) == 24 and not said(stem).unknown and "other" not in said(stem).all("channel")
        and not (is_xm and re.fullmatch(r"[a-z]+_01", names[members[0][0]]))
        and (form.kind != "temperatures" or not said(stem).facets)
    ]  # fmt: skip
    if len(days) != 1 or not (minutes := day_minutes([slot for _, slot in days[0]])):
        return []
    return [at for _, (at, _) in sorted(zip(minutes, days[0], strict=True))]


_A_PRICE = r"^(?:precio|price|tarifa|valor)(?:cop|usd)?(?:[km]wh)?$"
# Columns that may be absent and yet change a figure, with what an unknown label of each is like once folded.
_LIKE = {
    "multiplier": r"^(?!.*(?:potencia|power|carga|constru|perdida|loss|regist|dura|opera))"
    r".*(?:factor|relacion|ratio|escala|const|mult)|^(?:fm|k|rtc|rtp)$",
    "loss_factor": r"perdida|loss|^factor$",
    "end_date": r"^(?:fecha|date)?(?:retiro|baja|fin(?:al|alizacion|vigencia)?|vencimiento|cierre)$"
    r"|hasta$|^valid(?:to|until)",
    "verification": r"^verif|^modalidad",
    "price_cop_kwh": r"^(?!.*(?:total|bolsa|escasez|spot))(?:.*(?:precio|price)|(?:tarifa|valor|costo).*[km]wh$)",
    "availability_price_cop_kwh": r"^(?!.*(?:usd|dolar|dollar)).*(?:disponib|availab|prima|cobertura)|" + _A_PRICE,
    "availability_price_usd_mwh": r"^(?!.*(?:cop|peso)).*(?:disponib|availab|prima|cobertura|usd|dolar|dollar)"
    f"|{_A_PRICE}",
    "shortfall_price_cop_kwh": r"incumpl|deficit|faltante|penal|multa|shortfall|" + _A_PRICE,
    "sharing": r"repart|distribu|prorrat|prorata",
    "kwh_sabado": r"sabado|saturday",
    "kwh_domingo": r"domingo|sunday",
    "kwh_festivo": r"festivo|holiday",
}


def place_columns(draft: Draft, head: Head, formats: tuple[Format, ...]) -> None:
    """`formats` are those that the table's names allow; with none, only XM's headers are known."""
    try:
        header = find_header(draft, head, formats)
    except FileRefused as error:
        raise kinds.metric_question(head, formats) or error from None
    form = header.form
    set_header(draft, header.line, header.separator, header.labels)
    draft.titles = titles_of([line for line in head if line[0] < header.line], header.separator)
    _write_columns(draft, header)
    known = {name for column in form.source.columns for name in column.names}
    for ours in draft.named.keys() - known - {"interval_end"}:
        titles = ", ".join(column.title for column in form.source.columns)
        raise refusal(f"`columns` names {ours!r}, which this file cannot have", f"Use {titles}")
    if draft.table.figures():
        take_units_row(draft, head)
    for position in header.spare:
        label = draft.labels[position]
        if fold(label) == "version" and form.kind != "readings":
            draft.place("version", position)
        else:
            draft.roles[position] = (
                "ignored" if position in draft.ignored else "unit" if role_of(label) == "unit" else ""
            )
    _ask_about_likely_columns(draft)
    kinds.refuse_other_series(draft)
    if form.dated_by_name:
        draft.decide(date=draft.given.date or kinds.day_in_name(draft.origin.path).isoformat())


def _write_columns(draft: Draft, header: Match) -> None:
    form, positions = header.form, dict(header.positions)
    hourly = [name for column in form.source.columns if column.hourly for name in column.names]
    hours = [positions.pop(name) for name in hourly if name in positions]
    draft.decide(format=next(name for name, each in FORMATS.items() if each is form), date=None)
    names = {ours: draft.name(position) for ours, position in positions.items()}
    draft.decide(columns=names or None, day_columns=[*map(draft.name, hours)] or None)
    if "frontier_id" in positions:
        draft.decide(frontier_id=None)
    if form.kind == "readings":
        draft.is_a_day, draft.edge = True, "start"
        draft.put_series({Series(at, minutes=60 * hour): draft.labels[at] for hour, at in enumerate(hours)})


def find_header(draft: Draft, head: Head, named: Sequence[Format]) -> Match:
    def best(line: int, text: str, formats: Sequence[Format]) -> Match:
        present = [each for each in separators(draft) if each in text] or separators(draft)[:1]
        matches = [match(form, line, text, separator, draft.given) for separator in present for form in formats]
        return max(matches, key=lambda each: (each.recognised > 20, not each.problems, each.recognised))

    failed = []
    lines = [line for line in head if draft.given.header_line in (None, line[0])] or head
    for index, line in enumerate(lines):
        header = best(*line, named or kinds.KNOWN_BY_HEADER)
        if header.problems:
            failed.append(header)
        # A title can be the very name of a one-column table's column.
        elif header.recognised > 1 or all(
            best(*below, [header.form]).problems for below in lines[index + 1 : index + 2]
        ):
            _refuse_data_above(header, head)
            return header
    if not named:
        remedy = f"Start its name with its kind, or put it in a folder of that name. The kinds: {', '.join(EXTRACTS)}"
        raise NoTableFound([Problem(None, None, "neither its name nor its header says what the file holds", remedy)])
    raise _no_header(max(failed, key=lambda each: each.recognised), head)


def _no_header(nearest: Match, head: Head) -> FileRefused:
    answers, columns = _likely_columns(nearest, head), nearest.form.source.columns
    if nearest.recognised >= min(2, len(columns)):
        return FileRefused(replace(problem, answers=problem.answers or answers) for problem in nearest.problems)
    wanted = ", ".join(column.title for column in columns if not column.may_be_absent)
    cause = f"no header of {nearest.form.kind} is among the first {HEAD_LINES} lines"
    return NoTableFound(
        [Problem(head[0][0], None, cause, f"Start the table with the columns {wanted}", answers=answers)]
    )


def _likely_columns(header: Match, head: Head) -> tuple[dict[str, object], ...]:
    """For each column that the header lacks, the first spare one whose cell below could be it; or none at all."""
    below = next((cells_of(text, header.separator) for number, text in head if number > header.line), [])
    spare = {at: Labels(header.labels).name(at) for at in header.spare if at < len(below) and below[at]}
    needed = [c for c in header.form.source.columns if not c.may_be_absent and c.names[0] not in header.positions]
    likely = {}
    for column in needed:
        fitting = [at for at, label in spare.items() if _fits(column, below[at]) and not NUMBER.fullmatch(label)]
        if not fitting or column.hourly:
            return ()
        alike = (at for at in fitting if any(name[:4] in fold(spare[at]) for name in spellings(column)))
        likely[column.name] = spare.pop(next(alike, fitting[0]))
    return ({"columns": likely},) if likely else ()


def _fits(column: Column, cell: str) -> bool:
    if column.type.family in ("date", "month", "timestamp"):
        return bool(DateReader().day(cell))
    return not DateReader().day(cell) and bool(
        column.type.family not in ("decimal", "integer") or NUMBER.fullmatch(cell)
    )


def _refuse_data_above(header: Match, head: Head) -> None:
    """Titles are skipped, but rows that a sort left above the header must not be."""
    placed = [(header.positions[n], c) for c in header.form.source.columns for n in c.names if n in header.positions]
    width = max(at + 1 for at, label in enumerate(header.labels) if label)
    for number, text in (line for line in head if line[0] < header.line):
        cells = cells_of(text, header.separator)
        complete = len(cells) >= width > 2 and all(cells[at] for at, column in placed if not column.may_be_empty)
        if complete and any(
            DateReader().day(cells[at]) for at, column in placed if column.type.family in ("date", "month")
        ):
            raise refusal(f"a row of data is above the header of line {header.line}", "Put the header first", number)


def _ask_about_likely_columns(draft: Draft) -> None:
    """Left out, a multiplier would be taken as 1, and a frontier's end as never."""
    form = draft.table.format
    if form.select or form.kind == "scarcity_prices":
        return
    absent = {column.name for column in form.source.columns} - draft.table.positions.keys()
    for at in (position for position, role in draft.roles.items() if not role):
        if could_be := [
            name for name, like in _LIKE.items() if name in absent and re.search(like, fold(draft.labels[at]))
        ]:
            answers = either("columns", *({name: draft.name(at)} for name in could_be))
            cause = f"{quoted(draft.labels[at])} may be the {' or the '.join(could_be)}"
            raise draft.ask(cause, "Say whether it is", *answers, draft.ignoring(at))
