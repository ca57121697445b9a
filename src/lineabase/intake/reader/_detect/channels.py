"""Decides which rows are taken, and asks about a column that tells apart the lines of one frontier and time."""

import re
from itertools import filterfalse

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.descriptors import ROLES, Descriptor, survey
from lineabase.intake.reader._detect.draft import Draft, nearest
from lineabase.intake.reader._detect.fields import is_number
from lineabase.intake.reader._detect.figure_columns import OTHER_CHANNEL_REMEDY
from lineabase.intake.reader._detect.labels import (
    ENERGY_WORDS,
    Facet,
    is_from_the_grid,
    is_unlikely,
    said,
    without_band,
)
from lineabase.intake.reader._detect.units import figures_of
from lineabase.intake.reader._open.arrays import trim
from lineabase.intake.reader._open.rows import split
from lineabase.intake.reader._read.formats import is_price
from lineabase.intake.reader.outcome import FileRefused, OtherChannel, Problem, question, quoted, refusal


def decide_rows(draft: Draft) -> None:
    """It also surveys the columns that describe their row, for the decisions that follow."""
    is_readings, figures = draft.table.is_readings, figures_of(draft)
    _refuse_merged_energy(draft)
    _obey_settings(draft)
    roles = {
        position: role if role in ROLES and (is_readings or role == "unit") else ""
        for position, role in draft.roles.items()
        if role != "ignored" and figures
    }
    draft.descriptors = survey(draft.table, roles, draft.labels)
    if is_readings or any(each.column.hourly and not is_price(each.kept_in) for each in figures):
        _refuse_other_channel(draft)
        for each in draft.descriptors:
            _leave_out_other_channels(draft, each)
        if draft.layout.leave_out:
            draft.descriptors = survey(
                draft.table, {**roles, **{e.position: e.role for e in draft.descriptors}}, draft.labels
            )


def _obey_settings(draft: Draft) -> None:
    for name, cells in (draft.given.where or {}).items():
        _take_rows(draft, draft.find(name), cells)
    for setting in ("leave_out", "measured", "estimated", "backup"):
        for name, cells in (getattr(draft.given, setting) or {}).items():
            draft.list_cells(setting, draft.find(name), cells)
    draft.decide(add_rows=[draft.name(draft.find(name)) for name in draft.given.add_rows or ()] or None)


def _refuse_merged_energy(draft: Draft) -> None:
    """A merged id or price is each row's. Merged energy may be the rows' sum."""
    for figure in figures_of(draft) if draft.source.merged else ():
        row = draft.source.merged.get(figure.position, 0)
        if "Wh in" in figure.column.type.label and row > (draft.layout.units_line or draft.line):
            raise refusal("a cell of energy is merged over several rows", "Give each row its own figure", row)


def _take_rows(draft: Draft, position: int, cells: list[str]) -> None:
    (column,) = survey(draft.table, {position: "where"}, draft.labels + [""] * position)
    if column.counts and {cell.strip().lower() for cell in cells}.isdisjoint(map(str.lower, column.counts)):
        secret = draft.table.format.source.confidential
        present = ", ".join(quoted(cell, secret) for cell, _ in column.counts.most_common(5))
        cause = f"no row has what `where` asks for; the column has {present}"
        raise refusal(cause, "Correct that setting", draft.line, column.label)
    draft.list_cells("where", position, cells)


def is_filtered(draft: Draft, position: int) -> bool:
    return draft.name(position) in (draft.layout.where or ())


def _unwanted(draft: Draft) -> tuple[tuple[Facet, str], ...]:
    direction = "import" if draft.given.channel == "export" else "export"
    return (("channel", "other"), ("direction", direction)) if draft.table.is_readings else (("channel", "other"),)


def _refuse_other_channel(draft: Draft) -> None:
    """A title or a name applies to the whole table, unless the table itself tells its channels apart."""
    for facet, unwanted in _unwanted(draft):
        found = nearest(draft.statements, facet)
        if not found or found.said.one(facet) != unwanted:
            continue
        is_sheet = found.place.startswith("the sheet") and draft.origin.has_other_sheets
        is_set = draft.given.sheet if is_sheet else draft.given.channel == "import"
        if not (is_set or _tells_channels_apart(draft, facet, unwanted)):
            what = "not active energy" if facet == "channel" else f"energy of {unwanted}"
            remedy = f'{OTHER_CHANNEL_REMEDY}. If the file is misnamed, rename it or set channel = "import"'
            raise OtherChannel([Problem(None, None, f"{found.place} says that this is {what}", remedy)])


