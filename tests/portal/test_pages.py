"""The portal's figures against the marts. tests/publishing/test_visibility.py tests what it withholds."""

import re
from decimal import Decimal
from html import unescape
from urllib.parse import unquote

from portals import colombian, download, text_of
from support import query

OWN = "agent_id = 'SIM03C'"


def cells(path, columns):
    return [tuple(row[name] for name in columns.split()) for row in download(path)]


def as_text(rows):
    assert rows
    return [tuple("" if value is None else str(value) for value in row) for row in rows]


def test_every_link_leads_to_a_file_of_the_portal_and_every_file_is_linked(portal):
    reached = {portal / "index.html"}
    for page in portal.rglob("*.html"):
        text = page.read_text("utf-8")
        assert "<script" not in text and "datos simulados" in text.lower()
        for address in set(re.findall(r'(?:href|src)="([^"]*)"', text)) - {"data:,"}:
            name, _, anchor = unescape(address).partition("#")
            target = (page.parent / unquote(name)).resolve() if name else page
            assert not anchor or f'id="{anchor}"' in target.read_text("utf-8"), (page, address)
            reached.add(target)
        for section in re.findall(r'<section class="table".*?</section>', text, re.DOTALL):
            assert ("<table" in section) == ("Descargar CSV" in section)
    assert reached == {path for path in portal.rglob("*") if path.is_file()}


def test_no_code_of_the_marts_reaches_a_page_in_english(portal):
    for page in portal.rglob("*.html"):
        assert re.findall(r"\b(?:[a-z]+_[a-z_]+|None|True|False)\b(?!\.csv)|[{}]", text_of(page)) == [], page


def test_the_first_page_has_the_agenda_the_filings_that_will_fail_and_the_months_balance(portal, demo):
    due = query(demo, f"select due_at, ddv_frontier_id from rpt_agenda where {OWN} order by all")
    assert sorted(cells(portal / "pendientes.csv", "vence predio")) == as_text(due)
    refused = query(demo, f"select distinct id from rpt_outlook_rejections where {OWN}")
    risks = " ".join(row["por_que"] for row in download(portal / "riesgos.csv"))
    assert all(id in risks for (id,) in as_text(refused)) and "supera 30 días" in risks
    ((net,),) = query(demo, f"select net_cop from rpt_agent_statements where {OWN} and month = '2024-10-01'")
    assert sum(Decimal(row["valor_cop"]) for row in download(portal / "saldo_del_mes.csv")) == net
    assert f"Saldo de octubre {colombian(round(net))} COP" in text_of(portal / "index.html")


def test_the_first_page_lists_each_own_meter_that_was_not_measured_in_the_last_seven_days(portal, demo):
    sql = f"""
        select frontier_id, count(*), max(date) from fct_readings join dim_frontier_periods using (frontier_id)
        where {OWN} and date between valid_from and valid_to and date >= '2024-10-25'
            and source not in ('meter', 'backup_meter')
        group by 1 order by 1"""
    rows = cells(portal / "medidores_sin_reporte.csv", "medidor dias_sin_medida ultimo_dia_sin_medida causa")
    assert sorted(row[:3] for row in rows if row[3] != "confidencial") == as_text(query(demo, sql))


def test_a_premises_page_has_its_lbc_with_the_sample_that_gives_it(portal, demo):
    folder = portal / "predios" / "Ddv0005"
    sql = """select registered_lbc_kwh from fct_registered_baselines
        where ddv_frontier_id = 'Ddv0005' and valid_until is null"""
    lbcs = download(folder / "Ddv0005_lbc.csv")
    assert sorted(Decimal(row["lbc_registrada_kwh"]) for row in lbcs) == sorted(lbc for (lbc,) in query(demo, sql))
    assert [row["tipo_de_dia"] for row in lbcs] == ["Laboral", "Sábado", "Domingo", "Festivo"]
    sample = cells(folder / "Ddv0005_muestra.csv", "tipo_de_dia valor_usado_kwh")
    used = [Decimal(kwh) for day_type, kwh in sample if day_type == "Laboral" and kwh]
    assert f"(n = {len(used)}) es {colombian(round(sum(used) / len(used), 3))} kWh" in lbcs[0]["por_que"]
    assert "confidencial" not in text_of(folder / "index.html").partition("Liquidado hasta")[0]


def test_each_premises_days_ceilings_failures_and_pay_are_the_marts(portal, demo):
    def gathered(name, columns):
        paths = portal.glob(f"predios/*/*_{name}.csv")
        rows = (
            (path.parent.name, *row)
            for path in paths
            if path.stem == f"{path.parent.name}_{name}"
            for row in cells(path, columns)
        )
        return sorted(row for row in rows if "confidencial" not in row)

    def expected(sql):
        return sorted(as_text(query(demo, sql)))

    now = f"ddv_frontier_id in (select ddv_frontier_id from dim_ddv_frontiers where {OWN})"
    assert gathered("dias", "fecha consumo_kwh lbc_kwh") == expected(
        f"select ddv_frontier_id, date, consumption_kwh, lbc_kwh from rpt_premises_days where {OWN}"
    )
    assert gathered("techos", "fecha objetivo_kwh techo_kwh") == expected(
        f"select ddv_frontier_id, date, target_kwh, ceiling_kwh from rpt_ceilings where {OWN} and date > '2024-10-31'"
    )
    assert gathered("fallas", "fecha cuenta_por_ultima_vez_el") == expected(
        f"select ddv_frontier_id, date, last_counted_on from fct_counted_failures where {now}"
    )
    ((paid,),) = query(
        demo, f"select sum(amount_cop) from fct_statement_lines where {OWN} and concept != 'rd_cost_share'"
    )
    assert sum(Decimal(cop) for _, cop in gathered("pagos_por_mes", "valor_cop")) == paid


def test_each_contracts_and_customers_statements_add_up_to_the_marts(portal, demo):
    contracts = "select contract_id, date_trunc('month', date)::date, sum(amount_cop) from fct_contract_lines"
    customers = "select customer_id, month, sum(customer_cop) from fct_customer_lines"
    for folder, column, sql in (
        ("contratos", "valor_cop", contracts),
        ("clientes", "parte_del_cliente_cop", customers),
    ):
        paths = portal.glob(f"{folder}/*/*_estados_de_cuenta.csv")
        rows = sorted((path.parent.name, *row) for path in paths for row in cells(path, f"mes {column}"))
        rows = [row for row in rows if row[1] != "confidencial"]
        assert rows == as_text(query(demo, f"{sql} where {OWN} group by all order by all"))
        for id, _, amount in (row for row in rows if row[1] == "2024-10-01"):
            assert colombian(abs(Decimal(amount))) in text_of(portal / folder / id / f"{id}_2024-10.html")


def test_the_differences_with_the_asic_are_the_agents_own(portal, demo):
    sql = f"""select offer_id, official_verified_kwh, disputed_cop from fct_rd_differences
        where {OWN} and cause != 'agrees' order by all"""
    assert cells(portal / "diferencias_rd.csv", "oferta asic_kwh efecto_cop") == as_text(query(demo, sql))
    assert "La energía coincide y el pago no" in text_of(portal / "diferencias.html")
