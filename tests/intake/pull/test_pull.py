import csv
import gzip
import json
import random
import threading
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from pulled import DAY, NEXT, load, loaded, waiting
from support import SHARED, days, hourly, lineabase, needs_shared, new_workspace, query, settle, write_extract

from lineabase.intake.pull import pull
from lineabase.intake.pull.series import SERIES
from lineabase.workspace.settings import PULLED_SERIES

REPLIES = SHARED / "data" / "xm-replies"


def test_the_settings_name_every_series():
    assert tuple(series.name for series in SERIES) == PULLED_SERIES


@pytest.mark.slow
def test_every_series_reaches_the_marts_whatever_the_senders_settings(market, xm):
    workspace = market(settings='[files]\ndecimal_mark = ","\nseparator = "semicolon"\nfirst_hour = 0')
    xm.give("PrecBolsNaci", DAY, ["1100.125"] + ["500"] * 23)
    xm.give("PrecEscaAct", DAY, "945.31040")
    xm.give("PrecEsca", DAY, "700.5")
    xm.give("DemaReal", DAY, "9000000.1235")
    xm.give("CompBolsNaciEner", DAY, "3000000")
    xm.give("DemaComeReg", DAY, ["6.0002"] * 22 + ["", "-1"], "EPMC")
    xm.give("DemaComeNoReg", DAY, ["4.0002"] * 22 + ["", ""], "EPMC")
    xm.give("DemaComeReg", DAY, "", "IDLC")
    xm.give("PrecOferDesp", DAY, "548.0", "2E45")
    xm.give("DispoDeclarada", DAY, ["125500.5"] * 23 + [""], "2E45")
    done = lineabase("pull", "-w", workspace.root, "--from", DAY, "--to", NEXT)
    assert done.code == 0 and "7 file(s) written" in done.out
    assert done.out.count("1 day new\n  missing 2024-10-02: XM has not published it") == 7
    [path] = workspace.inbox.glob("*/*_xm_demand_2024-10.csv")
    assert path.read_text().startswith("Pulled from XM at 20") and f"{xm.url}/hourly DemaReal\n" in path.read_text()

    settle(workspace, "--through", NEXT)
    critical = "select hour, spot_price_cop_kwh, scarcity_price_cop_kwh from fct_critical_hours where is_critical"
    assert query(workspace, critical) == [(1, Decimal("1100.125"), Decimal("945.3104"))]
    assert loaded(workspace, "retailer_demand", "agent_id, kwh", "agent_id") == [("EPMC", Decimal("219.009"))]
    pieces = "plant_id, price_cop_kwh, mw_01, mw_24"
    assert set(loaded(workspace, "generator_offers", pieces, "_stated")) == {
        ("2E45", 548, None, None),
        ("2E45", None, Decimal("125.5005"), 0),
    }
    assert {row[:2] for row in loaded(workspace, "market_hours", "demand_kwh, spot_purchases_kwh", "_stated")} == {
        (Decimal("9000000.124"), None),
        (None, 3000000),
        (None, None),
    }
    again = lineabase("pull", "-w", workspace.root, "--from", DAY, "--to", NEXT)
    assert (again.out.count("nothing new"), waiting(workspace)) == (7, [])


@needs_shared
def test_real_replies_of_sinergox(market, xm):
    xm.canned["PrecBolsNaci"] = [(200, (REPLIES / "sinergox_PrecBolsNaci_2024-10_first3days.json").read_bytes())]
    xm.canned["PrecEscaAct"] = [(200, (REPLIES / "sinergox_PrecEscaAct_2024-10.json").read_bytes())]
    xm.canned["EC6945"] = [(200, (REPLIES / "simem_EC6945_no_records.json").read_bytes())]
    workspace = market("spot_price", "scarcity_prices")
    assert str(pull(workspace, DAY, date(2024, 10, 31))).splitlines() == [
        "spot_price: 3 days new",
        "  missing 2024-10-04 to 2024-10-31: XM has not published it",
        "scarcity_prices: 31 days new",
    ]
    assert load(workspace) == 2
    prices = loaded(workspace, "market_hours", "hour, spot_price_cop_kwh", "date, hour")
    assert (len(prices), prices[0], prices[11]) == (72, (1, Decimal("943.08555")), (12, Decimal("1039.08255")))
    assert set(loaded(workspace, "scarcity_prices", "activation_price_cop_kwh, price_cop_kwh")) == {
        (Decimal("945.3104"), None)
    }


