"""The formats of XM and the ASIC: as published, as SINERGOX and SIMEM give them, and as their libraries save them."""

import re
from dataclasses import replace

from lineabase.intake.extracts import EXTRACTS, Column, Extract
from lineabase.intake.extracts.definitions import AGENT, DAY, FRONTIER, KWH, PLANT
from lineabase.intake.extracts.model import FACTOR, HOURS, ID, PRICE, TIMESTAMP, Rule, ValueType, choice, decimal
from lineabase.intake.reader._read.formats import OWN, STAMPED_MARKET_HOURS, Format

# Hours are added before they are rounded. The ASIC's losses can be negative.
_SUMMAND = replace(decimal("kWh in an hour", 8, 10**8), minimum=-(10**8))
_HOURLY_FIGURE = decimal("figure for an hour", 8, 10**8)
_CODE = Column("code", ID, "", aliases=("código",))
_EACH_HOUR = "[" + ", ".join(f"value_{hour:02}" for hour in HOURS) + "]"
_BY_HOUR = f"(SELECT *, unnest({_EACH_HOUR}) AS value, unnest(range(1, 25)) AS hour FROM source)"
_NO_NEGATIVE_DAY = Rule("kwh < 0", "kwh", "the agent's demand for the day adds up to less than 0", "Correct its rows")
_ONE_PRICE = Rule(
    f"list_min({_EACH_HOUR}) < list_max({_EACH_HOUR})", "", "a plant's price varies in the day", "the highest was taken"
)


def _values(value_type: ValueType) -> Column:
    return Column("value", value_type, "", may_be_empty=True, hourly=True)


def _xm(kind: str, key: tuple[str, ...], *columns: Column) -> Extract:
    return Extract(kind, "", key, columns)


def _daily_demand(day: str) -> str:
    # XM leaves empty the hours in which an agent had no demand in a market.
    total = f"sum(list_sum({_EACH_HOUR}))"
    return (
        f"SELECT agent_id, {day} AS date, {total} AS kwh, min(_line) AS _line FROM source"
        f" GROUP BY ALL HAVING {total} IS NOT NULL"
    )


def _api(kind: str, metric: str, entity: str, value_type: ValueType, select: str, stated: str) -> Format:
    unit = "COP/kWh" if metric.startswith("Prec") else "kWh"
    code = Column("code", ID, "", aliases=("values code",))
    source = _xm(kind, ("code", "date"), Column("id", choice(entity), ""), code, DAY, _values(value_type))
    return Format(source, f"XM's API metric {metric}", select=select, stated=(stated,), decimal_point=True, unit=unit)


def _api_market(metric: str, column: str) -> Format:
    select = f"SELECT date, hour, value AS {column}, _line FROM {_BY_HOUR}"
    return _api("market_hours", metric, "sistema", _HOURLY_FIGURE, select, column)


MARKET_CODES = {"PBNA": "spot_price_cop_kwh", "DMND": "demand_kwh", "CBNA": "spot_purchases_kwh"}
_MEGAWATTS = ", ".join(f"value_{hour:02}::DECIMAL(30,8) * 0.001 AS mw_{hour:02}" for hour in HOURS)

ASIC = {
    "aenc": Format(
        _xm("readings", (), FRONTIER, Column("flow", ID, "", aliases=("impo - expo",)), KWH),
        "the ASIC's aenc",
        only=("flow", ("I",)),
        dated_by_name=True,
        decimal_point=True,
    ),
    "tfroc": Format(
        _xm(
            "frontiers",
            ("frontier_id",),
            FRONTIER,
            Column("loss_factor", FACTOR, ""),
            replace(AGENT, aliases=("agente comercial que importa",)),
        ),
        "the ASIC's tfroc",
        select="SELECT *, {day} AS start_date FROM source",
        stated=("loss_factor",),
        dated_by_name=True,
        decimal_point=True,
    ),
    "trsd": Format(
        _xm("market_hours", ("code",), _CODE, Column("contenido", ID, "", may_be_empty=True), _values(_HOURLY_FIGURE)),
        "the ASIC's trsd",
        select="SELECT {day} AS date, hour, min(_line) AS _line, "
        + ", ".join(f"max(value) FILTER (upper(code) = '{code}') AS {name}" for code, name in MARKET_CODES.items())
        + f" FROM {_BY_HOUR} GROUP BY hour",
        stated=tuple(MARKET_CODES.values()),
        only=("code", tuple(MARKET_CODES)),
        dated_by_name=True,
        decimal_point=True,
    ),
    "adem": Format(
        _xm("retailer_demand", ("code", "agent_id"), _CODE, AGENT, _values(_SUMMAND)),
        "the ASIC's adem",
        select=_daily_demand("{day}"),
        result_rules=(_NO_NEGATIVE_DAY,),
        # Regulated and non-regulated demand, and the losses of each.
        only=("code", ("DMRE", "DMNR", "PRRE", "PRNR")),
        dated_by_name=True,
        decimal_point=True,
    ),
}

