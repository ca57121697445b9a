"""What a file may say about its numbers that only readings can obey. Any other extract is refused for it."""

import re

from lineabase.intake.reader._detect.descriptors import Descriptor
from lineabase.intake.reader._detect.labels import plain, said
from lineabase.intake.reader._detect.surroundings import Statement, nearest
from lineabase.intake.reader._detect.table import Table
from lineabase.intake.reader._detect.unit_weighing import Figure
from lineabase.intake.reader._read.units import is_price
from lineabase.intake.reader.outcome import quoted, refusal

_CURRENCY = r"(?:usd|us\$|dolar(?:es)?|(?:us )?dollars?|eur|euros?)(?!\w)"
_BOGOTA = {"-05:00", "America/Bogota"}


def refuse_what_cannot_be_obeyed(
    table: Table, figures: list[Figure], statements: list[Statement], descriptors: list[Descriptor]
) -> None:
    header = table.header
    labels = [Statement(f"the label {quoted(each.label)}", said(each.label)) for each in figures]
    found = nearest([*labels, *statements], "multiplier") if figures else None
    if found and found.said.all("multiplier") != {"1"} and not table.options.unit:
        remedy = "Write the figures in full or, if they are in another unit such as MWh, set `unit`"
        raise refusal(f"{found.place} says that the figures are scaled", remedy, header.line)
    if any(is_price(each.kept_in) for each in figures):
        in_title = any(re.search(rf"\b(?:en|in|moneda|currency):? {_CURRENCY}", plain(text)) for text in header.titles)
        if in_title or any(re.fullmatch(_CURRENCY, plain(cell)) for each in descriptors for cell in each.counts):
            raise refusal("the file gives its prices in another currency", "Give them in pesos", header.line)
    if (at := header.positions.get("loss_factor")) is not None and re.search(
        "(?i)%|porcent|percent", header.labels[at]
    ):
        remedy = "Give the factor under a label with no %: losses of 4.5% are 1.045"
        raise refusal("the losses are a percentage", remedy, header.line, header.labels[at])
    _refuse_other_zone(table, statements)


def _refuse_other_zone(table: Table, statements: list[Statement]) -> None:
    """Numbered hours are the market's. Where there are stamps too, a title's zone is theirs."""
    header = table.header
    hours = [name for name, column in header.columns() if column.hourly or name == "hour"]
    if not hours or table.options.time_zone in _BOGOTA:
        return
    labels = [header.labels[header.positions[name]] for name in (hours[0], "date") if name in header.positions]
    own = [Statement(f"the label {quoted(label)}", said(label)) for label in labels]
    has_stamps = any(column.type.family == "timestamp" for _, column in header.columns())
    if (found := nearest(own if has_stamps else [*own, *statements], "zone")) and found.said.all("zone") - _BOGOTA:
        remedy = 'Number the hours in Bogotá\'s time or, if they already are, set time_zone = "America/Bogota"'
        raise refusal(f"{found.place} gives the hours in another time zone", remedy, header.line)
    if table.options.time_zone and not has_stamps:
        table.warnings.append("`time_zone` was not used: numbered hours are Bogotá's")
