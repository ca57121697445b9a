"""`explain` on the demo: what it says must be what the marts and the archived files hold."""

import json
import re
import shutil
import subprocess
import sys
from datetime import date
from decimal import Decimal

import duckdb
import pytest
from support import lineabase, query

from lineabase.reports.explain import Enquiry, explain, formats
from lineabase.reports.explain.wording import FIELD, Wording, catalogue
from lineabase.workspace import Workspace, marts

FILES = "select file, sha256 from dim_files"


def text(workspace, subject, day, *options) -> str:
    done = lineabase("explain", "-w", workspace.root, subject, "--date", day, *options)
    assert done.code == 0, done.err
    return " ".join(done.out.split())


def document(workspace, subject, day, *options) -> dict:
    done = lineabase("explain", "-w", workspace.root, subject, "--date", day, "--format", "json", *options)
    assert done.code == 0, done.err
    return json.loads(done.out, parse_float=Decimal)


def step(explanation: dict, name: str) -> dict:
    return next(found for found in explanation["steps"] if found["step"] == name)


def page(workspace, subject, day, folder, *options) -> str:
    text(workspace, subject, day, "--html", folder / "page.html", *options)
    return (folder / "page.html").read_text(encoding="utf-8")


def first(workspace, sql: str) -> tuple:
    return query(workspace, f"{sql} order by all limit 1")[0]


def test_a_reading_points_at_its_line_in_the_archive(demo):
    frontier, day, kwh = first(demo, "select frontier_id, date, kwh from fct_readings where reason = 'non_numeric'")
    explanation = document(demo, frontier, day)
    report = step(explanation, "report")["facts"]
    line = (demo.root / report["archive_path"]).read_text(encoding="utf-8").splitlines()[report["line_number"] - 1]
    assert frontier in line and str(day) in line
    assert explanation["verdict"] == [f"{kwh:,} kWh, estimated, because a value in the report is not a number."]
    assert sum(hour["kwh"] for hour in step(explanation, "energy")["tables"][0]["rows"]) == kwh


def test_lateness_quotes_the_deadline_of_the_frontiers_kind(demo):
    late = "select frontier_id, date from fct_readings join dim_frontiers using (frontier_id) where reason = 'late'"
    assert "within 48 hours" in text(demo, *first(demo, f"{late} and kind = 'end_user'"))
    assert "within 8 hours" in text(demo, *first(demo, f"{late} and kind like '%plant'"))


def test_a_reader_can_redo_the_baseline_and_the_subtraction_from_the_json(demo):
    frontier, day, ddvv = first(
        demo,
        """select ddv_frontier_id, date, ddvv_kwh from fct_ddv_frontier_days
        join fct_baseline_days using (ddv_frontier_id, date)
        join fct_baselines using (ddv_frontier_id, calculated_on, day_type)
        where verification = 'daily' and ddvv_kwh > 0 and tier = 'derated'""",
    )
    explanation = document(demo, frontier, day)
    used = [row["used_kwh"] for row in step(explanation, "sample")["tables"][0]["rows"] if row["used_kwh"] is not None]
    mean = sum(used) / len(used)
    rrmse = (sum((value - mean) ** 2 for value in used) / len(used)).sqrt() / mean
    baseline = step(explanation, "baseline")
    assert round((1 - rrmse) * mean, 3) == baseline["facts"]["lbc_kwh"]
    assert {quoted["name"]: quoted["value"] for quoted in baseline["parameters"]} == {
        "rrmse_full_limit": Decimal("0.05"),
        "rrmse_zero_limit": Decimal("0.2"),
    }
    consumed = sum(row["day_kwh"] for row in step(explanation, "consumption")["tables"][0]["rows"])
    assert (
        baseline["facts"]["lbc_kwh"] - consumed == ddvv == step(explanation, "contract_reduction")["facts"]["ddvv_kwh"]
    )


def test_a_ban_lists_its_tests(demo):
    frontier, start, end, tests = first(
        demo, "select ddv_frontier_id, start_date, end_date, tests from fct_sanctions where sanction = 'three_failures'"
    )
    sanction = step(document(demo, frontier, start), "sanction")
    assert ", ".join(f"{row['date']} {row['kind']}" for row in sanction["tables"][0]["rows"]) == tests
    assert f"banned from {start} to {end}" in sanction["text"][1]
    assert "art. 17" in sanction["basis"]