@needs_shared
def test_real_replies_that_are_short_or_have_blank_hours(market, xm, set_today):
    set_today(date(2026, 10, 1))
    blanks = (REPLIES / "sinergox_CompBolsaTIEEner_Agente_blank_hours.json").read_bytes()
    for metric in ("DemaComeReg", "DemaComeNoReg"):
        xm.canned[metric] = [(200, blanks.replace(b"CompBolsaTIEEner", metric.encode()))]
    xm.canned["PrecEscaAct"] = [(200, (REPLIES / "sinergox_PrecEscaAct_2026_short_reply.json").read_bytes())]
    workspace = market("scarcity_prices", "retailer_demand")
    scarcity, _ = pull(workspace, date(2026, 9, 7), date(2026, 9, 21)).series
    assert (len(scarcity.new), list(scarcity.missing)) == (13, days("2026-09-20", "2026-09-21"))
    hours = json.loads(blanks)["Items"][1]["HourlyEntities"][0]["Values"]
    total = sum(Decimal(value or 0) for name, value in hours.items() if name != "code")
    assert [Decimal(row["kwh"]) for row in waiting(workspace) if "kwh" in row] == [2 * total]


@needs_shared
def test_simem_fills_the_days_that_sinergox_does_not_give_with_their_latest_version(market, xm):
    versions = list(csv.DictReader((REPLIES / "simem_EC6945_all_versions.csv").read_text().splitlines()))
    xm.canned["PrecBolsNaci"] = [(503, b"")]
    xm.canned["EC6945"] = [
        (200, (REPLIES / "simem_EC6945_PublicData_reply.json").read_bytes()),
        (200, json.dumps(versions).encode()),
    ]
    workspace = market("spot_price")
    result = pull(workspace, date(2024, 3, 14), date(2024, 4, 16))
    assert result.has_failed and {date(2024, 3, 14), date(2024, 4, 16)} <= result.series[0].new
    assert waiting(workspace)[0] == {"date": "2024-03-14", "hour": "1", "spot_price_cop_kwh": "570.775800"}
    assert load(workspace) == 2


def test_simem_never_replaces_a_price_and_sinergox_replaces_simems(market, xm):
    record = {"CodigoVariable": "PB_Nal", "CodigoDuracion": "PT1H", "UnidadMedida": "COP/kWh"}
    records = [
        {**record, "FechaHora": f"{DAY} {hour:02}:00:00", "Version": version, "Valor": value}
        for hour in range(24)
        for version, value in (("TXF", 1), ("TX10", 3), ("TX3", 2))
    ]
    xm.canned["EC6945"] = [(200, json.dumps(records).encode())]
    workspace = market("spot_price")
    for sinergox, expected in ((None, 3), ("4", 4), (None, 4)):
        xm.figures = {"PrecBolsNaci": {str(DAY): {"Sistema": sinergox}}} if sinergox else {}
        assert not pull(workspace, DAY, DAY).has_failed
        assert [Decimal(row["spot_price_cop_kwh"]) for row in waiting(workspace)] == [expected] * 24


@pytest.mark.parametrize("seed", range(3))
def test_whatever_is_revised_blanked_or_revised_back_the_last_known_value_counts(market, xm, seed):
    chance, workspace, expected = random.Random(seed), market("scarcity_prices"), {}
    for _ in range(10):
        before = dict(expected)
        for cell in ((metric, day) for metric in ("PrecEscaAct", "PrecEsca") for day in (DAY, NEXT)):
            xm.give(*cell, value := chance.choice(["", "", "100", "200"]))
            expected |= {cell: int(value)} if value else {}
        assert bool(pull(workspace, DAY, NEXT).files) == (expected != before)
        assert len({row["date"] for row in waiting(workspace)}) == len(waiting(workspace))
        if chance.random() < 0.6:
            load(workspace)
    load(workspace)
    assert loaded(workspace, "scarcity_prices", "activation_price_cop_kwh, price_cop_kwh") == [
        (expected.get(("PrecEscaAct", day)), expected.get(("PrecEsca", day))) for day in (DAY, NEXT)
    ]