API = {
    "PrecBolsNaci": _api_market("PrecBolsNaci", "spot_price_cop_kwh"),
    "DemaReal": _api_market("DemaReal", "demand_kwh"),
    "CompBolsNaciEner": _api_market("CompBolsNaciEner", "spot_purchases_kwh"),
    # A plant offers one price a day, which the API repeats for each hour.
    "PrecOferDesp": replace(
        _api(
            "generator_offers",
            "PrecOferDesp",
            "recurso",
            PRICE,
            f"SELECT code AS plant_id, date, list_max({_EACH_HOUR}) AS price_cop_kwh, _line FROM source",
            "price_cop_kwh",
        ),
        cautions=(_ONE_PRICE,),
    ),
    "DispoDeclarada": _api(
        "generator_offers",
        "DispoDeclarada",
        "recurso",
        _HOURLY_FIGURE,
        f"SELECT code AS plant_id, date, {_MEGAWATTS}, _line FROM source",
        "mw",
    ),
}

DEMAND_WORKBOOK = Format(
    _xm(
        "retailer_demand",
        ("agent_id", "date", "market"),
        AGENT,
        DAY,
        Column("market", ID, "", aliases=("mercado",)),
        _values(_SUMMAND),
    ),
    "XM's demand by retailer",
    select=_daily_demand("date"),
    result_rules=(_NO_NEGATIVE_DAY,),
    only=("market", ("REGULADO", "NO REGULADO")),
    unit="kWh",
)

_SCARCITY = EXTRACTS["scarcity_prices"]
# With no kind in the name, only XM's own column tells these prices from any others.
XM_SCARCITY = Format(
    replace(
        _SCARCITY,
        columns=tuple(replace(c, may_be_absent=c.name == "price_cop_kwh") for c in _SCARCITY.columns),
    )
)


def _workbook(metric: str, api: Format) -> Format:
    """SINERGOX's workbook is the API's table without its entity."""
    values = api.source.columns[-1]
    is_system = api.kind == "market_hours"
    keys = (DAY,) if is_system else (replace(PLANT, name="code", aliases=("recurso", "planta", "código planta")), DAY)
    source = Extract(api.kind, "", tuple(key.name for key in keys), (*keys, values))
    return replace(api, source=source, title=f"SINERGOX's {metric}", decimal_point=False, is_closed=is_system)


WORKBOOKS = {metric: _workbook(metric, api) for metric, api in API.items()}


def _scarcity(metric: str, column: str) -> Format:
    entity, value = Column("id", choice("sistema"), ""), Column("value", PRICE, "", may_be_empty=True)
    source = Extract("scarcity_prices", "", ("date",), (entity, DAY, value))
    select = f"SELECT date, value AS {column}, _line FROM source"
    title = f"XM's API metric {metric}"
    return Format(source, title, select=select, stated=(column,), decimal_point=True, unit="COP/kWh")


