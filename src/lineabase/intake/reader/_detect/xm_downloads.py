"""XM's data as people download it: from SINERGOX and SIMEM, and as pydataxm and the asic library save it."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import PurePosixPath

from lineabase.intake.extracts import Column, Extract
from lineabase.intake.extracts.definitions import AGENT, DAY, PLANT
from lineabase.intake.extracts.model import ID, PRICE, TIMESTAMP, Rule, choice
from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect import xm
from lineabase.intake.reader._detect.headers import Header, cells_of
from lineabase.intake.reader._detect.labels import plain
from lineabase.intake.reader._detect.layouts import (
    STAMPED_MARKET_HOURS,
    Layout,
    asic_version,
    kind_in_spanish,
    kind_of,
    own_layouts,
)
from lineabase.intake.reader._detect.surroundings import Origin
from lineabase.intake.reader.outcome import FileRefused, either, question, refusal
from lineabase.workspace.file_options import SEPARATORS, ReadOptions


@dataclass(frozen=True)
class Metric:
    """One of XM's series: how SINERGOX words it, and the layouts in which it comes."""

    wording: str
    layouts: tuple[Layout, ...]


def _hourly(metric: str, wording: str, unit: str) -> Metric:
    """SINERGOX's workbook is the API's table without its entity."""
    api = replace(xm.API[metric], unit=unit)
    values = api.source.columns[-1]
    is_system = api.kind == "market_hours"
    keys = (DAY,) if is_system else (replace(PLANT, name="code", aliases=("recurso", "planta", "código planta")), DAY)
    source = Extract(api.kind, "", tuple(key.name for key in keys), (*keys, values))
    workbook = replace(api, source=source, title=f"SINERGOX's {metric}", decimal_point=False, is_closed=is_system)
    return Metric(wording, (api, workbook))


def _scarcity(metric: str, wording: str, column: str) -> Metric:
    entity, value = Column("id", choice("sistema"), ""), Column("value", PRICE, "", may_be_empty=True)
    source = Extract("scarcity_prices", "", ("date",), (entity, DAY, value))
    select = f"SELECT date, value AS {column}, _line FROM source"
    title = f"XM's API metric {metric}"
    return Metric(
        wording, (Layout(source, title, select=select, stated=(column,), decimal_point=True, unit="COP/kWh"),)
    )


_AGENTS_DEMAND = Layout(
    Extract(
        "retailer_demand",
        "",
        ("agent_id", "date"),
        (
            Column("id", choice("agente"), ""),
            replace(AGENT, aliases=("values code", "code")),
            *xm.DEMAND_WORKBOOK.source.columns[1::2],
        ),
    ),
    "XM's API metric DemaCome",
    select=xm.DEMAND_WORKBOOK.select,
    result_rules=xm.DEMAND_WORKBOOK.result_rules,
    decimal_point=True,
    unit="kWh",
)
_OFFERS = _hourly("PrecOferDesp", r"precio oferta(?! (ideal|declarad))", "COP/kWh")
METRICS = {
    "PrecBolsNaci": _hourly("PrecBolsNaci", r"precio bolsa(?! (int|tie))|spot price", "COP/kWh"),
    "DemaReal": _hourly("DemaReal", r"demanda real(?! (no )?regulad| por (?!sistema))", "kWh"),
    "CompBolsNaciEner": _hourly("CompBolsNaciEner", r"compras (energia )?bolsa(?! (int|tie))", "kWh"),
    "DemaCome": Metric(r"demanda comercial", (_AGENTS_DEMAND,)),
    "PrecOferDesp": replace(_OFFERS, layouts=(*_OFFERS.layouts, *own_layouts("generator_offers"))),
    "DispoDeclarada": _hourly("DispoDeclarada", r"disponibilidad (declarada|comercial)", "kWh"),
    "PrecEscaAct": _scarcity("PrecEscaAct", r"precio escasez activacion", "activation_price_cop_kwh"),
    "PrecEsca": _scarcity("PrecEsca", r"precio escasez(?! (activacion|ponderado|inferior|superior))", "price_cop_kwh"),
}
# They have the shape of one that is read, and so pass under its file's name.
_OTHER_SERIES = re.compile(
    "^(?:preciobolsa(?:int|tie)|preciooferta(?:ideal|declarad)|demandareal(?:no)?regulad|generacion(?:real|ideal|program)"
    "|(?:pronostico|proyeccion)demanda|ventas(?:energia)?bolsa)"
)

