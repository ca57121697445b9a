"""Decides the unit of each column of figures.

Two statements that differ are a question, however near one is: a template's labels outlive a change of unit.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from lineabase.intake.extracts import Column
from lineabase.intake.extracts.definitions import KWH
from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.descriptors import Descriptor
from lineabase.intake.reader._detect.draft import Draft, Statement
from lineabase.intake.reader._detect.labels import Said, said
from lineabase.intake.reader._read.formats import is_power, is_price, unit_of
from lineabase.intake.reader.outcome import OtherChannel, Problem, either, quoted, refusal
from lineabase.workspace.file_options import UNITS

BARE_PRICES = ("precio", "price")
_VOLUME = re.compile(r"(?i)\W*(?:m[3³]|ft[3³]|[ch]cf|therms?|gal\w*|lit\w+|l|mj|gj)\W*")


@dataclass(frozen=True)
class Figure:
    name: str
    position: int
    label: str
    column: Column
    kept_in: str

    def could_be_in(self, units: Iterable[str]) -> list[str]:
        return sorted({unit for unit in units if fits(unit, self.column, self.kept_in)})


def in_label(units: Iterable[str], wanted: str | None) -> set[str]:
    """In a price's label, as in "Precio MWh", a unit of energy is the one that is priced."""
    return {f"COP/{unit}" if wanted and is_price(wanted) and not is_price(unit) else unit for unit in units}


def fits(given: str, column: Column, wanted: str) -> bool:
    """Whether that column could be given in that unit. Over an hour, mean power and energy are the same figure."""
    if is_price(given) or is_price(wanted):
        return is_price(given) == is_price(wanted) and not is_power(given)
    return not is_power(given) or column.hourly or column.type.label.endswith("an hour")


def figures_of(draft: Draft) -> list[Figure]:
    """The columns that have a unit."""
    table = draft.table
    if table.is_readings:
        return [Figure("kwh", series.position, label, KWH, "kWh") for series, label in draft.series.items()]
    return [
        Figure(name, table.positions[name], draft.label_of(name), column, unit)
        for name, column in table.columns()
        if (unit := unit_of(column, table.format))
    ]


def decide_units(draft: Draft) -> None:
    figures = figures_of(draft)
    for each in draft.descriptors:
        _refuse_unknown_unit(draft, each, figures)
    # "Total MWh" beside the hours is the only word on their unit in some files.
    spare = (draft.labels[at] for at, role in draft.roles.items() if role in ("", "value"))
    beside = (Statement(f"the column {quoted(label)}", Said({"quantity": said(label).all("unit")})) for label in spare)
    statements = [*draft.statements, *beside]
    teller = next((each for each in draft.descriptors if each.role != "quality" and each.values("unit")), None)
    told: dict[str, None] = {}
    for figure in figures:
        if found := _of_each_row(draft, figure, teller) or _unit(draft, figure, statements, teller):
            unit, place = found
            if unit.startswith("USD"):
                raise refusal(f"{place} gives the price in another currency", "Give it in pesos", draft.line)
            draft.units[figure.position] = unit
            if unit != figure.kept_in or "unit" in draft.table.positions:
                told[f"in {'the unit of each row' if 'unit' in draft.table.positions else unit}, by {place}"] = None
    draft.seen.notes += told
    if told and draft.is_a_day and len(figures) == 25:
        draft.seen.warnings.append(
            f"its register was read {next(iter(told))}; the frontier's multiplier applies besides"
        )
    _write_units(draft, figures)


def _write_units(draft: Draft, figures: list[Figure]) -> None:
    units = draft.units
    if not draft.table.is_readings:
        changed = {each.name: units[each.position] for each in figures if each.position in units}
        draft.decide(unit=None, units={**changed, **(draft.given.units or {})} or None)
    elif len(kinds := {units.get(each.position) for each in figures}) == 1:
        draft.decide(unit=kinds.pop())
    else:
        draft.decide(unit=None)
        draft.put_series(
            {replace(each, unit=each.unit or units.get(each.position)): label for each, label in draft.series.items()}
        )