def _tells_channels_apart(draft: Draft, facet: Facet, unwanted: str) -> bool:
    in_labels = any(said(draft.labels[at], prose=True).one(facet) == unwanted for at in draft.roles)
    in_labels |= facet == "channel" and any(said(label).one(facet) == "active" for label in draft.series.values())
    return in_labels or any(each.values(facet) for each in draft.descriptors) or bool(draft.table.format.only)


def _leave_out_other_channels(draft: Draft, column: Descriptor) -> None:
    if is_filtered(draft, column.position) or column.role not in ("channel", "direction", "unit", ""):
        return
    out = _other_channels(draft, column)
    if out and not column.counts.keys() - out:
        cause = f"every row is of {', '.join(map(quoted, sorted(out)[:4]))}, which is not the energy that is settled"
        raise OtherChannel([Problem(draft.line, column.label, cause, OTHER_CHANNEL_REMEDY)])
    unknown = column.not_understood("channel", "direction", "unit", "values", "meter")
    unknown = [cell for cell in unknown if not ENERGY_WORDS & set(said(cell).words) and not without_band(cell)[0]]
    if column.role in ("channel", "direction") and unknown and list(column.counts) != ["1"]:
        kept = [cell for cell in column.counts if cell not in out and cell not in unknown]
        answers = (
            {"where": {draft.spoken_name(column.position): cells}} for cells in ([kept] if kept else unknown[:4])
        )
        cause = f"{quoted(unknown[0])} is not a known {column.role}"
        raise draft.ask(cause, "Say which rows are the active energy that is settled", *answers, column=column.label)
    if out:
        own = (draft.layout.leave_out or {}).get(draft.name(column.position), ())
        draft.list_cells("leave_out", column.position, out | set(own))


def _other_channels(draft: Draft, column: Descriptor) -> frozenset[str]:
    out = frozenset().union(*(column.cells_that(facet, value) for facet, value in _unwanted(draft)))
    has_import = "import" in column.values("direction")
    if not column.role and not ("active" in column.values("channel") or has_import):
        # Under an unknown label, a word such as "pico" is no channel unless others beside it are.
        is_gas = {cell for cell in out if "gas" in said(cell).words and ENERGY_WORDS & set(said(cell).words)}
        out = frozenset(
            cell for cell in out if column.values("unit") or said(cell, prose=True).facets or cell in is_gas
        )
    if has_import and draft.given.channel != "export":
        out |= column.cells_that("direction", "generation")
    return out


_ROW_NUMBERS = re.compile(
    r"|id|n|no|nro|num|numero|index|indice|item|row|fila|linea|line|consecutivo|registro|unnamed\d*|indexlevel0"
)
_PARTS_OF_AN_HOUR = re.compile("cuarto|quarter|interval|period|fraccion|bloque|block|slot|min")
_BAND_LABEL = re.compile("tarif|band|franja|fascia|strefa|^rate|^tou|fase|phase")
_NO_KEYS = ("kwh", "serial", "unit", "multiplier")


def ask_about_splits(draft: Draft, con: DuckDBPyConnection) -> None:
    table, layout = draft.table, draft.layout
    keys = {at for name, places in table.places.items() if name not in _NO_KEYS for at in places}
    keys |= set(map(table.position, (*(layout.backup or ()), *(layout.estimated or ()), *(layout.add_rows or ()))))
    settled = keys | set(map(table.position, (*(layout.where or ()), *(layout.measured or ()))))
    roles = draft.roles | dict.fromkeys(set(table.places.get("serial", ())) - draft.ignored, "")
    suspects = [
        position
        for position, role in roles.items()
        if role in ("", "channel", "direction", "unit", "time", "minute") and position not in settled
        if not _ROW_NUMBERS.fullmatch(fold(draft.labels[position])) and "total" not in fold(draft.labels[position])
    ]
    if not suspects or table.format.only:
        return
    _store_cells(draft, [*keys, *suspects], con)
    try:
        if found := _splitting(draft, sorted(keys), suspects, con):
            raise _question(draft, found, con)
    finally:
        con.execute("DROP TABLE _split_cells")