_VARIABLE = Column("code", ID, "", aliases=("código variable",))
_FIGURE = Column("value", PRICE, "", may_be_empty=True, aliases=("valor",))
_STAMP = Column("interval_start", TIMESTAMP, "", aliases=("fecha hora",))
_BY_STAMP = "interval_start::DATE AS date, hour(interval_start) + 1 AS hour"
_ON_THE_HOUR = STAMPED_MARKET_HOURS.source.rules
_SCARCITY_CODES = {"PrecioEscasezActivacion": "activation_price_cop_kwh", "PrecioEscasez": "price_cop_kwh"}
# SIMEM stopped publishing one of the two, and must not blank what another source gives.
_PRESENT = ", ".join(
    f"max('{name},') FILTER (upper(code) = '{code.upper()}')" for code, name in _SCARCITY_CODES.items()
)


def _duration(*choices: str) -> Column:
    return Column("duration", choice(*choices), "", aliases=("código duración",))


def _by_code(codes: dict[str, str]) -> str:
    return ", ".join(f"max(value) FILTER (upper(code) = '{code.upper()}') AS {name}" for code, name in codes.items())


SIMEM_SPOT = Layout(
    Extract(
        "market_hours",
        "",
        ("interval_start",),
        (_VARIABLE, _STAMP, _duration("PT1H").optional(), _FIGURE),
        _ON_THE_HOUR,
    ),
    "SIMEM's spot price",
    select=f"SELECT {_BY_STAMP}, value AS spot_price_cop_kwh, _line FROM source",
    stated=("spot_price_cop_kwh",),
    only=("code", ("PB_Nal",)),
    decimal_point=True,
    unit="COP/kWh",
)
SIMEM_SCARCITY = Layout(
    Extract(
        "scarcity_prices",
        "",
        ("code", "date"),
        (_VARIABLE, DAY, _duration("P1M", "P1D"), _FIGURE),
        (Rule("duration = 'P1M' AND day(date) > 1", "date", "a month's price is not on its first day", "Correct it"),),
    ),
    "SIMEM's scarcity prices",
    select=f"""
        SELECT day AS date, min(_line) AS _line, {_by_code(_SCARCITY_CODES)}, concat(',', {_PRESENT}) AS _stated
        FROM (
            SELECT *, date + unnest(range(CASE duration WHEN 'P1M' THEN day(last_day(date)) ELSE 1 END))::INT AS day
            FROM source
        ) GROUP BY day""",
    only=("code", tuple(_SCARCITY_CODES)),
    decimal_point=True,
    unit="COP/kWh",
)
_TRSD = xm.ASIC["trsd"]
_LIBRARY_TRSD = replace(
    _TRSD,
    source=Extract(
        "market_hours",
        "",
        ("code", "interval_start"),
        (
            _STAMP,
            *_TRSD.source.columns[:2],
            replace(_TRSD.source.columns[2], hourly=False, aliases=("precio", "valor")),
        ),
        _ON_THE_HOUR,
    ),
    title="the ASIC's trsd, an hour a line",
    select=f"SELECT {_BY_STAMP}, min(_line) AS _line, {_by_code(xm.MARKET_CODES)} FROM source GROUP BY interval_start",
    dated_by_name=False,
)
_DEMAND_CODES = tuple(
    replace(xm.DEMAND_WORKBOOK.source.columns[-1], name=f"{code}_valor", hourly=False, may_be_absent=code != "dmre")
    for code in ("dmre", "prre", "dmnr", "prnr")
)
_ADDED = f"sum(list_sum([{', '.join(column.name for column in _DEMAND_CODES)}]))"
_LIBRARY_ADEM = Layout(
    Extract("retailer_demand", "", ("agent_id", "interval_start"), (_STAMP, AGENT, *_DEMAND_CODES), _ON_THE_HOUR),
    "the ASIC's adem, an hour a line",
    select=f"""
        SELECT agent_id, interval_start::DATE AS date, {_ADDED} AS kwh, min(_line) AS _line
        FROM source GROUP BY ALL HAVING {_ADDED} IS NOT NULL""",
    result_rules=xm.DEMAND_WORKBOOK.result_rules,
    cautions=(
        Rule(
            "count(dmnr_valor) OVER () = 0 AND _line = min(_line) OVER ()",
            "",
            "the file has regulated demand alone",
            "load the ASIC's own adem to count the non-regulated too",
        ),
    ),
    decimal_point=True,
)


