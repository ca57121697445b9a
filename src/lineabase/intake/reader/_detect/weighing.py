"""Weighs what a file says about its numbers: each statement is obeyed, or becomes a question.

A setting goes before the file. Within the file the nearest statement rules: a cell, a label, the titles, the sheet's
name, the file's name, a folder.
"""

import re
from collections.abc import Sequence

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.descriptors import ROLES, Descriptor, survey
from lineabase.intake.reader._detect.headers import label_position
from lineabase.intake.reader._detect.labels import ENERGY_WORDS, Facet, Said, said
from lineabase.intake.reader._detect.reading_figures import OTHER_CHANNEL_REMEDY
from lineabase.intake.reader._detect.record_weighing import refuse_what_cannot_be_obeyed
from lineabase.intake.reader._detect.surroundings import Origin, Statement, nearest, stated
from lineabase.intake.reader._detect.table import Table
from lineabase.intake.reader._detect.unit_weighing import figures_with_units, weigh_units
from lineabase.intake.reader._read.units import is_power, is_price
from lineabase.intake.reader.outcome import OtherChannel, Problem, either, question, quoted, refusal
from lineabase.workspace.file_options import zone_named

_TIMES = ("interval_start", "interval_end", "hour", "date")


def weigh(table: Table, origin: Origin) -> None:
    """Fills in `table.meaning`."""
    header, options = table.header, table.options
    is_readings = header.layout.kind == "readings"
    statements = origin.statements(header.titles, is_readings)
    figures = figures_with_units(table.header)
    has_energy = is_readings or any(each.column.hourly and not is_price(each.kept_in) for each in figures)
    for label, cells in (options.where or {}).items():
        _take_rows(table, label_position(header, label, "where"), cells)
    roles = {
        position: role if role in ROLES and (is_readings or role == "unit") else ""
        for position, role in header.roles.items()
        if role != "ignored" and (figures or is_readings)
    }
    descriptors = survey(table, roles)
    if has_energy:
        _refuse_other_channel(table, origin, statements, descriptors)
        if _leave_out_other_channels(table, descriptors):
            descriptors = survey(table, roles)
    # "Total MWh" beside the hours is the only word on their unit in some files.
    spare = (header.labels[at] for at, role in header.roles.items() if role in ("", "value"))
    beside = (Statement(f"the column {quoted(label)}", Said({"quantity": said(label).all("unit")})) for label in spare)
    weigh_units(table, figures, [*statements, *beside], descriptors)
    _weigh_times(table, statements, descriptors)
    if is_readings:
        _weigh_values(table, statements, descriptors)
        _weigh_meter(table, statements, descriptors)
        _weigh_quality(table, statements, descriptors)
        _weigh_multiplier(table, statements, descriptors)
        # The ASIC's own pair of labels: its figures are referred to the STN, whatever the file is called.
        table.meaning.is_at_stn = {"codigosic", "impoexpo"} <= set(map(fold, header.labels))
    else:
        refuse_what_cannot_be_obeyed(table, figures, statements, descriptors)
    obeyed = {
        each.position
        for each in descriptors
        if each.role
        or each.position in table.meaning.estimated_cells
        or any(each.said(cell).facets for cell in each.counts)
    }
    obeyed |= table.meaning.wanted.keys()
    header.ignored = [header.labels[at] for at, role in header.roles.items() if at not in obeyed and role != "ignored"]


def _take_rows(table: Table, position: int, cells: Sequence[str]) -> None:
    (column,) = survey(table, {position: "where"})
    asked = {cell.strip().casefold() for cell in cells}
    table.meaning.wanted[position] = frozenset(cell for cell in column.counts if cell.casefold() in asked)
    if column.counts and not table.meaning.wanted[position]:
        secret = table.header.layout.source.confidential
        present = ", ".join(quoted(cell, secret) for cell, _ in column.counts.most_common(5))
        cause = f"no row has what `where` asks for; the column has {present}"
        raise refusal(cause, "Correct that setting", table.header.line, column.label)


def _unwanted(table: Table) -> tuple[tuple[Facet, str], ...]:
    if table.header.layout.kind != "readings":
        return (("channel", "other"),)
    return ("channel", "other"), ("direction", "import" if table.options.channel == "export" else "export")


def _refuse_other_channel(
    table: Table, origin: Origin, statements: list[Statement], descriptors: list[Descriptor]
) -> None:
    """A title or a name speaks for the whole table, unless the table itself tells its channels apart."""
    for facet, unwanted in _unwanted(table):
        found = nearest(statements, facet)
        if not found or found.said.one(facet) != unwanted:
            continue
        is_sheet = found.place.startswith("the sheet") and origin.has_other_sheets
        is_set = table.options.sheet if is_sheet else table.options.channel == "import"
        in_labels = any(said(label, prose=True).one(facet) == unwanted for label in table.header.ignored)
        in_labels |= facet == "channel" and any(said(each.label).one(facet) == "active" for each in table.header.series)
        in_cells = any(each.values(facet) for each in descriptors)
        if not (is_set or in_labels or in_cells or table.header.layout.only):
            what = "not active energy" if facet == "channel" else f"energy of {unwanted}"
            remedy = f'{OTHER_CHANNEL_REMEDY}. If the file is misnamed, rename it or set channel = "import"'
            raise OtherChannel([Problem(None, None, f"{found.place} says that this is {what}", remedy)])


