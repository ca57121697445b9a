"""Decides the unit of each column of figures.

Two statements that differ are a question, however near one is: a template's labels outlive a change of unit.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from lineabase.compat.released_reader._extracts import Column
from lineabase.compat.released_reader.descriptors import Descriptor
from lineabase.compat.released_reader.headers import Header
from lineabase.compat.released_reader.labels import said
from lineabase.compat.released_reader.surroundings import Statement
from lineabase.compat.released_reader.table import Table
from lineabase.compat.released_reader.units import fits, in_label, is_price, unit_of
from lineabase.intake.reader.outcome import either, question, quoted, refusal
from lineabase.workspace.file_options import UNITS


@dataclass(frozen=True)
class Figure:
    position: int
    label: str
    column: Column
    kept_in: str

    def could_be_in(self, units: Iterable[str]) -> list[str]:
        return sorted({unit for unit in units if fits(unit, self.column, self.kept_in)})


def figures_with_units(header: Header) -> list[Figure]:
    if header.series:
        column = next(column for column in header.layout.source.columns if column.type.family == "decimal")
        return [Figure(series.position, series.label, column, "kWh") for series in header.series]
    return [
        Figure(header.positions[name], header.labels[header.positions[name]], column, unit)
        for name, column in header.columns()
        if (unit := header.layout.unit if column.name == "value" and header.layout.unit else unit_of(column))
    ]


def weigh_units(
    table: Table, figures: list[Figure], statements: list[Statement], descriptors: list[Descriptor]
) -> None:
    header = table.header
    for each in descriptors:
        if each.role == "unit" and (unknown := each.not_understood("unit")) and not table.options.unit:
            cause = f"{quoted(unknown[0], header.layout.source.confidential)} is not a known unit"
            answers = either("unit", figures[0].kept_in)
            raise question(cause, "Say the unit of the figures", *answers, line=header.line, column=each.label)
    teller = next((each for each in descriptors if each.values("unit")), None)
    told: dict[str, None] = {}
    for figure in figures:
        if not (found := _unit(table, figure, statements, teller)):
            continue
        unit, place = found
        if unit.startswith("USD"):
            raise refusal(f"{place} gives the price in another currency", "Give it in pesos", header.line)
        table.meaning.units[figure.position] = (unit, figure.kept_in)
        if unit != figure.kept_in or table.meaning.unit_cells:
            told[f"in {'the unit of each row' if table.meaning.unit_cells else unit}, by {place}"] = None
    table.notes += told
    if told and header.layout.shape == "register":
        table.warnings.append(f"its register was read {next(iter(told))}; the frontier's multiplier applies besides")


def _unit(
    table: Table, figure: Figure, statements: list[Statement], teller: Descriptor | None
) -> tuple[str, str] | None:
    """With the place that gives it; None where nothing does, and the figure is taken as the extract defines it."""
    header = table.header
    labelled = figure.could_be_in(in_label(said(figure.label).all("unit"), figure.kept_in))
    in_cells = figure.could_be_in(teller.values("unit")) if teller else []
    if teller and len(in_cells) > 1:
        by_cell = {cell: teller.said(cell).one("unit") or "" for cell in teller.counts}
        if labelled or not set(by_cell.values()) <= set(in_cells) or any(u.startswith("USD") for u in in_cells):
            cause = "the rows differ in unit, and it is not plain which unit each figure is in"
            raise refusal(cause, "Give the whole file in one unit", header.line, teller.label)
        table.meaning.unit_cells = (teller.position, by_cell)
        return in_cells[0], f"the column {quoted(teller.label)}"
    if table.options.unit and figure.could_be_in([table.options.unit]):
        return table.options.unit, "the setting"
    around = ((each.place, units) for each in statements if (units := figure.could_be_in(each.said.all("unit"))))
    inside = [("its label", labelled), *([(f"the column {quoted(teller.label)}", in_cells)] if teller else [])]
    sources = [source for source in (*inside, next(around, ("", []))) if source[1]]
    if not sources:
        for each in statements:
            if units := [unit for unit in each.said.all("quantity") - {figure.kept_in} if _is_as_much(unit, figure)]:
                cause = f"{each.place} has a figure in {units[0]}, and nothing gives the table's unit"
                raise question(cause, "Say which it is", *either("unit", units[0], figure.kept_in), line=header.line)
        if figure.position not in header.unit_unknown:
            return None
        answers = either("unit", *dict.fromkeys((figure.kept_in, *filter(is_price, UNITS))))
        raise question("nothing gives its unit", "Say which it is", *answers, line=header.line, column=figure.label)
    place, (unit, *others) = sources[0]
    if others or any(unit not in units for _, units in sources):
        cause = " and ".join(f"{place} says {' and '.join(units)}" for place, units in sources)
        offered = dict.fromkeys(unit for _, units in reversed(sources) for unit in units if unit in UNITS)
        remedy = "Say which unit the figures are in"
        raise question(cause, remedy, *either("unit", *offered), line=header.line, column=figure.label or None)
    return unit, place


def _is_as_much(unit: str, figure: Figure) -> bool:
    """Whether both are energy. A site's power is often told, and says nothing of the table."""
    return unit.endswith("Wh") and figure.kept_in in ("kWh", "MWh")
