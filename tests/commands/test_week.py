"""An operator's week, through the command alone."""

import json
import socket

import pytest
from small_market import ACTIVATED_ON, FIRST_DAY, NEXT_DAY, reports
from support import hourly, lineabase, write_extract

pytestmark = pytest.mark.slow

RESERVE_PRICE = "987654"
PAY = "select publication, before, after, files_added from fct_restatements where figure = 'payment_cop' order by 1"


def files_of(root):
    """All but the logs."""
    paths = (path for path in root.rglob("*") if path.is_file() and not path.name.startswith("."))
    return {path: path.read_bytes() for path in paths if root / "logs" / "dry_run" not in path.parents}


def test_a_week_of_previews_corrections_and_mistakes(settled):
    def call(command, *options, expect=0):
        done = lineabase(command, "-w", settled.root, *options)
        assert done.code == expect, done.out + done.err
        assert RESERVE_PRICE not in done.out + done.err
        return done

    def rows(sql):
        return [tuple(row.values()) for row in json.loads(call("query", "--format", "json", sql).out)]

    def needs():
        facts = json.loads(call("status", "--format", "json").out)
        call("status", "--check", expect=1 if facts["needs_attention"] else 0)
        return [reason["code"] for reason in facts["needs_attention"]]

    def configure(text):
        (settled.root / "lineabase.toml").write_text(settled.settings.text + text, encoding="utf-8")

    # Monday: a new day, in which F09 is silent and F05 is out of range, and a correction. The mail server is down.
    assert needs() == []
    others = [f"F{number:02d}" for number in range(1, 21) if number not in (5, 9)]
    odd_day = {"frontier_id": "F05", "date": NEXT_DAY, **hourly(900)}
    write_extract(settled, "readings_day.csv", [*reports(NEXT_DAY, NEXT_DAY, others), odd_day])
    write_extract(settled, "readings_fix.csv", reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 80))
    write_extract(settled, "rd_reserve_prices.csv", [{"week_start": "2024-03-18", "price_cop_mwh": RESERVE_PRICE}])
    contact = {"agent_id": "AG", "start_date": FIRST_DAY, "contact_email": "meters@example.org"}
    write_extract(settled, "frontiers_contact.csv", [{"frontier_id": name, **contact} for name in ("F01", "F05")])
    parties = {"contract_id": "C2", "generator_id": "GEN", "plant_id": "P1", "agent_id": "AG", "ddv_frontier_id": "D1"}
    too_long = {"registered_on": "2024-04-25", "start_date": "2024-05-01", "end_date": "2024-05-31", "kwh_day": 600}
    write_extract(settled, "contracts_may.csv", [parties | too_long])
    with socket.socket() as dead_server:
        dead_server.bind(("127.0.0.1", 0))
        configure(f'[mail]\nhost = "127.0.0.1"\nport = {dead_server.getsockname()[1]}\nsecurity = "none"')
        before = files_of(settled.root)
        preview = call("run", "--dry-run").out
        assert files_of(settled.root) == before
        assert f"New days            1 ({NEXT_DAY} to {NEXT_DAY})" in preview
        ahead = preview.partition("Filings ahead that will be rejected: 1\n")[2].splitlines()[2]
        assert ahead.split() == ["contract", "C2", "2024-04-25", "AG", "term_too_long"]
        listed = [line.split() for line in preview.partition("Agent AG\n")[2].splitlines()]
        assert ["payment_cop", "D1", "ddv", "C1", ACTIVATED_ON, "24000.00", "48000.00", "+24000.00"] in listed
        assert ["energy_kwh", "F01", ACTIVATED_ON, "2160.000", "1920.000", "-240.000"] in listed
        monday = call("run").out
    assert "only what changed" in monday
    assert monday.partition("\n\n")[2].startswith("Restated")
    assert "1 changed: up 24,000.00 COP" in monday
    assert "did you mean" not in monday
    figures = "select * exclude (published_at) replace (date::varchar as date) from {} order by all"
    foreseen = f"'{settled.logs}/dry_run/restatements.parquet'"
    assert rows(figures.format("fct_restatements")) == rows(figures.format(foreseen))
    files = "contracts_may.csv, frontiers_contact.csv, rd_reserve_prices.csv, readings_fix.csv"
    first_pay = (2, "24000.00", "48000.00", files)
    assert rows(PAY) == [first_pay]
    assert needs() == ["mail_pending", "not_reported"]

    # Tuesday: the mail goes out, March is closed, and then the month is mistyped.
    configure("")
    assert "Nothing new" in call("run", "--through", "2024-03-03", "--keep-later-days").out
    assert needs() == ["not_reported"]
    call("close", "--month", "2024-03", "--version", "TX2")
    tuesday = call("run", "--through", "2024-03-03").out
    assert tuesday.startswith("This run drops 31 settled day(s)")
    assert f"Days dropped        31 (2024-03-04 to {NEXT_DAY})" in tuesday

    # Wednesday: a guard is set. The days come back with a correction, a stray line, and keys that are sent again.
    configure("[restatements]\nlimit_cop = 1000000")
    late = reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 85) + reports(NEXT_DAY, NEXT_DAY, ["F09"])
    write_extract(settled, "readings_late.csv", late + reports("2024-05-04", "2024-05-04", ["F02"]))
    again = {"frontier_id": "F03", "agent_id": "NEW", "start_date": FIRST_DAY, "multiplier": 2, "loss_factor": 1.02}
    write_extract(settled, "frontiers_again.csv", [again])
    published = settled.marts_path.read_bytes()
    wednesday = call("run", expect=1)
    assert "readings_late.csv, line 4: F02 is dated 2024-05-04" in wednesday.out
    assert "frontier_changes? Sending F03 again" in wednesday.err
    assert needs() == ["last_run", "unpublished_files"]

    # Thursday: nobody has decided.
    assert "closed month (2024-03/TX2)" in call("run", expect=1).err
    assert settled.marts_path.read_bytes() == published

    # Friday: the corrections are right, and another file is not.
    write_extract(settled, "event_days.csv", [{"ddv_frontier_id": "D1", "date": "someday"}])
    assert "frontier_changes?" in call("run", "--accept-restatements", expect=3).out
    assert rows("select through from dim_publication") == [(NEXT_DAY,)]
    assert rows(PAY) == [first_pay, (4, "48000.00", "36000.00", "frontiers_again.csv, readings_late.csv")]
    assert rows("select figure, before, after, date from fct_restatements where subject_id = 'F03' order by 1") == [
        ("agent", "AG", "NEW", FIRST_DAY),
        ("loss_factor", "1", "1.02", FIRST_DAY),
        ("multiplier", "1", "2", FIRST_DAY),
    ]
    assert needs() == ["refused_files"]
    assert "readings_late.csv" in call("status").out.partition("dated after the last day")[2]
    (settled.rejected / "event_days.csv").unlink()
    assert needs() == []