def test_a_contract_shows_its_cap_and_each_frontiers_hours(demo):
    contract, day, total, limit, ddvv = first(
        demo,
        """select contract_id, date, frontiers_kwh, contracted_kwh, ddvv_kwh from fct_ddv_contract_days
        join fct_contracts using (contract_id) where verification = 'hourly' and frontiers_kwh > contracted_kwh""",
    )
    assert f"min({total:,} kWh, {limit:,} kWh) = {ddvv:,} kWh" in text(demo, contract, day)
    tables = [step(part, "contract_reduction")["tables"] for part in document(demo, contract, day)["frontiers"]]
    assert sum(row["reduction_kwh"] for (table,) in tables for row in table["rows"]) == total
    assert document(demo, contract, day, "--brief")["frontiers"] == []


def test_an_offer_shows_its_merit_and_pay(demo):
    offer, day, accepted, payment = first(
        demo, "select offer_id, date, accepted_kwh, payment_cop from fct_rd_offers where stage = 2 and payment_cop > 0"
    )
    explanation = document(demo, offer, day)
    assert sum(row["accepted_kwh"] for row in step(explanation, "acceptance")["tables"][0]["rows"]) == accepted
    assert step(explanation, "pay")["text"][0].endswith(f"= {payment:,} COP.")


def test_the_reserve_price_never_appears(demo, tmp_path):
    offer, day = first(demo, "select offer_id, date from fct_rd_offers where reason = 'above_reserve'")
    (file,) = demo.archive.glob("*/rd_reserve_prices*")
    prices = [price for (price,) in duckdb.sql(f"select price_cop_mwh::bigint from '{file}'").fetchall()]
    said = text(demo, offer, day) + text(demo, offer, day, "--format", "json") + page(demo, offer, day, tmp_path)
    assert "above the week's reserve price" in said
    assert prices and not [price for price in prices if re.search(rf"\b{price}\b", re.sub(r"[.,](?=\d{3})", "", said))]


EVERY_OUTCOME = {
    "frontier": "select min((frontier_id, date)) from fct_readings group by source, reason, estimate_origin",
    "ddv_frontier": """
        select min((ddv_frontier_id, date)) from fct_tests where date >= (select first_day from dim_publication)
        group by kind, result, reason
        union select min((ddv_frontier_id, date)) from fct_baseline_days
        join fct_baselines using (ddv_frontier_id, calculated_on, day_type) group by tier, sanction
        union select min((ddv_frontier_id, date)) from fct_review_flags where ddv_frontier_id is not null
        group by flag
        union select min((ddv_frontier_id, date)) from rpt_outlook_days
        left join rpt_ceilings using (ddv_frontier_id, date)
        group by basis, is_official, is_lbc_provisional, rpt_outlook_days.sanction, contract_id is null""",
    "contract": """
        select min((contract_id, start_date)) from fct_contracts group by reason
        union select min((contract_id, date)) from fct_ddv_contract_days group by status, reason
        union select (id, date) from rpt_outlook_rejections where kind in ('contract', 'programme')
        union select (reference, date) from rpt_ceilings where date > '2024-11-01' and event != 'rd'
        union select min((contract_id, date)) from fct_deduction_days having count(*) > 0""",
    "offer": "select min((offer_id, date)) from fct_rd_offers group by stage, status, reason",
}


@pytest.mark.parametrize("kind", EVERY_OUTCOME)
def test_every_outcome_in_the_demo_is_put_into_words(demo, kind):
    with marts.connect(demo) as con:
        for ((subject, day),) in con.execute(EVERY_OUTCOME[kind]).fetchall():
            enquiry = Enquiry(con, day, "es")
            explanation = explain(enquiry, subject, kind)
            sentences = [block for found in explanation.all_steps() for block in found.blocks if isinstance(block, str)]
            said = re.sub(r"\S+\.csv", "", " ".join([*explanation.verdict, *sentences]))
            assert explanation.verdict and not re.search(r"[a-z]_[a-z]|[{}]|None", said), said
            assert subject in formats.to_text(explanation, enquiry)


def test_both_languages_quote_the_same_values():
    for section, entries in catalogue().items():
        for name, (english, spanish) in entries.items():
            assert set(FIELD.findall(english)) == set(FIELD.findall(spanish)), f"{section}.{name}"


def test_a_percentage_just_past_a_threshold_does_not_round_onto_it():
    assert Wording("en").percent(Decimal("0.050000400")) == "5.00004%"
    assert Wording("es").percent(Decimal("0.061234567")) == "6,123%"


def test_a_customers_page_stands_alone_and_shows_nobody_else(demo, tmp_path):
    frontier, day, measured, others, total = first(
        demo,
        """select own.ddv_frontier_id, date, own.measured_kwh, other.ddv_frontier_id, frontiers_kwh
        from fct_ddv_frontier_days as own join fct_ddv_frontier_days as other using (contract_id, date)
        join fct_ddv_contract_days using (contract_id, date)
        where own.ddv_frontier_id != other.ddv_frontier_id and own.ddvv_kwh > 0 and other.ddvv_kwh > 0""",
    )
    html, spanish = page(demo, frontier, day, tmp_path), Wording("es")
    assert spanish.figure("kwh", measured) in html and html.count("<svg") >= 2
    assert others not in html and spanish.figure("kwh", total) not in html and "COP" not in html
    assert not re.search(r"<script|<link|src=|https?:", html)


