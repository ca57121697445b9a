"""`statement` on the demo, and on its marts with the awkward cases put in."""

import csv
import html
import json
import re
import shutil
import subprocess
from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

import openpyxl
import pytest
from support import altered_marts, lineabase, new_workspace, query

import lineabase as api
from lineabase.publishing._visibility.duck import readable
from lineabase.reports._statement import StatementBook, to_html, to_pdf, words
from lineabase.reports.explain.wording import FIELD
from lineabase.workspace import marts

OCTOBER, IN_OCTOBER = date(2024, 10, 1), "date between '2024-10-01' and '2024-10-31'"
IN_DOLLARS = "DDV-2410-0132"
HOSTILE = "=1+1 <img src='x'/> Ñandú & Łódź {id} " + "Compañía larguísima " * 12 + "X" * 150
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="no `pdftotext`; install poppler-utils")


def call(workspace, path, *options, month="2024-10"):
    return lineabase("statement", "-w", workspace.root, "--month", month, "--to", path, *options)


def made(workspace, path, *options, **month) -> dict:
    done = call(workspace, path, "--format", "json", *options, **month)
    assert done.code == 0, done.err
    return json.loads(done.out, parse_float=Decimal)


def colombian(number):
    return f"{number:,f}".translate(str.maketrans(",.", ".,"))


def on_page(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page.partition("<body>")[2])).split())