def _leave_out_other_channels(table: Table, descriptors: list[Descriptor]) -> bool:
    for each in descriptors:
        if each.position in table.meaning.wanted or each.role not in ("channel", "direction", "unit", ""):
            continue
        out = frozenset().union(*(each.cells_that(facet, value) for facet, value in _unwanted(table)))
        if not each.role and not ("active" in each.values("channel") or "import" in each.values("direction")):
            # Under an unknown label, a word such as "pico" is no channel unless others beside it are.
            out = frozenset(cell for cell in out if each.values("unit") or said(cell, prose=True).facets)
        if each.role and "import" in each.values("direction") and table.options.channel != "export":
            out |= each.cells_that("direction", "generation")
        if out and not each.counts.keys() - out:
            cause = (
                f"every row is of {', '.join(map(quoted, sorted(out)[:4]))}, which is not the energy that is settled"
            )
            raise OtherChannel([Problem(table.header.line, each.label, cause, OTHER_CHANNEL_REMEDY)])
        unknown = each.not_understood("channel", "direction", "unit", "values", "meter")
        unknown = [cell for cell in unknown if not ENERGY_WORDS & set(said(cell).words)]
        if each.role in ("channel", "direction") and unknown and list(each.counts) != ["1"]:
            kept = [cell for cell in each.counts if cell not in out and cell not in unknown]
            answers = ({"where": {each.label: cells}} for cells in ([kept] if kept else unknown[:4]))
            cause = f"{quoted(unknown[0])} is not a known {each.role}"
            remedy = "Say which rows are the active energy that is settled"
            raise question(cause, remedy, *answers, line=table.header.line, column=each.label)
        if out:
            table.meaning.unwanted[each.position] = out
    return bool(table.meaning.unwanted)


def _weigh_times(table: Table, statements: list[Statement], descriptors: list[Descriptor]) -> None:
    header, meaning = table.header, table.meaning
    zone_column = next((each for each in descriptors if each.role == "zone" or each.values("zone")), None)
    timed = [name for name, column in header.columns() if column.type.family == "timestamp"]
    for name in dict.fromkeys((*timed, *(_TIMES if header.series else ()))):
        # A date and its time may be in two columns, and either may name the zone.
        names = _TIMES if name in _TIMES else (name,)
        labels = [
            header.labels[header.positions[each]]
            for each in (name, *names)
            if header.labels and each in header.positions
        ]
        labels += [series.label for series in header.series[:1] if name in _TIMES]
        in_labels = next((said(label).all("zone") for label in labels if said(label).all("zone")), None)
        around = nearest(statements, "zone")
        zones = set(
            in_labels
            or (zone_column.values("zone") if zone_column else ())
            or (around.said.all("zone") if around else ())
        )
        unknown = zone_column.not_understood("zone") if zone_column and not in_labels else []
        if table.options.time_zone:
            zones, unknown = {table.options.time_zone}, []
        if unknown or len(zones) > 1 or (zones and not zone_named(next(iter(zones)))):
            cause = f"the file gives its time zone as {' and '.join(map(quoted, [*unknown, *sorted(zones)][:4]))}"
            answers = either("time_zone", "America/Bogota", "UTC")
            raise question(cause, "Say which zone its times are in", *answers, line=header.line)
        if zones - {"-05:00", "America/Bogota"} and (zone := zone_named(next(iter(zones)))):
            meaning.zones[name] = zone
    table.notes += dict.fromkeys(f"times in {zone}" for zone in meaning.zones.values())
    orders = {said(label).one("order") for label in header.labels if "/" in label or "-" in label} - {None}
    meaning.date_order = orders.pop() if len(orders) == 1 else stated(statements, "order")
    meaning.edge = stated(statements, "edge")


def _weigh_values(table: Table, statements: list[Statement], descriptors: list[Descriptor]) -> None:
    header, meaning = table.header, table.meaning
    label = said(header.series[0].label) if header.series else said("")
    words = set(label.all("values"))
    # Under "Tipo", "Lectura" is as likely to be a quality.
    words |= {word for each in descriptors if each.role != "quality" for word in each.values("values")}
    words |= {stated(statements, "values") or ""}
    meaning.values = table.options.values or ("register" if "reading" in header.named else None)
    if header.layout.shape == "register":
        if not meaning.values and any(is_power(given) for given, _ in meaning.units.values()):
            cause = "the 25 values of a day are said to be power, which no register is"
            raise question(cause, "Say what they are", *either("values", "register"), line=header.line)
        meaning.values = "register"
    elif not meaning.values and not meaning.units and "power" in words:
        meaning.values = "power"
    meaning.may_be_register = not meaning.values and bool(words & {"reading", "cumulative"})
    channels = (
        word for each in descriptors if each.role == "channel" for cell in each.counts for word in said(cell).words
    )
    is_demand = bool({"demanda", "demand", "load", "carga"} & {*label.words, *channels})
    meaning.may_be_power = is_demand and not meaning.values and not meaning.units


