"""Decides what a table holds, and so which formats it may have, by its names and titles."""

import re
from datetime import date
from itertools import pairwise
from pathlib import PurePosixPath

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.extracts.vocabulary import KIND_ALIASES, fold
from lineabase.intake.reader._detect.draft import Draft, Origin
from lineabase.intake.reader._detect.header import Head
from lineabase.intake.reader._detect.labels import plain
from lineabase.intake.reader._open.rows import CELL_BREAK, cells_of
from lineabase.intake.reader._read import xm
from lineabase.intake.reader._read.dates import month_number
from lineabase.intake.reader._read.formats import OWN, STAMPED_MARKET_HOURS, Format, own_formats
from lineabase.intake.reader.outcome import FileRefused, either, question, refusal
from lineabase.workspace.file_options import SEPARATORS, Layout

# How SINERGOX words each of XM's series.
_METRICS = {
    "PrecBolsNaci": r"precio bolsa(?! (int|tie))|spot price",
    "DemaReal": r"demanda real(?! (no )?regulad| por (?!sistema))",
    "CompBolsNaciEner": r"compras (energia )?bolsa(?! (int|tie))",
    "DemaCome": r"demanda comercial",
    "PrecOferDesp": r"precio oferta(?! (ideal|declarad))",
    "DispoDeclarada": r"disponibilidad (declarada|comercial)",
    "PrecEscaAct": r"precio escasez activacion",
    "PrecEsca": r"precio escasez(?! (activacion|ponderado|inferior|superior))",
}
# They have the shape of one that is read, and so pass under its file's name.
_OTHER_SERIES = re.compile(
    "^(?:preciobolsa(?:int|tie)|preciooferta(?:ideal|declarad)|demandareal(?:no)?regulad|generacion(?:real|ideal|program)"
    "|(?:pronostico|proyeccion)demanda|ventas(?:energia)?bolsa)"
)

_DOWNLOADS = (xm.SIMEM_SCARCITY, xm.SIMEM_SPOT, *xm.BY_HOUR.values(), *xm.JOINED.values(), xm.TRM)
KNOWN_BY_HEADER = (xm.DEMAND_WORKBOOK, STAMPED_MARKET_HOURS, *xm.ASIC.values(), xm.XM_SCARCITY, *_DOWNLOADS)
_ASIC_NAME = re.compile(r"([a-z]+)\d{4}(?!\d)")


def kind_of(name: str) -> str | None:
    """The nearest folder named for a kind, else the longest kind that the file's name starts with."""
    *folders, file = (re.sub(r"[- ]", "_", part.casefold()) for part in PurePosixPath(name).parts or ("",))
    kinds = list(EXTRACTS)
    for folder in reversed(folders):
        if folder in kinds:
            return folder
    return max((kind for kind in kinds if file.startswith(kind)), key=len, default=None)


def kind_in_spanish(name: str) -> str | None:
    """As `kind_of`, by the kinds' Spanish names."""
    *folders, file = map(fold, PurePosixPath(name).parts or ("",))
    kinds = {fold(spanish): kind for kind, names in KIND_ALIASES.items() for spanish in names}
    in_folder = next((kinds[folder] for folder in reversed(folders) if folder in kinds), None)
    in_name = kinds.get(max((spanish for spanish in kinds if file.startswith(spanish)), key=len, default=""))
    # A folder named "pruebas" is as often a place to try things out.
    return in_name if in_folder in (None, "tests") and in_name else in_folder


def kind_by_name(name: str) -> str | None:
    """As far as a path under inbox/ tells. A sheet's name, a title or XM's header may tell more."""
    asic = _ASIC_NAME.match(PurePosixPath(name).name.casefold())
    return xm.ASIC[asic[1]].kind if asic and asic[1] in xm.ASIC else kind_of(name) or kind_in_spanish(name)


