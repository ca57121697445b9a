"""The agent's own statement, month by month, and the differences with the ASIC's figures."""

from lineabase._portal.reader import Reader, Row, added_up, total
from lineabase._portal.site import Site, monthly_chart
from lineabase._portal.tables import Table
from lineabase._portal.words import phrase, sentence
from lineabase.reconcile._comparisons import QUERIES as COMPARISONS
from lineabase.reconcile._wording import Wording

OWN_LINES = "from fct_statement_lines where agent_id = $agent and role != 'market' order by month desc, role, concept"


def write_statement(site: Site, reader: Reader) -> None:
    lines = reader.rows(OWN_LINES)
    months = added_up(lines, ["month"], ["amount_cop"])
    versions = reader.rows(
        "select month, string_agg(version, ', ' order by sequence) as names from dim_versions group by 1"
    )
    closed = {row["month"]: row["names"] for row in versions}
    adjustments = reader.rows("""
        from fct_adjustments where agent_id = $agent and role != 'market'
            and (adjustment_kwh != 0 or previous_amount_cop is distinct from amount_cop)
        order by month desc, sequence desc, role, concept""")
    for row in adjustments:
        row["version"] = phrase("current_version") if row["version"] == "current" else row["version"]
    deductions = reader.rows("from fct_deductions where generator_id = $agent order by start_date desc, 1, 2")
    tables = [
        Table("months", [row | {"closed_versions": closed.get(row["month"])} for row in months]),
        Table("lines", lines),
        Table("adjustments", adjustments),
        Table("deductions", deductions),
    ]
    charts = [monthly_chart(phrase("chart_months"), months, "amount_cop")]
    site.write("liquidacion", "statement.html", tables, month_charts=charts)


def write_differences(site: Site, reader: Reader) -> None:
    words, counts, tables, disputed = Wording("es"), [], [], []
    for figure, sql in COMPARISONS.items():
        rows = reader.rows(f"from ({sql}) where agent_id = $agent order by all")
        differing = [row | _account(words, figure, row) for row in rows if row["cause"] != "agrees"]
        tables.append(Table(f"{figure}_differences", sorted(differing, key=lambda row: row["date"], reverse=True)))
        disputed += [row for row in differing if "disputed_cop" in row]
        if rows:
            counts.append({"figure": words(f"figure.{figure}"), "compared": len(rows), "differing": len(differing)})
    site.write(
        "diferencias",
        "differences.html",
        [Table("comparisons", counts), *tables],
        in_favour=total((row for row in disputed if (row["disputed_cop"] or 0) > 0), "disputed_cop"),
        against=total((row for row in disputed if (row["disputed_cop"] or 0) < 0), "disputed_cop"),
        unpriced=sum(row["disputed_cop"] is None for row in disputed),
    )


def _account(words: Wording, figure: str, row: Row) -> Row:
    if (figure, row["cause"]) in (("rd", "pending"), ("lbc", "unexplained")):
        return {"why": phrase(f"{figure}_{row['cause']}")}
    return {"why": sentence(words.cause(figure, row["cause"]))}