def test_a_premises_page_shows_its_own_pesos_only_on_request(demo, tmp_path):
    frontier, day, value, price, whole = first(
        demo,
        """select ddv_frontier_id, date, value_cop, price_cop_mwh, payment_cop from fct_savings
        join (select *, offer_id as reference from fct_rd_offers) using (reference, date)
        where value_cop between 1 and payment_cop - 1""",
    )
    plain, priced = page(demo, frontier, day, tmp_path), page(demo, frontier, day, tmp_path, "--prices")
    spanish = Wording("es").figure
    assert "COP" not in plain
    assert f"{spanish('price', price)} COP/MWh, equivalen a {spanish('value_cop', value)} COP" in priced
    assert spanish("payment_cop", whole) not in priced


@pytest.mark.parametrize("has_terms", [False, True])
def test_a_contracts_page_has_each_price_and_its_premises_page_only_on_request(demo, tmp_path, has_terms):
    contract, day, frontier, prices = first(
        demo,
        f"""select contract_id, date, ddv_frontier_id, list(coalesce(price_cop_kwh, price_usd_mwh))
        from fct_contract_payments group by all
        having bool_or(concept = 'verified') and {has_terms} = (count(*) > 1)""",
    )
    shown = [Wording("es").figure("price", price) for price in prices]
    for html in (page(demo, contract, day, tmp_path, "--brief"), page(demo, frontier, day, tmp_path, "--prices")):
        assert all(re.search(rf"{price}(,?0*)(</td>| COP/kWh| USD/MWh)", html) for price in shown)
    assert not re.search("COP|USD", page(demo, frontier, day, tmp_path))


def test_a_page_has_its_marks_its_multipliers_and_the_files_that_it_cites(demo, odd, tmp_path):
    contract, day = first(demo, "select contract_id, date from fct_ddv_frontier_days where ddv_frontier_id = 'Ddv0001'")
    html = page(demo, contract, day, tmp_path)
    assert "<strong>No oficial.</strong>" in html and "<strong>Datos simulados.</strong>" in html
    assert 'content: "No oficial · Datos simulados"' in html and "counter(page)" in html
    assert "Multiplicador" in html and re.search(r'<td>Frt00001</td>.*?<td class="number">400</td>', html)
    cited = set(re.findall(r"[\w-]+\.csv", html))
    assert len(cited) > 2 and all(sha in html for name, sha in query(demo, FILES) if name in cited)
    assert "Datos simulados" not in page(odd, "Frt00002", day, tmp_path)


def test_two_files_of_one_name_are_cited_apart(demo, odd):
    question = ("Frt00001", "2024-08-12")
    assert "(frontier_changes.csv, line 3)" in text(demo, *question)
    assert "(archive/000001/frontier_changes.csv, line 3)" in text(odd, *question)
    assert step(document(odd, *question), "frontier")["facts"]["changes"][0]["file"] == "frontier_changes.csv"
    assert "(archive/000009/frontier_changes.csv, line 7" in text(odd, "Ddv0003", "2024-08-12")


def test_an_offers_page_hides_the_cheaper_offers_cost(demo, tmp_path):
    offer, day, cost = first(demo, "select offer_id, date, stack_cost_cop from fct_rd_offer_hours where merit_rank = 2")
    assert f"{cost:,}" in text(demo, offer, day)
    assert Wording("es").figure("cost_cop", cost) not in page(demo, offer, day, tmp_path)


@pytest.mark.parametrize(
    ("subject", "day", "message"),
    [
        ("ddv0002", "2024-08-27", "the nearest are Ddv0002 (ddv_frontier)"),
        ("x' or '1'='1", "2024-08-27", "no frontier, contract or offer settled through"),
        ("Ddv0002", "2099-01-01", "2099-01-01 is not settled"),
        ("Ddv0002", "1990-01-01", "1990-01-01 is before the marts"),
    ],
)
def test_a_question_with_no_answer_says_why(demo, subject, day, message):
    done = lineabase("explain", "-w", demo.root, subject, "--date", day)
    assert (done.code, done.out) == (2, "")
    assert message in done.err


