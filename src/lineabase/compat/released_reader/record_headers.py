"""Finds the header of any extract but readings, under the sender's own labels."""

import re
from collections.abc import Sequence
from functools import lru_cache, partial

from lineabase.compat.released_reader._extracts import Column
from lineabase.compat.released_reader._extracts.vocabulary import LATER_ALIASES, fold
from lineabase.compat.released_reader.headers import Header, find_header, head_of, label_position, spellings
from lineabase.compat.released_reader.labels import said
from lineabase.compat.released_reader.layouts import Layout
from lineabase.compat.released_reader.reading_columns import Slot, role_of, slot_of
from lineabase.compat.released_reader.reading_headers import take_units_row
from lineabase.compat.released_reader.rows import Source
from lineabase.compat.released_reader.units import fits, in_label, is_price, unit_of
from lineabase.compat.released_reader.xm_downloads import KNOWN_BY_HEADER, refuse_other_series
from lineabase.intake.reader.outcome import either, question, quoted, refusal
from lineabase.workspace.file_options import ReadOptions

_BARE_PRICES = ("precio", "price")
# Columns that may be absent and yet change a figure, with what an unknown label of each is like once folded.
_LIKE = {
    "multiplier": r"^(?!.*(?:potencia|power|carga|constru|perdida|loss|regist|dura|opera))"
    r".*(?:factor|relacion|ratio|escala|const|mult)|^(?:fm|k|rtc|rtp)$",
    "loss_factor": r"perdida|loss|^factor$",
    "end_date": r"^(?:fecha|date)?(?:retiro|baja|fin(?:al|alizacion|vigencia)?|vencimiento|cierre)$"
    r"|hasta$|^valid(?:to|until)",
    "verification": r"^verif|^modalidad",
    "price_cop_kwh": r"^(?!.*(?:total|bolsa|escasez|spot))(?:.*(?:precio|price)|(?:tarifa|valor|costo).*[km]wh$)",
    "kwh_sabado": r"sabado|saturday",
    "kwh_domingo": r"domingo|sunday",
    "kwh_festivo": r"festivo|holiday",
}


def find_record_header(source: Source, named: Sequence[Layout], options: ReadOptions) -> Header:
    header = find_header(source, named, options, partial(_our_names, options), KNOWN_BY_HEADER)
    layout, placed = header.layout, set(header.positions.values())
    known = {name for column in layout.source.columns for name in column.names}
    for ours, theirs in _labels(options).items():
        label_position(header, theirs, "columns")
        if ours not in known | {"interval_end"}:
            titles = ", ".join(column.title for column in layout.source.columns)
            raise refusal(f"`columns` names {ours!r}, which this file cannot have", f"Use {titles}")
    if header.figures():
        take_units_row(header, head_of(source))
    ignored = set(map(fold, options.ignore or ()))
    for position, label in enumerate(header.labels):
        if position in placed:
            if fold(label) in _BARE_PRICES and label not in _labels(options).values():
                header.unit_unknown.add(position)
        elif fold(label) == "version" and layout.shape == "records":
            header.positions["_version"] = position
        elif label:
            header.roles[position] = "ignored" if fold(label) in ignored else "unit" if role_of(label) == "unit" else ""
    if "frontier_id" in known and "frontier_id" not in header.positions and options.frontier_id:
        header.constants["frontier_id"] = options.frontier_id
    _refuse_likely_columns(header, options)
    refuse_other_series(header, head_of(source))
    return header


def _our_names(options: ReadOptions, layout: Layout, labels: list[str]) -> list[str]:
    """The labels, with each that is known here put as the layout names it, and `?` for those to pass over."""
    columns = [column for column in layout.source.columns if not column.hourly]
    ignored = set(map(fold, options.ignore or ()))
    names = ["?" if fold(label) in ignored and label else label for label in labels]
    folded = list(map(fold, names))
    for ours, theirs in _labels(options).items():
        ours = "interval_start" if ours == "interval_end" else ours
        if fold(theirs) in folded:
            names = [
                ours if name == fold(theirs) else "?" if name == fold(ours) else kept
                for name, kept in zip(folded, names, strict=True)
            ]
    if {"fecha", "date"} & set(folded):  # Beside a date, "Día" is the weekday.
        names = ["?" if fold(name) in ("dia", "day") else name for name in names]
    taken = {
        column.name: [at for at, name in enumerate(names) if fold(name) in spellings(column)] for column in columns
    }
    free = [
        at for at, name in enumerate(names) if name not in ("", "?") and not any(at in each for each in taken.values())
    ]
    for column in (column for column in columns if not taken[column.name]):
        found = [at for at in free if _also_names(layout.kind, column, names[at])]
        if column.name == "interval_start":
            found = _stamp_among(names, free)
        elif column.name == "hour":
            found = found or [at for at in free if _is_edge_of_hour(names[at])][:1]
        for at in found:
            names[at] = column.name
            free.remove(at)
    if any(column.hourly for column in layout.source.columns):
        for hour, at in enumerate(_hours_among(names, free, layout), start=1):
            names[at] = f"h{hour}"
    return names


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
    if not (units or spoken.all("zone") or has_format or bare in _BARE_PRICES):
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


def _hours_among(names: list[str], free: list[int], layout: Layout) -> list[int]:
    """The positions of hours 1 to 24, where one run of labels gives them."""
    groups: dict[str, list[tuple[int, Slot]]] = {}
    for at in free:
        if slot := slot_of(names[at]):
            groups.setdefault(slot.stem, []).append((at, slot))
    is_xm = any(column.name == "value" for column in layout.source.columns)
    days = [
        members
        for stem, members in groups.items()
        if len(members) == 24 and not said(stem).unknown and "other" not in said(stem).all("channel")
        and not (is_xm and re.fullmatch(r"[a-z]+_01", names[members[0][0]]))
        and (layout.kind != "temperatures" or not said(stem).facets)
    ]  # fmt: skip
    if len(days) != 1:
        return []
    minutes = [slot.at if slot.is_clock else slot.at * 60 for _, slot in days[0]]
    if minutes == [*range(60, 1440, 60), 0]:
        minutes[-1] = 1440
    if sorted(minutes) not in (list(range(0, 1440, 60)), list(range(60, 1441, 60))):
        return []
    return [at for _, (at, _) in sorted(zip(minutes, days[0], strict=True))]


def _refuse_likely_columns(header: Header, options: ReadOptions) -> None:
    """Left out, a multiplier would be taken as 1, and a frontier's end as never."""
    if header.layout.select or header.layout.kind == "scarcity_prices":
        return
    absent = {column.name for column in header.layout.source.columns} - header.positions.keys()
    for label in (header.labels[position] for position, role in header.roles.items() if not role):
        if could_be := [name for name, like in _LIKE.items() if name in absent and re.search(like, fold(label))]:
            answers = either("columns", *({name: label} for name in could_be))
            answers += either("ignore", [*(options.ignore or ()), label])
            cause = f"{quoted(label)} may be the {' or the '.join(could_be)}"
            raise question(cause, "Say whether it is", *answers, line=header.line)


def _labels(options: ReadOptions) -> dict[str, str]:
    """A released setting gave one label for each column."""
    return {ours: str(theirs) for ours, theirs in (options.columns or {}).items()}
