"""XM's and the ASIC's files, as they publish them."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import PurePosixPath

from lineabase.compat.released_reader._extracts import EXTRACTS, Column, Extract
from lineabase.compat.released_reader._extracts.definitions import AGENT, DAY, FRONTIER, KWH
from lineabase.compat.released_reader._extracts.model import FACTOR, HOURS, ID, PRICE, Rule, ValueType, choice, decimal
from lineabase.compat.released_reader.layouts import STAMPED_MARKET_HOURS, Layout, kind_of, own_layouts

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


def _api(kind: str, metric: str, entity: str, value_type: ValueType, select: str, stated: str) -> Layout:
    code = Column("code", ID, "", aliases=("values code",))
    source = _xm(kind, ("code", "date"), Column("id", choice(entity), ""), code, DAY, _values(value_type))
    return Layout(source, f"XM's API metric {metric}", select=select, stated=(stated,), decimal_point=True)


def _api_market(metric: str, column: str) -> Layout:
    select = f"SELECT date, hour, value AS {column}, _line FROM {_BY_HOUR}"
    return _api("market_hours", metric, "sistema", _HOURLY_FIGURE, select, column)


MARKET_CODES = {"PBNA": "spot_price_cop_kwh", "DMND": "demand_kwh", "CBNA": "spot_purchases_kwh"}
_MEGAWATTS = ", ".join(f"value_{hour:02}::DECIMAL(30,8) * 0.001 AS mw_{hour:02}" for hour in HOURS)

ASIC = {
    "aenc": Layout(
        _xm("readings", (), FRONTIER, Column("flow", ID, "", aliases=("impo - expo",)), KWH),
        "the ASIC's aenc",
        "hourly",
        only=("flow", ("I",)),
        dated_by_name=True,
        decimal_point=True,
    ),
    "tfroc": Layout(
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
    "trsd": Layout(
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
    "adem": Layout(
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

DEMAND_WORKBOOK = Layout(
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

_KNOWN_BY_HEADER = (DEMAND_WORKBOOK, STAMPED_MARKET_HOURS, *ASIC.values())
_SCARCITY = EXTRACTS["scarcity_prices"]
# With no kind in the name, only XM's own column tells these prices from any others.
_XM_SCARCITY = Layout(
    replace(
        _SCARCITY,
        columns=tuple(replace(c, may_be_absent=c.name == "price_cop_kwh") for c in _SCARCITY.columns),
    )
)


def layouts_in_name(name: str, without: Collection[str] = ()) -> tuple[Layout, ...]:
    """The layouts that a file of this name may have; none if the name says nothing."""
    file = PurePosixPath(name).name.casefold()
    if (asic := re.match(r"([a-z]+)\d{4}(?!\d)", file)) and asic[1] in ASIC:
        return (ASIC[asic[1]],)
    words = re.findall(r"[a-z]+", file)
    metrics = tuple(layout for metric, layout in API.items() if metric.casefold() in words)
    kind = kind_of(name, without)
    if kind is None:
        return metrics
    return (*own_layouts(kind), *(layout for layout in (*metrics, DEMAND_WORKBOOK) if layout.kind == kind))


def layouts_known_by_header() -> tuple[Layout, ...]:
    return (*_KNOWN_BY_HEADER, _XM_SCARCITY)