def test_a_price_revised_and_revised_back_is_loaded_each_time(market, xm):
    workspace = market("spot_price")
    for value in ("100", "200", "100"):
        xm.give("PrecBolsNaci", DAY, value)
        pull(workspace, DAY, DAY)
        assert load(workspace) == 1
        assert loaded(workspace, "market_hours", "spot_price_cop_kwh") == [(int(value),)]


def test_a_blank_price_stays_unknown_and_blanks_no_known_one(market, xm):
    workspace = market("spot_price")
    xm.give("PrecBolsNaci", DAY, [""] + ["100"] * 23)
    assert pull(workspace, DAY, DAY).series[0].missing == {DAY: "XM left some hours blank"}
    xm.give("PrecBolsNaci", DAY, ["", "", "300"] + ["100"] * 21)
    pull(workspace, DAY, DAY)
    load(workspace)
    assert loaded(workspace, "market_hours", "hour, spot_price_cop_kwh", "hour")[:3] == [(2, 100), (3, 300), (4, 100)]


def test_demand_of_the_last_four_days_or_of_part_of_a_day_stays_unknown(market, xm):
    workspace = market("demand", "retailer_demand")
    for day in days("2024-11-12", "2024-11-19"):
        xm.give("DemaReal", day, "9000000")
        xm.give_demand(day, "10", "EPMC")
    xm.give("DemaReal", "2024-11-12", ["9000000"] * 20 + [""] * 4)
    xm.give("DemaReal", "2024-11-13", ["9000000"] * 23 + ["0"])
    xm.give("DemaComeReg", "2024-11-12", ["10"] * 20, "CASC")
    result = pull(workspace, date(2024, 11, 12))
    assert [sorted(one.new) for one in result.series] == [
        days("2024-11-14", "2024-11-15"),
        days("2024-11-13", "2024-11-15"),
    ]
    assert "missing 2024-11-16 to 2024-11-19: XM gives the last 4 days only in part" in str(result)
    assert not result.has_failed


@pytest.mark.parametrize(
    ("code", "value", "cause"),
    [("B", "1,5", "as a number"), ("B", "NaN", "as a number"), ("B", "-1", "outside 0"), ("=B()", "1", "as an id")],
)
def test_one_wrong_retailer_leaves_its_whole_day_out(market, xm, code, value, cause):
    for day in (DAY, NEXT):
        xm.give_demand(day, "10", "A")
    xm.give("DemaComeNoReg", DAY, value, code)
    result = pull(market("retailer_demand"), DAY, NEXT)
    assert result.has_failed and result.series[0].new == {NEXT} and cause in result.series[0].missing[DAY]


def test_the_users_own_values_stand_until_overwrite(market, xm):
    workspace = market("scarcity_prices", "offers")
    write_extract(workspace, "scarcity_prices.csv", [{"date": DAY, "price_cop_kwh": 1}])
    write_extract(workspace, "generator_offers.csv", [{"plant_id": "Chivor", "date": DAY, "price_cop_kwh": 1}])
    load(workspace)
    xm.give("PrecEscaAct", DAY, "900")
    xm.give("PrecEsca", DAY, "700")
    xm.give("PrecOferDesp", DAY, "500", "CHVR")
    for files in (1, 0):
        assert str(pull(workspace, DAY, DAY)).count("kept 2024-10-01: your own files have other values") == 2
        assert load(workspace) == files
        assert loaded(workspace, "scarcity_prices", "activation_price_cop_kwh, price_cop_kwh") == [(900, 1)]
    assert lineabase("pull", "-w", workspace.root, "--from", DAY, "--to", DAY, "--overwrite").code == 0
    assert load(workspace) == 2
    assert loaded(workspace, "scarcity_prices", "activation_price_cop_kwh, price_cop_kwh") == [(900, 700)]


def test_a_file_of_one_scarcity_price_leaves_the_other_as_pulled(market, xm):
    workspace = market("scarcity_prices")
    xm.give("PrecEscaAct", DAY, "900")
    xm.give("PrecEsca", DAY, "700")
    pull(workspace, DAY, DAY)
    load(workspace)
    write_extract(workspace, "scarcity_prices.csv", [{"date": DAY, "price_cop_kwh": 1}])
    load(workspace)
    xm.give("PrecEscaAct", DAY, "901")
    pull(workspace, DAY, DAY)
    assert [(row["activation_price_cop_kwh"], row["price_cop_kwh"]) for row in waiting(workspace)] == [
        ("901.000000", "1.000000")
    ]