def formats_for(origin: Origin, head: Head, given: Layout) -> tuple[Format, ...]:
    """The likeliest first; none if the names and titles say nothing."""
    if given.format in xm.FORMATS:
        return (xm.FORMATS[given.format],)
    if asic := _asic_formats(PurePosixPath(origin.path).name.casefold(), head):
        return asic
    metric = given.metric or _metric(origin, head)
    kind = _kind(origin, head, has_metric=bool(metric))
    of_metric = tuple(each for by in (xm.API, xm.WORKBOOKS) if (each := by.get(metric)) and kind in (None, each.kind))
    if kind is None:
        plain_offers = own_formats("generator_offers") if metric == "PrecOferDesp" else ()
        return (*of_metric, *plain_offers, *KNOWN_BY_HEADER) if of_metric else ()
    if kind == "readings":
        return (OWN[kind],)
    others = tuple(each for each in (xm.DEMAND_WORKBOOK, *_DOWNLOADS) if each.kind == kind)
    # Under the same labels, the extract's own hours are availability and XM's may be prices.
    return (*(of_metric if metric == "PrecOferDesp" else ()), *own_formats(kind), *of_metric, *others)


def _asic_formats(file: str, head: Head) -> tuple[Format, ...]:
    if not (found := _ASIC_NAME.match(file)):
        return ()
    if found[1] == "aenc" and "valor" in fold(head[0][1]):
        return (OWN["readings"],)
    if found[1] not in xm.ASIC and xm.asic_version(file) and not kind_of(file):
        raise refusal(f"the ASIC's {found[1]} is not read", f"Send {', '.join(xm.ASIC)}")
    return tuple(by[found[1]] for by in (xm.ASIC, xm.JOINED, xm.BY_HOUR) if found[1] in by)


def _kind(origin: Origin, head: Head, *, has_metric: bool) -> str | None:
    """The innermost name that says anything decides: the sheet's, the member's, then the file's."""
    sheet = (origin.sheet or "").replace("/", " ")
    names = [name for name in (sheet, origin.member, origin.name) if name]
    kind = next(filter(None, map(kind_of, names)), None)
    if sheet and not kind_of(sheet) and not _reads_as(kind, head):
        kind = kind_in_spanish(sheet) or kind
    if kind or has_metric:
        return kind
    is_aenc = {"codigosic", "impoexpo", "valor"} <= set(map(fold, _widest(head[0][1])))
    return next(filter(None, map(kind_in_spanish, names)), "readings" if is_aenc else None)


def _reads_as(kind: str | None, head: Head) -> bool:
    """In a workbook of readings, a sheet named "Fronteras" may well hold the frontiers' readings."""
    return kind == "readings" and any(
        re.search(r"(?i)kwh|\bh0?1\b|hora|lectura|reading", text) for _, text in head[:10]
    )


def _widest(text: str) -> list[str]:
    return max((cells_of(text, separator) for separator in (*SEPARATORS, CELL_BREAK)), key=len)


def _metric(origin: Origin, head: Head) -> str:
    """The nearest name or title that gives any decides, if it gives just one."""
    if re.search("demacome(no)?reg", fold(f"{PurePosixPath(origin.path).name} {origin.sheet or ''}")):
        remedy = "Use `lineabase pull`, which adds up DemaComeReg and DemaComeNoReg"
        raise refusal("it holds only one of the two markets' demand", remedy)
    titles = [text for _, text in head[:8] if sum(map(bool, _widest(text))) < 3 or "ofertadespacho" in fold(text)]
    files = (PurePosixPath(name).name for name in (origin.member, origin.name) if name)
    for text in (" ".join(titles), origin.sheet or "", *files):
        ids = re.findall(r"[a-z]+", text.casefold())
        words = " ".join(word for word in re.findall(r"[a-z]+", plain(text)) if word not in ("de", "en", "la"))
        found = [name for name in _METRICS if name.casefold() in ids]
        if found := found or [name for name, wording in _METRICS.items() if re.search(wording, words)]:
            return found[0] if len(found) == 1 else ""
    return ""