API["PrecEscaAct"] = _scarcity("PrecEscaAct", "activation_price_cop_kwh")
API["PrecEsca"] = _scarcity("PrecEsca", "price_cop_kwh")
API["DemaCome"] = Format(
    Extract(
        "retailer_demand",
        "",
        ("agent_id", "date"),
        (
            Column("id", choice("agente"), ""),
            replace(AGENT, aliases=("values code", "code")),
            *DEMAND_WORKBOOK.source.columns[1::2],
        ),
    ),
    "XM's API metric DemaCome",
    select=DEMAND_WORKBOOK.select,
    result_rules=DEMAND_WORKBOOK.result_rules,
    decimal_point=True,
    unit="kWh",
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


SIMEM_SPOT = Format(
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
SIMEM_SCARCITY = Format(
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
_TRSD = ASIC["trsd"]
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
    select=f"SELECT {_BY_STAMP}, min(_line) AS _line, {_by_code(MARKET_CODES)} FROM source GROUP BY interval_start",
    dated_by_name=False,
)
_DEMAND_CODES = tuple(
    replace(DEMAND_WORKBOOK.source.columns[-1], name=f"{code}_valor", hourly=False, may_be_absent=code != "dmre")
    for code in ("dmre", "prre", "dmnr", "prnr")
)
_ADDED = f"sum(list_sum([{', '.join(column.name for column in _DEMAND_CODES)}]))"
_LIBRARY_ADEM = Format(
    Extract("retailer_demand", "", ("agent_id", "interval_start"), (_STAMP, AGENT, *_DEMAND_CODES), _ON_THE_HOUR),
    "the ASIC's adem, an hour a line",
    select=f"""
        SELECT agent_id, interval_start::DATE AS date, {_ADDED} AS kwh, min(_line) AS _line
        FROM source GROUP BY ALL HAVING {_ADDED} IS NOT NULL""",
    result_rules=DEMAND_WORKBOOK.result_rules,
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

_RATES = EXTRACTS["exchange_rates"]
_VALID_FROM = replace(DAY, name="valid_from", aliases=("vigencia desde",))
TRM = Format(
    Extract(
        "exchange_rates",
        "",
        ("valid_from",),
        (
            _RATES.columns[1],
            Column("currency", choice("COP"), "", aliases=("unidad",)).optional(),
            _VALID_FROM,
            replace(_VALID_FROM, name="valid_to", aliases=("vigencia hasta",)),
        ),
        (
            *_RATES.rules,
            Rule("valid_to < valid_from", "valid_to", "the rate ends before it starts", "Correct one of the dates"),
            Rule("valid_to > valid_from + 366", "valid_to", "the rate holds for over a year", "Correct the dates"),
        ),
    ),
    "the TRM's download",
    select="""
        SELECT date, cop_usd, min(_line) AS _line
        FROM (SELECT *, valid_from + unnest(range(valid_to - valid_from + 1))::INT AS date FROM source) GROUP BY ALL""",
    result_rules=(
        Rule(
            "_line > min(_line) OVER (PARTITION BY date)",
            "cop_usd",
            "an earlier line gives another rate for one of its days",
            "Correct the dates, or keep one of the two rows",
        ),
    ),
)


def _joined(daily: Format) -> Format:
    """Several of the ASIC's daily files in one table, where each row has its own date."""
    key = (*daily.source.key, "date") if daily.source.key else ()
    source = replace(daily.source, key=key, columns=(*daily.source.columns, DAY))
    select = daily.select and daily.select.replace("{day} AS date", "date").replace("BY hour", "BY date, hour")
    return replace(daily, source=source, select=select, dated_by_name=False)


JOINED = {name: _joined(ASIC[name]) for name in ("aenc", "trsd", "adem")}
BY_HOUR = {"trsd": _LIBRARY_TRSD, "adem": _LIBRARY_ADEM}
# Every format, by the name that a layout gives it.
FORMATS = {
    **OWN,
    **ASIC,
    **API,
    **{f"{name}_joined": each for name, each in JOINED.items()},
    **{f"{name}_by_hour": each for name, each in BY_HOUR.items()},
    **{f"sinergox_{name}": each for name, each in WORKBOOKS.items()},
    "sinergox_demand": DEMAND_WORKBOOK,
    "simem_spot_price": SIMEM_SPOT,
    "simem_scarcity_prices": SIMEM_SCARCITY,
    "xm_scarcity_prices": XM_SCARCITY,
    "market_hours_stamped": STAMPED_MARKET_HOURS,
    "trm": TRM,
}


def asic_version(name: str) -> int | None:
    """The rank of the settlement version in the extension: tx1 < tx2 < txr < txf < tx3 < ... < tx10."""
    found = re.search(r"\.tx(r|f|[1-9]\d?)(?:\.gz)?$", name, re.IGNORECASE)
    if not found:
        return None
    return {"1": 1, "2": 2, "r": 3, "f": 4}.get(found[1].lower()) or int(found[1]) + 2