def test_the_users_availability_does_not_keep_out_the_offers(market, xm):
    workspace = market("offers")
    write_extract(workspace, "generator_offers.csv", [{"plant_id": "CHVR", "date": DAY, **hourly(5, "mw")}])
    load(workspace)
    xm.give("PrecOferDesp", DAY, "500", "CHVR")
    assert pull(workspace, DAY, DAY).series[0].new == {DAY}


def test_by_default_it_asks_for_gaps_and_for_the_days_that_may_be_revised(market, xm, set_today):
    workspace = market("offers", settings="since = 2024-07-30\nrevision_days = 21")
    for day in days("2024-07-01", "2025-02-01"):
        if day != date(2024, 8, 15):
            xm.give("PrecOferDesp", day, "500", "CHVR")

    def asked():
        xm.calls.clear()
        pull(workspace)
        return [f"{first[5:]}/{last[5:]}" for _, first, last in reversed(xm.calls)]

    assert asked() == ["07-30/07-31", "08-01/08-31", "09-01/09-30", "10-01/10-31", "11-01/11-19"]
    assert asked() == ["08-15/08-15", "10-30/10-31", "11-01/11-19"]
    load(workspace)
    for path in workspace.raw.iterdir():
        path.unlink()
    set_today(date(2025, 1, 2))
    assert asked() == ["08-15/08-15", "10-30/10-31", "11-01/11-30", "12-01/12-31", "01-01/01-01"]


def hang_up(handler):
    handler.send_response(200)
    handler.send_header("Content-Length", 1000)
    handler.end_headers()
    handler.wfile.write(b'{"Items": []}')


def trickle(handler):
    handler.send_response(200)
    handler.end_headers()
    with suppress(OSError):
        for _ in range(100):
            handler.wfile.write(b" ")
            threading.Event().wait(0.1)


@pytest.mark.parametrize(
    ("reply", "tries", "cause"),
    [
        ((400, "Métrica desconocida".encode()), 1, "answered 400 'Métrica desconocida'"),
        ((200, b"Error \x1b[31m interno"), 3, r"'Error \x1b[31m interno', which is not JSON (3 tries)"),
        ((200, b"[" * 100_000), 3, "not JSON"),
        ((403, b"<html>"), 1, "outside Colombia"),
        ((500, b""), 3, "answered 500"),
        ((301, b"", ("Location", "/elsewhere")), 1, "points to '/elsewhere'"),
        ((200, b'{"Metric": {"Id": "DemaReal"}, "Items": []}'), 1, "gave the metric 'DemaReal'"),
        ((200, b'{"Items": [{"Date": "ayer"}]}'), 1, "not in the form"),
        ((200, b"null"), 1, "not in the form"),
        ((200, gzip.compress(b" " * 2**21), ("Content-Encoding", "gzip")), 1, "over pull.max_reply_mb"),
        (hang_up, 3, "no complete answer"),
    ],
    ids=range(11),
)
def test_a_failed_call_writes_nothing_names_its_days_and_stops_no_other(market, xm, reply, tries, cause):
    workspace = market("offers", "availability", settings="max_reply_mb = 1")
    xm.canned["PrecOferDesp"] = [reply]
    xm.give("DispoDeclarada", DAY, "1000", "CHVR")
    done = lineabase("pull", "-w", workspace.root, "--from", DAY, "--to", NEXT)
    assert done.code == 1 and cause in done.out and "missing 2024-10-01 to 2024-10-02: " in done.out
    assert len(xm.calls) == tries + 1
    assert [path.name[16:] for path in workspace.inbox.glob("*/*")] == ["xm_availability_2024-10.csv"]


@pytest.mark.parametrize("reply", [trickle, lambda _: threading.Event().wait(10)], ids=["trickle", "silence"])
def test_a_slow_reply_is_given_up(market, xm, reply):
    xm.canned["PrecOferDesp"] = [reply]
    result = pull(market("offers", settings="timeout_seconds = 1\nretries = 0"), DAY, DAY)
    assert "did not answer within pull.timeout_seconds" in result.series[0].failed[DAY]


def test_a_passing_fault_is_tried_again_after_the_wait_that_was_asked(market, xm, waits):
    xm.canned["PrecOferDesp"] = [(503, b""), (429, b"", ("Retry-After", "30")), (200, b'{"Items": []}')]
    assert not pull(market("offers"), DAY, DAY).has_failed
    assert waits == [2, 30]