def test_a_day_ahead_tells_the_outlook(demo, tmp_path):
    ahead = "select ddv_frontier_id, date, ceiling_kwh from rpt_ceilings where date > '2024-11-01'"
    premises, day, ceiling = first(demo, ahead)
    told = text(demo, premises, day)
    assert "Not settled: this is the outlook" in told and f"so it may consume {ceiling:,} kWh" in told
    assert Wording("es").figure("kwh", ceiling) in page(demo, premises, day, tmp_path)
    filings = "select id, start_date from rpt_outlook_rejections where reason = 'term_too_long'"
    assert "31 days against 30" in text(demo, *first(demo, filings))
    filings = "select id, date from rpt_outlook_rejections where reason = 'above_contract'"
    assert "is void as it stands: it exceeds the quantity" in text(demo, *first(demo, filings))


def test_a_day_with_no_business_says_which_days_have_some(demo):
    offer, day = first(demo, "select offer_id, date from fct_rd_offers where stage = 2")
    assert f"It offers nothing that day. Its days are {day}." in text(demo, offer, date(2024, 1, 15))
    (start,) = first(demo, "select first_day from dim_publication")
    assert "It has no baseline: it was registered on" in text(demo, "Ddv0002", start)


@pytest.fixture(scope="module")
def odd(demo, tmp_path_factory):
    """The demo's marts, with markup in a name, an id of two kinds, two files of one name, and its own threshold."""
    root = tmp_path_factory.mktemp("odd")
    shutil.copytree(demo.published, root / "published")
    shutil.copy(demo.root / "lineabase.toml", root)
    workspace = Workspace.open(root)
    with duckdb.connect(str(workspace.marts_path)) as con:
        con.execute("""
            update dim_ddv_frontiers set name = '<b>{lbc_kwh}' || chr(27) || '[2J';
            update dim_frontiers set frontier_id = 'Ddv0001' where frontier_id = 'Frt00040';
            insert into dim_files by name
            select * replace (9999 as load_id, 9 as run_number) from dim_files where file = 'frontier_changes.csv';
            update fct_registered_baselines set is_official = true, official_date = calculated_on,
                official_file = 'frontier_changes.csv', official_line_number = 7, official_load_id = 9999
            where ddv_frontier_id = 'Ddv0003';
            insert into dim_parameters by name
            select * replace (date '2024-06-01' as valid_from, 0.04 as value, true as is_override)
            from dim_parameters where name = 'rrmse_full_limit';
        """)
    return workspace


def test_an_id_of_two_kinds_asks_which(odd):
    done = lineabase("explain", "-w", odd.root, "Ddv0001", "--date", "2024-08-27")
    assert done.code == 2 and "add --kind frontier or --kind ddv_frontier" in done.err
    assert document(odd, "Ddv0001", "2024-08-27", "--kind", "ddv_frontier")["kind"] == "ddv_frontier"


def test_a_name_stays_text(odd, tmp_path):
    assert r"(<b>{lbc_kwh}\x1b[2J)" in text(odd, "Ddv0002", "2024-08-27")
    assert "&lt;b&gt;{lbc_kwh}" in page(odd, "Ddv0002", "2024-08-27", tmp_path)


def test_a_threshold_is_the_one_in_force_when_the_baseline_was_calculated(odd):
    days = "select min(date) from fct_baseline_days where ddv_frontier_id = 'Ddv0002' and day_type = 'laboral' and"
    before = text(odd, "Ddv0002", *first(odd, f"{days} date >= '2024-06-01' and calculated_on < '2024-06-01'"))
    after = text(odd, "Ddv0002", *first(odd, f"{days} calculated_on >= '2024-06-01'"))
    assert "at most 5%" in before and "Not the regulation's" not in before
    assert "at most 4%" in after and "sets rrmse_full_limit to 0.04 from 2024-06-01" in after


def test_text_imports_no_heavy_library(demo):
    script = (
        "import sys; from lineabase.cli import main; code = main(sys.argv[1:]);"
        "sys.exit(code or ' '.join({'pandas', 'numpy', 'matplotlib', 'dbt'} & set(sys.modules)) or 0)"
    )
    call = [sys.executable, "-c", script, "explain", "-w", demo.root, "Ddv0002", "--date", "2024-08-27"]
    done = subprocess.run(call, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_a_day_names_the_changes_in_force_and_no_later_one(demo):
    swap = "Since 2024-08-12, Frt00001 has a multiplier of 800 (frontier_changes.csv, line 3)."
    for subject in ("Frt00001", "Ddv0001"):
        assert swap in text(demo, subject, "2024-08-12")
        assert "Since" not in text(demo, subject, "2024-08-11")
    assert "multiplied by 400" in text(demo, "Frt00001", "2024-08-11")
    assert "represented by SIM06C (ddv_frontier_changes.csv, line 2)" in text(demo, "Ddv0002", "2024-09-01")
    assert "Frt00020 was a member until 2024-09-20" in text(demo, "Ddv0017", "2024-09-21")
    assert "was a member" not in text(demo, "Ddv0017", "2024-09-20")