def _store_cells(draft: Draft, positions: list[int], con: DuckDBPyConnection) -> None:
    table = draft.table
    texts = ", ".join(f"c{at} VARCHAR" for at in positions)
    con.execute(f"CREATE OR REPLACE TEMP TABLE _split_cells (_line BIGINT, frontier VARCHAR, {texts})")
    for lines in table.read():
        cells = split(lines.texts, table.separator)
        frontiers = (
            trim(table.cell("frontier_id", cells)) if "frontier_id" in table.positions else pa.repeat("one", len(lines))
        )
        columns = [pa.array(lines.numbers), frontiers, *(trim(cells.column(at)) for at in positions)]
        batch = pa.table(columns, names=[str(at) for at in range(len(columns))])
        con.from_arrow(batch.filter(cells.fit(table.width) & table.is_data(cells))).insert_into("_split_cells")


def _splitting(draft: Draft, keys: list[int], suspects: list[int], con: DuckDBPyConnection) -> dict[int, int]:
    """The columns that do, the likeliest to name a channel first, each with the first line that shows it."""
    differ = ", ".join(f"min(c{at}) < max(c{at}) AS d{at}" for at in suspects)
    key = ", ".join(("frontier", *(f"c{at}" for at in keys)))
    groups = f"""(SELECT max(_line) AS _line, count(*) AS size, {differ}
        FROM _split_cells WHERE frontier <> '' GROUP BY {key})"""
    firsts = ", ".join(f"(min(_line) FILTER (d{at}), avg(d{at}::INT))" for at in suspects)
    size, *found = con.execute(f"SELECT max(size), {firsts} FROM {groups}").fetchall()[0]
    ranked = []
    for at, (line, share) in zip(suspects, found, strict=True):
        # Two meters share a time on the day that one replaces the other.
        if not line or (at == draft.table.positions.get("serial") and share < 0.1):
            continue
        facts = f"""count(DISTINCT c{at}), bool_and(regexp_full_match(c{at}, '[-+0-9.,]*')),
            bool_or(regexp_matches(c{at}, '[.,]'))"""
        query = f"SELECT {facts}, min(DISTINCT c{at}, 12) FROM _split_cells"
        distinct, is_numeric, has_decimals, cells = con.execute(query).fetchall()[0]
        # A filter never rests on measured values.
        if not is_numeric or (not has_decimals and distinct <= 2 * size and share >= 0.1):
            ranked.append((not any(map(is_unlikely, cells)), distinct, at, line))
    return {at: line for *_, at, line in sorted(ranked)}


def _question(draft: Draft, found: dict[int, int], con: DuckDBPyConnection) -> FileRefused:
    position, line = next(iter(found.items()))
    label, name = draft.labels[position], draft.spoken_name(position)
    query = f"SELECT c{position} FROM _split_cells GROUP BY 1 ORDER BY min(_line) LIMIT 12"
    present = [cell for (cell,) in con.execute(query).fetchall()]
    if "hour" in draft.table.positions and _PARTS_OF_AN_HOUR.search(fold(label)) and all(map(is_number, present)):
        # Taking the rows of one part would settle a fraction of each hour.
        remedy = "Give each line's time of day, or name this column Minuto and write its minutes in it"
        return refusal("this column splits each hour into parts", remedy, line, label)
    query = f"SELECT DISTINCT arg_min(c{position}, _line) FROM _split_cells GROUP BY frontier ORDER BY 1 LIMIT 50"
    firsts = [cell for (cell,) in con.execute(query).fetchall()]
    likeliest = sorted(present, key=lambda cell: (is_unlikely(cell), not is_from_the_grid(cell)))
    # Where each frontier has its own meters, the first of each is taken.
    takes = [firsts] if len(firsts) > 1 and not any(map(is_unlikely, firsts)) else likeliest[:3]
    answers: list[dict[str, object]] = [{"where": {name: cells}} for cells in takes]
    uses = [*filterfalse(is_unlikely, present)]
    if totals := [cell for cell in present if "total" in fold(cell)]:
        answers.insert(0, {"where": {name: totals[0]}})
    elif len(uses) > 1:
        are_bands = _BAND_LABEL.search(fold(label)) or all(without_band(f"{cell} kWh")[0] for cell in uses)
        added: dict[str, object] = {"add_rows": [*(draft.given.add_rows or ()), name]}
        answers.insert(0 if are_bands else len(answers), added | ({"where": {name: uses}} if uses != present else {}))
    cause = f"one frontier and time has lines that differ in this column ({', '.join(map(quoted, present[:5]))})"
    remedy = "Say which rows to take, or that they are parts to add up, or that the column does not matter"
    return question(cause, remedy, *answers, draft.ignoring(*found), line=line, column=label)