def test_a_service_that_is_down_is_not_asked_for_every_month(market, xm):
    xm.canned["PrecOferDesp"] = [(502, b"")]
    [offers] = pull(market("offers"), date(2024, 1, 1), DAY).series
    assert (len(xm.calls), sorted(offers.failed)) == (6, days("2024-01-01", str(DAY)))


def test_status_400_is_nothing_there_for_recent_days_or_a_metric_that_has_answered(market, xm):
    workspace, nothing, empty = market("availability"), (400, b"Sin datos"), (200, b'{"Items": []}')
    xm.canned["DispoDeclarada"] = [nothing]
    assert [pull(workspace, date(2024, 11, day)).has_failed for day in (13, 12)] == [False, True]
    xm.canned["DispoDeclarada"] = [nothing, empty, nothing]
    assert not pull(workspace, date(2024, 8, 1), DAY).has_failed


def test_offer_prices_are_asked_for_through_the_usual_wait(market, xm):
    workspace = market("offers", settings="since = 2024-10-06\nrevision_days = 0")
    xm.canned["PrecOferDesp"] = [(400, b"Sin datos")]
    assert [pull(workspace, date(2024, 10, day)).has_failed for day in (6, 5)] == [False, True]
    xm.canned.clear()
    xm.give("PrecOferDesp", "2024-10-07", "500", "CHVR")
    xm.give("PrecOferDesp", "2024-10-06", "500", "CHVR")
    assert str(pull(workspace, date(2024, 10, 5))).splitlines() == [
        "offers: 2 days new",
        "  missing 2024-10-05: XM has not published it",
        "  missing 2024-10-08 to 2024-11-19: XM has not published it yet; about a month is the usual wait",
    ]
    xm.give("PrecOferDesp", "2024-10-08", "500", "CHVR")
    assert pull(workspace).series[0].new == {date(2024, 10, 8)}


def test_a_proxy_carries_the_calls_and_a_wrong_one_is_named(tmp_path, xm, monkeypatch):
    address = f"127.0.0.1:{xm.server_port}"
    workspace = new_workspace(tmp_path, f'[pull]\nsinergox_url = "https://{address}"\nseries = ["offers"]\nretries = 0')
    for name in ("no_proxy", "NO_PROXY", "https_proxy"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HTTPS_PROXY", xm.url)
    assert "407" in pull(workspace, DAY, DAY).series[0].failed[DAY]
    assert xm.calls == [("CONNECT", address)]
    monkeypatch.setenv("HTTPS_PROXY", f"ftp://ana:clave@{address}")
    done = lineabase("pull", "-w", workspace.root)
    assert done.code == 2 and "$HTTPS_PROXY" in done.err and "clave" not in done.err


def test_simems_refusal_is_told(market, xm):
    xm.canned["EC6945"] = [(200, b'{"status": false, "message": "Conjunto de datos no encontrado"}')]
    assert "Conjunto de datos no encontrado" in pull(market("spot_price"), DAY, DAY).series[0].failed[DAY]


def test_one_scarcity_price_is_not_written_while_the_call_for_the_other_fails(market, xm):
    xm.give("PrecEscaAct", DAY, "900")
    xm.canned["PrecEsca"] = [(500, b"")]
    assert pull(market("scarcity_prices"), DAY, DAY).files == []


@pytest.mark.parametrize("dates", [("--from", NEXT, "--to", DAY), ("--from", "2030-01-01"), ("--to", "0001-01-01")])
def test_days_out_of_order_are_a_wrong_call(market, xm, dates):
    assert (lineabase("pull", "-w", market().root, *dates).code, xm.calls) == (2, [])


@pytest.mark.parametrize(
    "setting", ['sinergox_url = "http://ana:clave@127.0.0.1"', 'sinergox_url = ""', 'series = ["x"]', "retries = 11"]
)
def test_a_wrong_setting_is_named(tmp_path, setting):
    (new_workspace(tmp_path).root / "lineabase.toml").write_text(f"format_version = 1\n[pull]\n{setting}")
    done = lineabase("status", "-w", tmp_path)
    assert done.code == 2 and f"pull.{setting.split()[0]}" in done.err and "clave" not in done.err