def _joined(layout: Layout) -> Layout:
    """Several of the ASIC's daily files in one table, where each row has its own date."""
    key = (*layout.source.key, "date") if layout.source.key else ()
    source = replace(layout.source, key=key, columns=(*layout.source.columns, DAY))
    select = layout.select and layout.select.replace("{day} AS date", "date").replace("BY hour", "BY date, hour")
    return replace(layout, source=source, select=select, dated_by_name=False)


_JOINED = {name: _joined(xm.ASIC[name]) for name in ("aenc", "trsd", "adem")}
_LIBRARY = {"trsd": (_LIBRARY_TRSD,), "adem": (_LIBRARY_ADEM,)}
KNOWN_BY_HEADER = (SIMEM_SCARCITY, SIMEM_SPOT, _LIBRARY_TRSD, _LIBRARY_ADEM, *_JOINED.values())


def layouts_for(origin: Origin, head: list[tuple[int, str]], options: ReadOptions) -> tuple[Layout, ...]:
    """The layouts that a table may have, by its names and titles; none if they say nothing."""
    file = PurePosixPath(origin.path).name.casefold()
    asic = re.match(r"([a-z]+)\d{4}(?!\d)", file)
    if asic and asic[1] in xm.ASIC:
        if asic[1] == "aenc" and "valor" in fold(head[0][1]):
            return own_layouts("readings")
        return (xm.ASIC[asic[1]], *([_JOINED[asic[1]]] if asic[1] in _JOINED else []), *_LIBRARY.get(asic[1], ()))
    names = [name for name in (origin.sheet and origin.sheet.replace("/", " "), origin.member, origin.name) if name]
    kind = next(filter(None, map(kind_of, names)), None)
    if asic and asic_version(file) and not kind_of(file):
        raise refusal(f"the ASIC's {asic[1]} is not read", f"Send {', '.join(xm.ASIC)}")
    if origin.sheet and not kind_of(names[0]) and (of_sheet := kind_in_spanish(names[0])) and not _reads_as(kind, head):
        kind = of_sheet
    metric = _metric(origin, head, options)
    kind = kind or (None if metric else next(filter(None, map(kind_in_spanish, names)), None))
    if kind is None and not metric and {"codigosic", "impoexpo", "valor"} <= set(map(fold, _widest(head[0][1]))):
        kind = "readings"
    of_metric = tuple(each for each in (metric.layouts if metric else ()) if kind in (None, each.kind))
    if kind is None:
        return (*of_metric, *xm.layouts_known_by_header(), *KNOWN_BY_HEADER) if of_metric else ()
    if kind == "readings":
        return own_layouts(kind)
    others = tuple(each for each in (xm.DEMAND_WORKBOOK, *KNOWN_BY_HEADER) if each.kind == kind)
    # Under the same labels, the extract's own hours are availability and XM's may be prices.
    first = of_metric[:2] if metric is METRICS["PrecOferDesp"] else ()
    return (*first, *own_layouts(kind), *of_metric, *others)


