import json
import shutil
from decimal import Decimal

import pytest
from small_market import ACTIVATED_ON, reports, snapshot
from support import hourly, lineabase, query, settle, write_extract

from lineabase.workspace import Workspace, durable


def close(workspace, version, month="2024-03"):
    return lineabase("close", "-w", workspace.root, "--month", month, "--version", version)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.slow
def test_a_closed_version_never_changes_and_later_ones_owe_the_difference_even_after_a_rebuild(settled, tmp_path):
    assert close(settled, "tx2").code == 0
    tx2 = contents(settled.archive / "versions/2024-03/TX2")
    write_extract(settled, "readings_3.csv", reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 80))
    settle(settled)
    assert close(settled, "TXF").code == 0
    assert lineabase("withdraw", "-w", settled.root, "readings_3.csv").code == 0
    write_extract(settled, "readings_4.csv", reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 85))
    settle(settled)

    # 240, 480 and 360 kWh, at 100 COP.
    adjustments = "select version, previous_version, agent_id, adjustment_kwh, adjustment_cop from fct_adjustments"
    assert query(settled, f"{adjustments} where concept = 'ddv_verified' order by sequence, agent_id") == [
        ("TXF", "TX2", "AG", 240, 24_000),
        ("TXF", "TX2", "GEN", 240, -24_000),
        ("current", "TXF", "AG", -120, -12_000),
        ("current", "TXF", "GEN", -120, 12_000),
    ]
    assert contents(settled.archive / "versions/2024-03/TX2") == tx2
    frozen = lineabase(
        "query", "-w", settled.root, "--closed", "2024-03/TX2", "--format", "json", "from fct_ddv_contract_days"
    )
    assert json.loads(frozen.out, parse_float=Decimal)[0]["ddvv_kwh"] == 240

    shutil.copytree(settled.archive, tmp_path / "restored/archive")
    rebuilt = lineabase("rebuild", "-w", tmp_path / "restored")
    assert rebuilt.code == 0, rebuilt.err
    restored = Workspace.open(tmp_path / "restored")
    assert restored.settings == settled.settings
    assert snapshot(restored) == snapshot(settled)
    history = "from fct_restatements order by all"
    assert query(restored, history) == query(settled, history)
    paid = "select after, files_added, files_withdrawn, closed_versions from fct_restatements where change_cop != 0"
    assert query(restored, f"{paid} order by publication") == [
        ("48000.00", "readings_3.csv", None, "2024-03/TX2"),
        ("36000.00", "readings_4.csv", "readings_3.csv", "2024-03/TXF"),
    ]


def test_a_version_records_its_inputs_parameters_and_code(settled):
    close(settled, "TX1")
    manifest = json.loads((settled.archive / "versions/2024-03/TX1/manifest.json").read_text(encoding="utf-8"))
    inputs = {entry["archive_path"]: entry["sha256"] for entry in manifest["inputs"]}
    assert len(inputs) == 6
    assert all(durable.sha256(settled.root / path) == sha256 for path, sha256 in inputs.items())
    assert {
        "name": "rrmse_full_limit",
        "valid_from": "2022-06-30",
        "value": "0.050000",
        "is_override": False,
    } in manifest["parameters"]
    assert [(manifest["code_version"],)] == query(settled, "select code_version from dim_publication")


@pytest.mark.parametrize(
    ("version", "month", "code", "cause"),
    [
        ("txf", "2024-03", 1, "never changes"),
        ("TXR", "2024-03", 1, "the next is TX3"),
        ("TX1", "2024-04", 1, "not settled to its end"),
        ("TX1", "2023-12", 1, "before the workspace's first day"),
        ("../x", "2024-03", 2, "cannot name a version"),
        ("TX1", "2024-13", 2, "is not a month"),
    ],
)
def test_a_version_that_cannot_be_closed_says_why(settled, version, month, code, cause):
    close(settled, "TXF")
    done = close(settled, version, month)
    assert (done.code, cause in done.err) == (code, True)
    assert [path.name for path in settled.archive.glob("versions/*/*")] == ["TXF"]


def test_a_tampered_version_is_not_read(settled):
    close(settled, "TX1")
    frozen = settled.archive / "versions/2024-03/TX1/fct_contracts.parquet"
    frozen.unlink()
    shutil.copy(frozen.with_name("fct_tests.parquet"), frozen)
    done = lineabase("query", "-w", settled.root, "--closed", "2024-03/TX1", "from fct_contracts")
    assert (done.code, "has changed since its version was closed" in done.err) == (1, True)


@pytest.mark.slow
def test_close_lists_what_is_provisional_and_half_a_month_owes_nothing(settled):
    offer = {"offer_id": "O", "agent_id": "AG", "date": "2024-03-27", "submitted_at": "2024-03-26 07:00"}
    terms = {"price_cop_mwh": 1000, "ddv_frontier_ids": "D1", **hourly({19: 1}, "mwh")}
    write_extract(settled, "rd_periods.csv", [{"stage": 2, "start_date": "2024-03-01", "end_date": "2024-03-31"}])
    write_extract(settled, "rd_daily_offers.csv", [offer | terms])
    settle(settled)
    listed, _, closed = close(settled, "TX2").out.partition("Closed 2024-03/TX2")
    assert "agent AG, rd_payment: pending_offer (O)" in listed and "ddv_verified" not in listed and closed

    settle(settled, "--through", "2024-03-19")
    assert query(settled, "from fct_adjustments") == []
