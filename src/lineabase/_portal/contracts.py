"""The list of the agent's contracts and offers, and the page of each contract."""

from datetime import date

from lineabase._portal.documents import Documents
from lineabase._portal.reader import Reader, Row, added_up, days_between, grouped, total
from lineabase._portal.site import Chart, Site
from lineabase._portal.tables import BLANK, Table, priced
from lineabase._portal.words import phrase
from lineabase.reports.pages._plot import Series
from lineabase.reports.site.vocabulary import DAY_TYPES

THESE = "contract_id in $ids"
WITH_MONTH = "select *, date_trunc('month', date)::date as month"
QUERIES = {
    "contract": f"from fct_contracts where {THESE}",
    "parties": f"from dim_contract_periods where {THESE} order by valid_from",
    "terms": f"from dim_contract_terms where {THESE}",
    "quantities": f"""
        from fct_contract_frontiers where {THESE} and is_in_term
        order by ddv_frontier_id, list_position({list(DAY_TYPES)}, day_type)""",
    "backings": f"from fct_contract_backings where {THESE} order by date, ddv_frontier_id",
    "programmes": f"from fct_ddv_contract_days where {THESE} order by date desc",
    "reductions": f"from fct_ddv_frontier_days where {THESE} order by date desc, ddv_frontier_id",
    "lines": f"{WITH_MONTH} from fct_contract_lines where {THESE} order by date desc, concept",
    "payments": f"{WITH_MONTH} from fct_contract_payments where {THESE} order by month desc, ddv_frontier_id, concept",
}
PARTIES = ["month", "agent_id", "generator_id"]


def ids_of(reader: Reader) -> list[str]:
    sql = """select contract_id from fct_contracts where $agent in (agent_id, generator_id)
        union select contract_id from dim_contract_periods where $agent in (agent_id, generator_id) order by all"""
    return [row["contract_id"] for row in reader.rows(sql)]


def write(site: Site, reader: Reader, documents: Documents) -> None:
    listed = []
    for _, found in reader.each("contract_id", site.names["contract_id"], QUERIES):
        (contract,) = found["contract"]
        own = [line for line in found["lines"] if reader.agent_id in (line["agent_id"], line["generator_id"])]
        contract |= {"state": _state(contract, reader.through), "amount_cop": total(own, "amount_cop")}
        listed.append(contract | {"is_alert": contract["status"] == "rejected"})
        _write_page(site, reader, contract, found, documents)
    listed.sort(key=lambda contract: contract["end_date"], reverse=True)
    offers = reader.rows("from fct_rd_offers where agent_id = $agent order by date desc, offer_id, stage")
    tables = [Table("contracts", listed), Table("offers", [offer | _verdict(reader, offer) for offer in offers])]
    site.write("contratos", "contracts_list.html", tables)


def _write_page(site: Site, reader: Reader, contract: Row, found: dict[str, list[Row]], documents: Documents) -> None:
    id, is_filtered = contract["contract_id"], not reader.all_rows
    lacks_days = is_filtered and not all(
        any(period["valid_from"] <= day <= period["valid_to"] for period in found["parties"])
        for day in days_between(contract["start_date"], min(contract["end_date"], reader.through))
    )
    lacks_premises = is_filtered and len(grouped(found["quantities"], "ddv_frontier_id")) < contract["frontier_count"]
    reductions = grouped(found["reductions"], "date")
    lacks_reductions = is_filtered and any(
        len(reductions[day["date"]]) < contract["frontier_count"] + len(_backing(found, day["date"]))
        for day in found["programmes"]
        if day["status"] != "void"
    )
    is_buyer = is_filtered and any(period["agent_id"] != reader.agent_id for period in found["parties"])
    statements = [
        row | {"document": documents.get(("contract_id", id, *(row[key] for key in PARTIES)))}
        for row in added_up(found["lines"], PARTIES, ["amount_cop"])
    ]
    amounts = ["kwh", "amount_cop"]
    tables = [
        Table("contract_statements", statements, lacks_days),
        Table("contract_concepts", added_up(found["lines"], [*PARTIES, "concept"], amounts), lacks_days),
        Table("contract_days", list(map(priced, found["lines"])), lacks_days),
        Table(
            "contract_premises_pay",
            added_up(found["payments"], ["month", "ddv_frontier_id", "concept"], amounts),
            lacks_days or is_buyer,
        ),
        Table("programmes", [day | _outcome(reader, day) for day in found["programmes"]], lacks_days),
        Table(
            "contract_reductions",
            [_reduction(reader, row) for row in found["reductions"]],
            lacks_days or lacks_reductions,
        ),
        Table("quantities", [row | {"filing_lbc_kwh": _or_blank(row)} for row in found["quantities"]], lacks_premises),
        Table("backings", [row | {"why": _ground(reader, row, row["date"])} for row in found["backings"]], lacks_days),
        Table("parties", found["parties"], lacks_days),
    ]
    days = [day for day in reversed(found["programmes"]) if day["status"] != "void"]
    series = [
        Series("DDV verificada", [day["ddvv_kwh"] for day in days], "pale"),
        Series("Programada", [day["programmed_kwh"] for day in days], "blue", "line"),
    ]
    site.write_about(
        "contract_id",
        id,
        "contract.html",
        tables,
        contract=contract,
        terms=next(iter(found["terms"]), None),
        rejection=_ground(reader, contract, contract["registered_on"]),
        warnings=[
            reader.say(f"warning.{code}", {})
            for code in (contract["warnings"] or "").split()
            if code != "under_sanction"
        ],
        met=sum(day["status"] == "met" for day in days),
        activations=len(days),
        programme_charts=[Chart(phrase("chart_programmes"), "kWh", [f"{day['date']:%d/%m}" for day in days], series)],
    )


def _state(contract: Row, through: date) -> str:
    if contract["status"] == "rejected":
        return "rejected"
    return "to_start" if contract["start_date"] > through else "ended" if contract["end_date"] <= through else "running"


def _backing(found: dict[str, list[Row]], day: date) -> set[str]:
    return {row["ddv_frontier_id"] for row in found["backings"] if row["status"] == "admitted" and row["date"] <= day}


def _or_blank(quantity: Row) -> object:
    return quantity["filing_lbc_kwh"] if quantity["quantity_kwh"] else BLANK


def _ground(reader: Reader, filing: Row, filed_on: date) -> str:
    return reader.say(f"contract_reason.{filing['reason']}", filing, filed_on) if filing["reason"] else ""


def _outcome(reader: Reader, day: Row) -> Row:
    return {"why": reader.say(f"verdict.{day['status']}", day, day["date"]), "is_alert": day["status"] != "met"}


def _reduction(reader: Reader, row: Row) -> Row:
    row = row | {"reduction_kwh": row["ddvv_kwh"]}
    return row | {"why": reader.say(f"reduction.{row['reason'] or row['verification']}", row, row["date"])}


def _verdict(reader: Reader, offer: Row) -> Row:
    key = "pay.payment" if offer["status"] == "accepted" else f"verdict.offer_{offer['status']}"
    return {"why": reader.say(key, offer, offer["date"])}