def _weigh_meter(table: Table, statements: list[Statement], descriptors: list[Descriptor]) -> None:
    header, meaning = table.header, table.meaning
    meaning.backup_cells = {
        each.position: cells for each in descriptors if (cells := each.cells_that("meter", "backup"))
    }
    in_labels = any(said(series.label).all("meter") for series in header.series)
    found = nearest(statements, "meter")
    in_cells = any(each.values("meter") for each in descriptors)
    if found and found.said.one("meter") == "backup" and not in_labels and not in_cells:
        meaning.meter = "backup"
        told = table.notes if found.place.startswith("the sheet") or "meter" in header.positions else table.warnings
        told.append(f"of the backup meter wherever no cell says otherwise, by {found.place}")


def _weigh_quality(table: Table, statements: list[Statement], descriptors: list[Descriptor]) -> None:
    header, meaning = table.header, table.meaning
    measured = {
        label_position(header, label, "measured"): cells for label, cells in (table.options.measured or {}).items()
    }
    doubted = []
    for each in descriptors:
        if each.position in measured:
            good = {"", *(cell.strip().casefold() for cell in measured[each.position])}
            cells = frozenset(cell for cell in each.counts if cell.casefold() not in good)
        else:
            cells = each.cells_that("quality", "estimated")
            could_be_marks = each.may_be_marks and not header.layout.only
            if (each.role in ("quality", "flag") or could_be_marks) and each.position not in meaning.wanted:
                doubted += [each] if each.not_understood("quality", "meter", "values") else []
        if cells:
            meaning.estimated_cells[each.position] = cells
            words = re.split(r"[\s_()\[\]:|/]+", each.label)
            if own := [series.frontier for series in header.series if series.frontier and series.frontier in words]:
                meaning.marked_frontiers[each.position] = own[0]
    if doubted:
        unknown = doubted[0].not_understood("quality", "meter", "values")
        cause = f"{quoted(unknown[0])} is not a known mark of quality"
        remedy = "List the marks of a measured value; any other will count as estimated"
        guess = {
            each.label: sorted(each.cells_that("quality", "measured") | ({""} & each.counts.keys()))
            or sorted(each.not_understood("quality"), key=lambda cell: cell.upper() in ("E", "0"))[:1]
            for each in doubted
        }
        answers = ({"measured": guess}, {"ignore": [*(table.options.ignore or ()), *guess]})
        raise question(cause, remedy, *answers, line=header.line, column=doubted[0].label)
    in_label = [Statement("its label", said(series.label)) for series in header.series[:1] if not series.frontier]
    found = nearest([*in_label, *statements], "quality")
    has_marks = any(each.role in ("quality", "flag") or each.values("quality") for each in descriptors)
    if found and found.said.one("quality") == "estimated" and not has_marks and not measured:
        meaning.is_estimated = True
        table.warnings.append(f"{found.place} says that its values are estimated, so none of its days is measured")


def _weigh_multiplier(table: Table, statements: list[Statement], descriptors: list[Descriptor]) -> None:
    header, meaning = table.header, table.meaning
    if "multiplier" in header.named or table.options.multiplier:
        meaning.multiplier = header.named.get(
            "multiplier", None if table.options.multiplier == "1" else table.options.multiplier
        )
        table.notes += ["times the file's multiplier"] if meaning.multiplier is not None else []
        return
    remedy = "Say whether the figures still have to be multiplied; if so, the frontier's own multiplier is not used"
    for each in descriptors:
        if each.role == "multiplier" and any(not re.fullmatch(r"(1([.,]0*)?)?", cell) for cell in each.counts):
            answers = either("columns", {"multiplier": each.label}) + either("multiplier", 1)
            raise question("the file has a multiplier", remedy, *answers, line=header.line, column=each.label)
    in_table = [Statement("a label", said(series.label)) for series in header.series]
    in_table += [
        Statement(f"the column {quoted(each.label)}", each.said(cell)) for each in descriptors for cell in each.counts
    ]
    if found := nearest([*in_table, *statements], "multiplier"):
        factor = min(found.said.all("multiplier")).replace(",", ".")
        if re.fullmatch(r"[1-9]\d{0,2}\.000", factor):
            factor = factor.replace(".", "")
        if float(factor) not in (0, 1):
            answers = either("multiplier", float(factor) if "." in factor else int(factor), 1)
            raise question(f"{found.place} gives a multiplier of {factor}", remedy, *answers, line=header.line)