def metric_question(head: Head, named: tuple[Format, ...]) -> FileRefused | None:
    """For a table in the shape of XM's whose metric nothing gives."""
    may_be_market = {each.kind for each in named} <= {"market_hours"}
    for (line, text), (_, below) in pairwise(head):
        labels = [fold(cell) for cell in _widest(text) if cell]
        is_wide = len(labels) in (25, 26) and labels[0] in ("fecha", "date") and may_be_market
        if not (is_wide or "valueshour01" in labels or sorted(labels) == ["date", "id", "value"]):
            continue
        likely = ["PrecEscaAct", "PrecEsca"] if len(labels) == 3 else _likely_metrics(_widest(below))
        if any(each.title.endswith(tuple(likely)) for each in named):
            return None
        if re.search("precio|demanda|compra|venta|genera", fold(head[0][1])) and head[0][0] < line:
            return refusal("its title names a series of XM's that is not read", f"Send one of {', '.join(_METRICS)}")
        cause = "this table is from XM, but it does not name a metric that lineabase reads"
        remedy = f"If it is one of {', '.join(_METRICS)}, say which, or put that in its name"
        return question(cause, remedy, *either("metric", *likely), line=line)
    return None


def _likely_metrics(cells: list[str]) -> list[str]:
    """By the row's entity and the size of its figures."""
    is_large = max((len(found[0]) for cell in cells[-20:-2] if (found := re.match(r"\d+", cell))), default=0) > 4
    if "agente" in map(fold, cells):
        return ["DemaCome"]
    if "recurso" in map(fold, cells):
        return ["PrecOferDesp", "DispoDeclarada"][:: -1 if is_large else 1]
    return ["PrecBolsNaci", "DemaReal", "CompBolsNaciEner"][is_large:]


def refuse_other_series(draft: Draft) -> None:
    """SINERGOX has many workbooks of one shape."""
    form = draft.table.format
    extra = [draft.labels[position] for position, role in draft.roles.items() if not role]
    if form.is_closed and extra:
        cause = f"the column {extra[0]!r} makes this a part of the market, and not the whole system"
        raise refusal(cause, "Download the series of the whole system", draft.line)
    is_market = form.kind in ("market_hours", "generator_offers")
    if is_market and any(_OTHER_SERIES.search(fold(title)) for title in draft.titles):
        raise refusal("its title names a series of XM's that is not read", f"Send one of {', '.join(_METRICS)}")
    if form is xm.DEMAND_WORKBOOK and re.search("perdidas|demandareal", fold(" ".join(draft.titles))):
        raise refusal(
            "its title says that this is not commercial demand", "Download Demanda Comercial por Comercializador"
        )
    if form is xm.API["DemaCome"]:
        draft.seen.warnings.append(
            "XM's DemaCome includes generators, which would then bear a share of the stage 1 cost; take them out of the"
            " file, or use `lineabase pull`, which adds up DemaComeReg and DemaComeNoReg"
        )


def day_in_name(name: str) -> date:
    """An ASIC file's day: `MMDD` from its name, and the year from the nearest folder that has one."""
    path = PurePosixPath(name)
    month_day = re.match(r"[a-z]+(\d\d)(\d\d)(?!\d)", path.name, re.IGNORECASE)
    years = re.findall(r"(?<!\d)(20\d\d)(?:\d\d)?(?!\d)", str(path.parent))
    if month_day and years:
        try:
            day = date(int(years[-1]), int(month_day[1]), int(month_day[2]))
        except ValueError:
            pass
        else:
            _refuse_other_month(name, day)
            return day
    raise refusal(
        "an ASIC file takes its day from its name and its year from its folder, and these give no date",
        "Keep the ASIC's name and put the file in a folder named for its month, as in 2024-05/aenc0531.tx2",
    )


def _refuse_other_month(name: str, day: date) -> None:
    """December's last files are published in January, and in that month's folder would be dated a year late."""
    folder = str(PurePosixPath(name).parent)
    around = rf"(?<!\d)(?:(0?[1-9]|1[0-2])[-_. ])?{day.year}(?:[-_/. ]?(0[1-9]|1[0-2]|(?<!\d)[1-9])(?!\d))?"
    numbers = [after or before for before, after in re.findall(around, folder)]
    names = (month_number(word) for word in re.findall(r"[A-Za-z]+", PurePosixPath(folder).name))
    month = int(numbers[-1]) if numbers and numbers[-1] else next(filter(None, names), day.month)
    if month != day.month:
        cause = f"the folder says month {month:02} and the name says month {day.month:02}, so the year is in doubt"
        raise refusal(cause, f"Put the file in the folder of its own year and month, such as YYYY-{day.month:02}")