def _refuse_unknown_unit(draft: Draft, column: Descriptor, figures: list[Figure]) -> None:
    if column.role != "unit" or not (unknown := column.not_understood("unit")):
        return
    if volumes := [cell for cell in unknown if _VOLUME.fullmatch(cell)]:
        cause = f"its rows in {quoted(volumes[0])} are of gas or water"
        raise OtherChannel([Problem(draft.line, column.label, cause, "Ask the sender for the electricity alone")])
    if not draft.given.unit:
        cause = f"{quoted(unknown[0], draft.table.format.source.confidential)} is not a known unit"
        known = [
            {"where": {draft.spoken_name(column.position): cell}}
            for cell in column.counts
            if cell not in ("", *unknown)
        ]
        answers = known or either("unit", figures[0].kept_in)
        raise draft.ask(cause, "Say the unit of the figures, or which rows to take", *answers, column=column.label)


def _of_each_row(draft: Draft, figure: Figure, teller: Descriptor | None) -> tuple[str, str] | None:
    if not teller or len(in_cells := figure.could_be_in(teller.values("unit"))) < 2:
        return None
    by_cell = {cell: teller.said(cell).one("unit") or "" for cell in teller.counts}
    if _in_its_label(figure) or not set(by_cell.values()) <= set(in_cells) & set(UNITS):
        cause = "the rows differ in unit, and it is not clear which unit each figure is in"
        raise refusal(cause, "Give the whole file in one unit", draft.line, teller.label)
    draft.place("unit", teller.position)
    draft.decide(cells={**(draft.layout.cells or {}), "unit": by_cell})
    return in_cells[0], f"the column {quoted(teller.label)}"


def _in_its_label(figure: Figure) -> list[str]:
    return figure.could_be_in(in_label(said(figure.label).all("unit"), figure.kept_in))


def _unit(
    draft: Draft, figure: Figure, statements: list[Statement], teller: Descriptor | None
) -> tuple[str, str] | None:
    """With the place that gives it; None where nothing does, and the figure is taken as the extract defines it."""
    if draft.given.unit and figure.could_be_in([draft.given.unit]):
        return draft.given.unit, "the setting"
    around = ((each.place, units) for each in statements if (units := figure.could_be_in(each.said.all("unit"))))
    in_cells = [(f"the column {quoted(teller.label)}", figure.could_be_in(teller.values("unit")))] if teller else []
    sources = [each for each in (("its label", _in_its_label(figure)), *in_cells, next(around, ("", []))) if each[1]]
    if not sources:
        _ask_where_none_is_given(draft, figure, statements)
        return None
    place, (unit, *others) = sources[0]
    if others or any(unit not in units for _, units in sources):
        cause = " and ".join(f"{place} says {' and '.join(units)}" for place, units in sources)
        # A title is likelier to be up to date than a label, and a label than a file's name.
        likeliest = sources if sources[-1][0].startswith(("the name", "the folder")) else sources[::-1]
        offered = dict.fromkeys(unit for _, units in likeliest for unit in units if unit in UNITS)
        remedy = "Say which unit the figures are in"
        raise draft.ask(cause, remedy, *either("unit", *offered), column=figure.label or None)
    return unit, place


def _ask_where_none_is_given(draft: Draft, figure: Figure, statements: list[Statement]) -> None:
    for each in statements if figure.kept_in in ("kWh", "MWh") else ():
        # A title often gives the site's power, which is not the table's unit.
        if units := [
            unit for unit in each.said.all("quantity") - {figure.kept_in} if unit.endswith("Wh") and not is_price(unit)
        ]:
            cause = f"{each.place} has a figure in {units[0]}, and nothing gives the table's unit"
            raise draft.ask(cause, "Say which it is", *either("unit", units[0], figure.kept_in))
    if fold(figure.label) in BARE_PRICES and is_price(figure.kept_in) and figure.name not in draft.named:
        answers = either("unit", *dict.fromkeys((figure.kept_in, *filter(is_price, UNITS))))
        raise draft.ask("nothing gives its unit", "Say which it is", *answers, column=figure.label)
