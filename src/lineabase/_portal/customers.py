"""The list of the agent's customers, and the page of each."""

from lineabase._portal.documents import Documents
from lineabase._portal.reader import Reader, added_up, total
from lineabase._portal.site import Site, monthly_chart
from lineabase._portal.tables import Table, open_ended, priced
from lineabase._portal.words import phrase

THESE = "customer_id in $ids and agent_id = $agent"
QUERIES = {
    "customer": f"from dim_customers where {THESE}",
    "shares": f"from dim_customer_periods where {THESE} order by ddv_frontier_id, valid_from",
    "days": f"""
        select *, date_trunc('month', date)::date as month from fct_customer_days where {THESE}
        order by date desc, ddv_frontier_id, concept, programme, reference""",
}


def ids_of(reader: Reader) -> list[str]:
    return [row["customer_id"] for row in reader.rows("from dim_customers where agent_id = $agent order by all")]


def write(site: Site, reader: Reader, documents: Documents) -> None:
    listed = []
    for id, found in reader.each("customer_id", site.names["customer_id"], QUERIES):
        (customer,), days = found["customer"], found["days"]
        statements = [
            row | {"document": documents.get(("customer_id", id, row["month"]))}
            for row in added_up(days, ["month"], ["gross_cop", "customer_cop"])
        ]
        lines = added_up(days, ["month", "ddv_frontier_id", "concept"], ["kwh", "gross_cop", "customer_cop"])
        customer |= {
            "month_cop": total((day for day in days if day["month"] == reader.month), "customer_cop"),
            "premises_count": sum(row["valid_from"] <= reader.through <= row["valid_to"] for row in found["shares"]),
        }
        listed.append(customer)
        tables = [
            Table("customer_statements", statements),
            Table("customer_lines", lines),
            Table("customer_days", list(map(priced, days))),
            Table("shares", list(map(open_ended, found["shares"]))),
        ]
        charts = [monthly_chart(phrase("chart_customer"), statements, "customer_cop")]
        site.write_about("customer_id", id, "customer.html", tables, customer=customer, month_charts=charts)
    site.write("clientes", "customers_list.html", [Table("customers", listed)])