def _reads_as(kind: str | None, head: list[tuple[int, str]]) -> bool:
    """In a workbook of readings, a sheet named "Fronteras" may well hold the frontiers' readings."""
    return kind == "readings" and any(
        re.search(r"(?i)kwh|\bh0?1\b|hora|lectura|reading", text) for _, text in head[:10]
    )


def _widest(text: str) -> list[str]:
    return max((cells_of(text, separator) for separator in (*SEPARATORS, "\x1f")), key=len)


def _metric(origin: Origin, head: list[tuple[int, str]], options: ReadOptions) -> Metric | None:
    """The nearest name or title that gives any decides, if it gives just one."""
    if options.metric:
        return METRICS[options.metric]
    titles = [text for _, text in head[:8] if sum(map(bool, _widest(text))) < 3 or "ofertadespacho" in fold(text)]
    files = (PurePosixPath(name).name for name in (origin.member, origin.name) if name)
    for text in (" ".join(titles), origin.sheet or "", *files):
        ids = re.findall(r"[a-z]+", text.casefold())
        words = " ".join(word for word in re.findall(r"[a-z]+", plain(text)) if word not in ("de", "en", "la"))
        found = [metric for name, metric in METRICS.items() if name.casefold() in ids]
        if found := found or [metric for metric in METRICS.values() if re.search(metric.wording, words)]:
            return found[0] if len(found) == 1 else None
    return None


def metric_question(head: list[tuple[int, str]], named: tuple[Layout, ...]) -> FileRefused | None:
    """For a table in the shape of XM's whose metric nothing gives. The size of its figures suggests which."""
    for (line, text), (_, below) in pairwise(head):
        labels, cells = [fold(cell) for cell in _widest(text) if cell], _widest(below)
        is_wide = (
            len(labels) in (25, 26)
            and labels[0] in ("fecha", "date")
            and {each.kind for each in named} <= {"market_hours"}
        )
        if not (is_wide or "valueshour01" in labels or sorted(labels) == ["date", "id", "value"]):
            continue
        digits = max((len(found[0]) for cell in cells[-20:-2] if (found := re.match(r"\d+", cell))), default=0)
        entity = next((cell for cell in map(fold, cells) if cell in ("agente", "recurso")), "")
        if len(labels) == 3:
            likely = ["PrecEscaAct", "PrecEsca"]
        elif entity:
            likely = (
                ["DemaCome"] if entity == "agente" else ["PrecOferDesp", "DispoDeclarada"][:: 1 if digits < 5 else -1]
            )
        else:
            likely = ["PrecBolsNaci", "DemaReal", "CompBolsNaciEner"][digits > 4 :]
        if any(each.title.endswith(tuple(likely)) for each in named):
            return None
        if re.search("precio|demanda|compra|venta|genera", fold(head[0][1])) and head[0][0] < line:
            return refusal("its title names a series of XM's that is not read", f"Send one of {', '.join(METRICS)}")
        cause = "this is a table of XM's, and nothing gives its metric as one that lineabase reads"
        remedy = f"If it is one of {', '.join(METRICS)}, say which, or put that in its name"
        return question(cause, remedy, *either("metric", *likely), line=line)
    return None


def refuse_other_series(header: Header, head: list[tuple[int, str]]) -> None:
    """SINERGOX has many workbooks of one shape."""
    extra = [header.labels[position] for position, role in header.roles.items() if not role]
    if header.layout.is_closed and extra:
        cause = f"the column {extra[0]!r} makes this a part of the market, and not the whole system"
        raise refusal(cause, "Download the series of the whole system", header.line)
    is_market = header.layout.kind in ("market_hours", "generator_offers")
    if is_market and any(_OTHER_SERIES.search(fold(title)) for title in header.titles):
        raise refusal("its title names a series of XM's that is not read", f"Send one of {', '.join(METRICS)}")
    if header.layout is xm.DEMAND_WORKBOOK and re.search("perdidas|demandareal", fold(" ".join(header.titles))):
        raise refusal(
            "its title says that this is not commercial demand", "Download Demanda Comercial por Comercializador"
        )