def text_of(path):
    """Whatever the format. A workbook's numbers are written as on a page."""
    if path.suffix == ".html":
        return on_page(path.read_text(encoding="utf-8"))
    if path.suffix == ".pdf":
        return " ".join(subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8").split())
    cells = (cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row)
    return " ".join(
        colombian(Decimal(f"{cell.value:.{len(cell.number_format.partition('.')[2])}f}"))
        if cell.data_type == "n"
        else str(cell.value)
        for cell in cells
        if cell.value is not None
    )


def records(path, sheet):
    header, *rows = openpyxl.load_workbook(path)[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


FORMATS = ["html", pytest.param("pdf", marks=needs_poppler), "xlsx"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_customer_gets_the_marts_total_first_and_nothing_of_another_customer(demo, tmp_path, suffix):
    ((total,),) = query(
        demo, "select sum(customer_cop) from fct_customer_lines where customer_id = 'CLI-01' and month = '2024-10-01'"
    )
    summary = made(demo, path := tmp_path / f"estado.{suffix}", "--customer", "CLI-01")
    assert summary["total_cop"] == total > 0 and not summary["is_provisional"]
    text = text_of(path)
    assert re.search(r"[\d.]+,\d\d", text)[0] == colombian(total)
    assert "Datos simulados" in text and "No oficial" in text and "Provisional" not in text
    others = query(
        demo,
        """select unnest([customer_id, customers.name, tax_id, ddv_frontier_id, premises.name])
        from dim_customer_periods
        join dim_customers as customers using (customer_id) join dim_ddv_frontiers as premises using (ddv_frontier_id)
        where customer_id != 'CLI-01'""",
    )
    assert others and not [name for (name,) in others if name and name in text]


def test_each_day_of_a_workbook_can_be_redone_from_its_own_numbers(demo, tmp_path):
    def cents(number):
        return number.quantize(Decimal("0.01"), ROUND_HALF_UP)

    total = made(demo, path := tmp_path / "s.xlsx", "--customer", "CLI-01", "--lang", "en")["total_cop"]
    days = [
        {name: Decimal(str(cell)) if isinstance(cell, int | float) else cell for name, cell in day.items()}
        for day in records(path, "Day by day")
    ]
    assert {bool(day["Price USD/MWh"]) for day in days} == {True, False}
    for day in days:
        price = day["Price COP/kWh"] or day["Price USD/MWh"] * day["TRM COP/USD"] / 1000
        sign = -1 if day["Concept"] == "Shortfall" else 1
        assert sign * cents(day["Energy kWh"] * price) == day["Value COP"]
        assert cents(day["Value COP"] * day["Share"]) == day["Customer's part COP"]
    assert sum(day["Customer's part COP"] for day in days) == total
    assert openpyxl.load_workbook(path)["Summary"]["B2"].value == float(total)


def test_a_share_that_changes_in_the_month_gives_a_line_for_each(demo, tmp_path):
    done = call(demo, tmp_path / "s.html", "--customer", "CLI-03", "--format", "csv")
    lines = [line for line in csv.DictReader(done.out.splitlines()) if line["concept"] == "availability"]
    shares = query(demo, "select share from dim_customer_periods where customer_id = 'CLI-03'")
    assert len(shares) == 2 and {Decimal(line["share"]) for line in lines} == {share for (share,) in shares}


def test_each_event_is_drawn_with_the_hours_of_the_marts(demo):
    with marts.connect(demo) as con:
        book = StatementBook(con, OCTOBER)
        statements = [book.of_customer(customer, agent) for agent, customer in book.customers()]
    events = [event for statement in statements for event in statement.events]
    expected = query(
        demo,
        f"""select ddv_frontier_id, date, list(consumption_kwh order by hour), list(registered_lbc_kwh order by hour)
        from rpt_premises_hours where {IN_OCTOBER} and (ddv_frontier_id, date) in (
            select ddv_frontier_id, date from fct_ddv_frontier_days
            union select ddv_frontier_id, date from fct_rd_frontier_days
            union select ddv_frontier_id, date from fct_tests where kind in ('first', 'second') and target_kwh > 0
        ) and ddv_frontier_id in (select ddv_frontier_id from dim_customer_periods) group by all""",
    )
    assert len(expected) > 3 and {row[:2]: row[2:] for row in expected} == {
        (event["ddv_frontier_id"], event["date"]): (event["measured_hours"], event["lbc_hours"]) for event in events
    }
    pages = "".join(map(to_html, statements))
    assert pages.count("<svg") == len(events)
    short = query(demo, f"select kwh from fct_customer_days where concept = 'shortfall' and {IN_OCTOBER}")
    assert short and all(f"Faltaron {colombian(kwh)} kWh" in pages for (kwh,) in short)


@pytest.mark.parametrize("month", [date(2024, 5, 1), OCTOBER])
def test_the_contracts_statements_add_up_to_each_partys_lines(demo, month):
    totals = defaultdict(Decimal)
    with marts.connect(demo) as con:
        book = StatementBook(con, month)
        for contract, agent, generator in book.contracts():
            statement = book.of_contract(contract, agent, generator)
            totals[agent, "ddv"] += statement.total_cop
            totals[generator, "ddv"] -= statement.total_cop
            totals[generator, "rel"] -= sum(day["deduction_cop"] for day in statement.deductions)
            assert not re.search(r"[a-z]_[a-z]|[{}]|None", on_page(to_html(statement)))
    lines = query(
        demo,
        f"""select agent_id, concept[:3] as kind, sum(amount_cop) as total from fct_statement_lines
        where month = '{month}' and kind in ('ddv', 'rel') group by all having total != 0""",
    )
    assert lines and {key: total for key, total in totals.items() if total} == {row[:2]: row[2] for row in lines}


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_generator_sees_the_total_against_its_programme_and_no_load(demo, tmp_path, suffix):
    contract, day, programmed, ddvv, private = query(
        demo,
        """select contract_id, date, programmed_kwh, days.ddvv_kwh,
            flatten(list([lbc_kwh, measured_kwh, frontiers.ddvv_kwh, frontiers_kwh]))
        from fct_ddv_contract_days as days join fct_ddv_frontier_days as frontiers using (contract_id, date)
        where frontiers_kwh > days.ddvv_kwh and frontiers.ddvv_kwh > 0 group by all having count(*) > 1
        order by all limit 1""",
    )[0]
    made(demo, path := tmp_path / f"s.{suffix}", "--contract", contract, month=f"{day:%Y-%m}")
    text = text_of(path)
    assert f"{colombian(programmed)} {colombian(ddvv)}" in text
    assert not [kwh for kwh in private if colombian(kwh) in text]


def test_an_agents_own_rows_give_the_same_statements(demo):
    with marts.connect(demo) as con:
        whole, own = StatementBook(con, OCTOBER), StatementBook(con, OCTOBER, readable(con, ["SIM03C"]))
        assert own.customers() == whole.customers() and len(own.customers()) == 3
        assert own.contracts() == [key for key in whole.contracts() if key[1] == "SIM03C"]
        for agent, customer in own.customers():
            assert to_html(own.of_customer(customer, agent)) == to_html(whole.of_customer(customer, agent))
        assert own.of_contract(IN_DOLLARS).days == whole.of_contract(IN_DOLLARS).days


@pytest.fixture(scope="module")
def awkward(demo, tmp_path_factory):
    """On 16 October Ddv0017 passes to a new customer, under a sanction, and its contract to another generator.

    A rate is missing, two agents use one customer's id, and a name is hostile."""
    its, of_contract, since = "ddv_frontier_id = 'Ddv0017'", f"contract_id = '{IN_DOLLARS}'", "date '2024-10-16'"
    return altered_marts(
        demo,
        tmp_path_factory.mktemp("awkward"),
        f"""
        insert into dim_customers (agent_id, customer_id, name)
            values ('SIM03C', 'NEW', $${HOSTILE}$$), ('B', 'CLI-02', null);
        insert into dim_customer_periods by name
            select * replace ('NEW' as customer_id, {since} as valid_from) from dim_customer_periods where {its};
        update dim_customer_periods set valid_to = {since} - 1 where {its} and customer_id != 'NEW';
        update fct_customer_days set customer_id = 'NEW' where {its} and date >= {since};
        update dim_ddv_frontiers set name = $${HOSTILE}$$ where {its};
        update fct_customer_days
            set cop_usd = null, gross_cop = null, customer_cop = null, provisional_reason = 'missing_exchange_rate'
            where customer_id = 'NEW' and date = {since} and cop_usd > 0;

        insert into fct_tests (ddv_frontier_id, date, kind, target_kwh, verified_kwh, result, reason, start_hour, hours)
            values ('Ddv0017', '2024-10-14', 'second', 9876.543, 1234.567, 'failed', 'below_target', 10, 4);
        insert into fct_sanctions (ddv_frontier_id, sanction, start_date)
            values ('Ddv0017', 'failed_test', '2024-10-15');
        insert into fct_sanction_tests (ddv_frontier_id, sanction, start_date, test_date, kind, ground)
            values ('Ddv0017', 'failed_test', '2024-10-15', '2024-10-14', 'second', 'final_failure');

        insert into dim_contract_periods by name
            select * replace ('G2' as generator_id, {since} as valid_from)
            from dim_contract_periods where {of_contract};
        update dim_contract_periods set valid_to = {since} - 1 where {of_contract} and generator_id != 'G2';
        update fct_contract_lines set generator_id = 'G2' where {of_contract} and date >= {since};
        update fct_ddv_contract_days set generator_id = 'G2' where {of_contract} and date >= {since};
        """,
    )


def test_a_premises_that_changes_customer_gives_each_only_its_own_days(awkward):
    warehouse = api.open(awkward.root)
    old, new = (warehouse.statement("2024-10", customer=customer) for customer in ("CLI-01", "NEW"))
    before, after = (
        {row["date"].day for row in [*each.days, *each.events] if row["ddv_frontier_id"] == "Ddv0017"}
        for each in (old, new)
    )
    assert (max(before), min(after)) == (15, 16)
    cause = "Segunda prueba del 14/10/2024."
    assert f"{cause} Objetivo de 9.876,543 kWh, con 1.234,567 kWh verificados." in on_page(to_html(old))
    assert f"{cause} No fue exitosa." in on_page(to_html(new)) and "1.234,567" not in to_html(new)


def test_an_assigned_contract_gives_each_generator_its_days_and_a_sanction_without_its_load(demo, awkward):
    whole = api.open(demo.root).statement("2024-10", contract=IN_DOLLARS)
    first, second = (
        api.open(awkward.root).statement("2024-10", contract=IN_DOLLARS, generator=generator)
        for generator in (whole.recipient.id, "G2")
    )
    assert first.days + second.days == whole.days and first.events + second.events == whole.events
    assert (first.days[-1]["date"].day, second.days[0]["date"].day) == (15, 16)
    text = on_page(to_html(second))
    assert "Ddv0017: por prueba no exitosa, desde el 15/10/2024" in text and "1.234,567" not in text
    assert "G2" not in on_page(to_html(first)) and whole.recipient.id not in text


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_unknown_amount_is_never_zero_and_users_text_stays_text(awkward, tmp_path, suffix):
    summary = made(awkward, path := tmp_path / f"s.{suffix}", "--customer", "NEW")
    assert (summary["total_cop"], summary["provisional_reasons"]) == (None, ["missing_exchange_rate"])
    text = text_of(path)
    for phrase in ("Por determinar", "Provisional", "Falta la tasa de cambio", "sin dato", HOSTILE[:38]):
        assert phrase in text
    if suffix == "xlsx":
        cell = openpyxl.load_workbook(path)["Resumen"]["B3"]
        assert (cell.value, cell.data_type) == (f"{HOSTILE} (NEW)", "s")
    if suffix == "pdf":
        pages = re.findall(r"Página (\d+) de (\d+)", text)
        assert len(pages) > 1 and pages == [(str(number + 1), str(len(pages))) for number in range(len(pages))]
    before = path.read_bytes()
    made(awkward, path, "--customer", "NEW")
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--customer", "CLI-02"], "several agents; give --agent 'B' or --agent 'SIM03C'"),
        (["--customer", "CLI-01", "--agent", "B"], "is not one of 'B'"),
        (["--customer", "CLI-02", "--agent", "B"], "has no premises with 'B' in 2024-10"),
        (["--customer", "cli-01"], "the nearest are 'CLI-01'"),
        (["--customer", "x' or '1'='1"], "no customer has the id"),
        (["--customer", "CLI-01", "--generator", "G2"], "a generator only with a contract"),
        (["--contract", IN_DOLLARS], "was assigned within 2024-10"),
        (["--contract", IN_DOLLARS, "--agent", "SIM03C"], "--generator 'G2'"),
        (["--contract", IN_DOLLARS, "--generator", "G3"], "has no such party"),
        (["--contract", IN_DOLLARS, "--month", "2024-03"], "has no settled day in 2024-03"),
        (["--contract", IN_DOLLARS, "--month", "2024-11"], "no day of 2024-11 is settled"),
        (["--contract", IN_DOLLARS, "--closed", "2024-10/TX2"], "no closed version is named"),
        (["--contract", IN_DOLLARS, "--to", "s.docx"], "ends in .html, .pdf or .xlsx"),
    ],
)
def test_a_wrong_call_says_why_and_writes_nothing(awkward, tmp_path, options, message):
    done = call(awkward, tmp_path / "s.pdf", *options)
    assert (done.code, done.out, list(tmp_path.iterdir())) == (2, "", [])
    assert message in done.err


@needs_poppler
def test_a_long_pdf_has_every_day_and_says_on_each_page_whose_they_are(demo, tmp_path):
    statement = api.open(demo.root).statement("2024-10", customer="CLI-01")
    premises = {f"P{number}": f"Almacén {number}" for number in range(4)}
    days = [day | {"ddv_frontier_id": key} for key in premises for day in statement.days]
    (path := tmp_path / "s.pdf").write_bytes(to_pdf(replace(statement, premises=premises, days=days, events=[])))
    pages = text_of(path).partition("Detalle diario")[2].split("Página ")
    dated = [found for page in pages if (found := re.split(r"\d\d/10/2024 (?=[DEIo])", page))[1:]]
    assert len(dated) > 2 and sum(len(found) - 1 for found in dated) == len(days)
    assert all("Almacén" in found[0] for found in dated)


def test_a_phone_shows_the_total_and_every_amount_with_no_sideways_scroll(awkward, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no `chromium` on PATH")
    made(awkward, path := tmp_path / "s.html", "--customer", "CLI-01")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page(viewport={"width": 390, "height": 740})
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        assert page.locator(".total strong").bounding_box()["y"] < 300
        assert page.locator("td, th, dd, p").evaluate_all(
            "all => all.every(e => e.getBoundingClientRect().right <= 390)"
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= 390 and requests == [path.as_uri()]


def test_a_rejected_contract_has_none(demo, tmp_path):
    contract, reason = query(demo, "select contract_id, reason from fct_contracts where status = 'rejected'")[0]
    assert f"is rejected ({reason})" in call(demo, tmp_path / "s.pdf", "--contract", contract).err


def test_a_closed_version_stands_whatever_the_marts_become(demo, tmp_path):
    workspace, path = altered_marts(demo, tmp_path / "w"), tmp_path / "s.html"
    workspace.archive.mkdir()
    shutil.copy(demo.archive / "ledger.jsonl", workspace.archive)
    assert lineabase("close", "-w", workspace.root, "--month", "2024-10", "--version", "TX2").code == 0
    shutil.rmtree(workspace.published)
    for subject in ({"contract": IN_DOLLARS}, {"customer": "CLI-01"}):
        live = api.open(demo.root).statement("2024-10", **subject)
        frozen = api.open(workspace.root).statement("2024-10", **subject, closed="2024-10/tx2", to=path)
        assert (frozen.days, frozen.events, frozen.sanctions) == (live.days, live.events, live.sanctions)
        assert "la versión cerrada 2024-10/TX2" in text_of(path)
    other_month = call(workspace, path, "--customer", "CLI-01", "--closed", "2024-10/TX2", month="2024-09")
    assert "is not a version of 2024-09" in other_month.err


def test_a_month_under_way_is_provisional_and_older_marts_ask_for_a_run(demo, tmp_path):
    path = tmp_path / "s.html"
    early = altered_marts(demo, tmp_path / "early", "update dim_publication set through = '2024-10-30'")
    done = call(early, path, "--customer", "CLI-01")
    assert "Provisional. The month is settled only through 2024-10-30." in done.out
    assert "Provisional. El mes solo está liquidado hasta el 30/10/2024." in text_of(path)
    older = altered_marts(demo, tmp_path / "older", "drop table fct_contract_lines")
    for workspace in (older, new_workspace(tmp_path / "empty")):
        done = call(workspace, path, "--customer", "CLI-01")
        assert done.code == 1 and "`lineabase run`" in done.err


def test_both_languages_quote_the_same_values():
    for section, entries in words.catalogue().items():
        for name, (english, spanish) in entries.items():
            assert set(FIELD.findall(english)) == set(FIELD.findall(spanish)), f"{section}.{name}"
