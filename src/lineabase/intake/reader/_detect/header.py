"""Decides where a table's header is, and what its labels and titles are."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.draft import Draft
from lineabase.intake.reader._detect.fields import MIN_SLOTS, is_number, moment_of, role_of, slot_of
from lineabase.intake.reader._detect.labels import said
from lineabase.intake.reader._open.rows import Source, cells_of
from lineabase.intake.reader._read.dates import DateReader
from lineabase.intake.reader.outcome import NoTableFound, Problem, refusal
from lineabase.workspace.file_options import SEPARATORS

HEAD_LINES = 50
# A table's first lines, with their numbers.
Head = list[tuple[int, str]]


def head_of(source: Source) -> Head:
    first = source.first_lines
    head = [
        line
        for line in zip(first.numbers[:HEAD_LINES].tolist(), first.texts[:HEAD_LINES].to_pylist(), strict=True)
        if not re.fullmatch(r'"?sep=."?[,;]*', line[1].strip(" "), re.IGNORECASE)
    ]
    if not head:
        raise NoTableFound([Problem(None, None, "the file is empty", "Export it again, with its header")])
    return head


def titles_of(lines: Head, separator: str) -> list[str]:
    rows = [cells_of(text, separator) for _, text in lines]
    titles = [" ".join(filter(None, cells)) for cells in rows]
    for labels, cells in pairwise(rows):
        # Facts may be a small table of their own: a row of labels over a row of values.
        if sum(map(bool, labels)) > 2 and not re.search(r"\d", "".join(labels)):
            titles += [f"{label}: {cell}" for label, cell in zip(labels, cells, strict=False) if label and cell]
    return titles


def separators(draft: Draft) -> list[str]:
    fixed = draft.source.separator or draft.given.separator
    return [fixed] if fixed else list(SEPARATORS)


def set_header(draft: Draft, line: int, separator: str, labels: list[str]) -> None:
    draft.labels = labels
    width = max((position + 1 for position, label in enumerate(labels) if label), default=0)
    draft.decide(header_line=line, separator=separator if separator in SEPARATORS else None, width=width)


def find_readings_header(draft: Draft, head: Head) -> None:
    draft.decide(format="readings")
    if re.match(r"100,NEM1[23],", head[0][1]):
        raise refusal(
            "this is a NEM12 file, which is not read", "Ask the sender for a table with a line for each interval"
        )
    fewest = 5 if draft.given.day_in_progress else MIN_SLOTS
    if found := _header_line(draft, head):
        _take_labels(draft, head, *found)
    elif separator := _separator_with_no_header(head, separators(draft), fewest):
        set_header(draft, 0, separator, [])
        first = next(at for at, (_, text) in enumerate(head) if len(cells_of(text, separator)) > fewest)
        draft.titles = titles_of(head[:first], separator)
    else:
        cause = f"no header of readings is among the first {HEAD_LINES} lines"
        remedy = "Start the table with the columns frontier_id, interval_start and kwh, or give its `header_line`"
        raise NoTableFound([Problem(head[0][0], None, cause, remedy)])


def header_score(cells: Sequence[str]) -> int:
    """How much these cells look like the labels of readings; 4 or more where they give both a time and figures."""
    roles = {role_of(cell) for cell in cells if cell and not is_number(cell)}
    slots = sum(slot_of(cell) is not None or is_number(cell) for cell in cells if cell)
    timed = "time" in roles or {"year", "month"} <= roles
    return timed + ("frontier_id" in roles) + (slots >= MIN_SLOTS or "value" in roles) * (3 if timed else 1)


def _header_line(draft: Draft, head: Head) -> tuple[int, str] | None:
    """The first line that is plainly a header; failing that, the line of words with most lines of data under it."""
    rows, plain = {}, []
    theirs = {fold(name) for name in (draft.given.columns or {}).values() if isinstance(name, str)}
    for index, (line, text) in enumerate(head):
        if not (splits := {each: cells_of(text, each) for each in separators(draft) if each in text}):
            continue
        scores = {each: (header_score(cells), len(cells)) for each, cells in splits.items()}
        separator = max(scores, key=scores.__getitem__)
        rows[index] = separator, (cells := splits[separator])
        if (theirs and theirs <= set(map(fold, cells))) or (scores[separator][0] >= 4 and not _dates(cells)):
            plain.append(index)
        is_a_day = plain == [index] and len(cells) >= MIN_SLOTS
        if draft.given.header_line == line or (draft.given.header_line is None and is_a_day):
            return index, separator
    return _over_the_data(head, rows, plain) if draft.given.header_line is None else None


def _over_the_data(head: Head, rows: dict[int, tuple[str, list[str]]], plain: list[int]) -> tuple[int, str] | None:
    """Metadata may be a small table of its own, above the real one."""
    runs = _runs_of_data(head, rows)
    for index in plain:
        width = _filled(rows[index][1])
        if runs[index] >= 3 or not any(at > index and _filled(rows[at][1]) != width for at in runs if runs[at] >= 3):
            return index, rows[index][0]
    return next(((index, rows[index][0]) for index, run in runs.most_common(1) if run), None)


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _dates(cells: list[str]) -> int:
    return sum(bool(len(cell) > 5 and cell[0].isdigit() and moment_of(cell)) for cell in cells)


def _runs_of_data(head: Head, rows: dict[int, tuple[str, list[str]]]) -> Counter[int]:
    """For each line that could be a header, how many lines of data of about its width follow it."""
    runs, above = Counter[int](), None
    for index, (_, own) in rows.items():
        cells = [cell for cell in own if cell]
        if above is not None and header_score(cells) < 4 and _is_data_under(rows[above], head[index][1]):
            runs[above] += 1
        elif _could_be_labels(cells):
            is_unit_row = above == index - 1 and all(said(cell).is_plain for cell in cells) and header_score(cells) < 2
            above = above if is_unit_row else index
        elif above is not None and not runs[above]:
            above = None
    return runs


def _is_data_under(header: tuple[str, list[str]], text: str) -> bool:
    separator, labels = header
    cells = cells_of(text, separator)
    return abs(len(cells) - len(labels)) <= 1 and _filled(cells) > 1 and any(map(is_number, cells))


def _could_be_labels(cells: list[str]) -> bool:
    score, has_numbers = header_score(cells), any(map(is_number, cells))
    if dates := _dates(cells):  # A column for each date is a header too.
        return len(cells) > 1 and bool(score) and dates * 2 >= len(cells) - 1 and not has_numbers
    return (
        len(cells) > 1 and (bool(score) or not has_numbers) and not (has_numbers and score < 2 < len(cells) < MIN_SLOTS)
    )


def _separator_with_no_header(head: Head, separators: list[str], fewest: int) -> str | None:
    """Readings with no header are frontier, date and 25 values."""
    readers = (DateReader(serials=True), DateReader(month_first=True))
    votes = dict.fromkeys(separators, 0)
    for _, text in head:
        for separator in separators:
            cells = cells_of(text, separator)
            if len(cells) > fewest and any(reader.day(cells[1]) for reader in readers):
                votes[separator] += 1
            elif sum(bool(re.match(r"[^\W\d]", cell)) for cell in cells) > 20 and not any(votes.values()):
                return None  # A header, though not one that we know.
    separator = max(votes, key=lambda candidate: votes[candidate])
    return separator if votes[separator] else None


def _take_labels(draft: Draft, head: Head, index: int, separator: str) -> None:
    """With a row of groups above them and a row of units below them taken in."""
    index, labels = _in_two_rows(head, index, separator) or (index, cells_of(head[index][1], separator))
    set_header(draft, head[index][0], separator, labels)
    above = head[:index]
    if above and _take_groups(labels, cells_of(above[-1][1], separator)):
        above = above[:-1]
    take_units_row(draft, head)
    draft.titles = titles_of(above, separator)


def _take_groups(labels: list[str], groups: list[str]) -> bool:
    repeated = {label for label, count in Counter(labels).items() if label and count > 1}
    figures = [at for at, label in enumerate(labels) if role_of(label) in ("value", "")]
    named = [
        at
        for at in figures
        if at < len(groups) and groups[at] not in ("", labels[at]) and not groups[at - 1].endswith(":")
        if said(groups[at]).is_plain or said(groups[at]).all("frontier") or labels[at] in repeated
    ]
    if len(named) < 2:
        return False
    group = ""
    for at in range(named[0], len(labels)):
        group = (groups[at] if at < len(groups) else "") or group
        if labels[at] and at in figures and group != labels[at]:
            labels[at] = f"{group} {labels[at]}"
    return True


def _in_two_rows(head: Head, index: int, separator: str) -> tuple[int, list[str]] | None:
    """The lower row and its labels, where it numbers the hours and the row above it names the other columns."""
    for lower in range(max(index, 1), min(index + 2, len(head))):
        pairs = list(zip_longest(*(cells_of(text, separator) for _, text in head[lower - 1 : lower + 1]), fillvalue=""))
        hours = [(over, cell) for over, cell in pairs if cell not in ("", over)]
        is_dated = any(role_of(over) == "time" for over, cell in pairs if over and cell in ("", over))
        is_grouped = len({over for over, _ in hours}) < MIN_SLOTS <= len(hours)
        if is_dated and is_grouped and all(slot_of(cell) or role_of(cell) == "value" for _, cell in hours):
            return lower, [cell or over for over, cell in pairs]
    return None


def take_units_row(draft: Draft, head: Head) -> None:
    """Adds to the labels a row under them that has units or channels, and no number or date."""
    line, text = next((each for each in head if each[0] > draft.line), (0, ""))
    cells = cells_of(text, draft.table.separator)
    if any(is_number(cell) for cell in cells) or any(moment_of(cell) for cell in cells if cell):
        return
    if any(said(cell).is_plain for cell in cells):
        draft.decide(units_line=line)
        group = ""
        for position, cell in enumerate(cells[: len(draft.labels)]):
            # A label spans the empty cells after it, as a frontier does its channels.
            group = draft.labels[position] or (group if cell else "")
            if cell and cell != group and (role_of(cell) != "unit" or not group):
                draft.labels[position] = f"{group} {cell}".strip()
                draft.decide(width=max(draft.table.width, position + 1))
