"""The first edition still reads each of these as it did. The present one reads them otherwise, or refuses them."""

import contextlib
from datetime import date
from decimal import Decimal

import pytest
from reader.samples import KWH, sheet, text, workbook
from reader.senders import DAY, H, long, wide

from lineabase.intake.reader import FileRefused, ReadOptions
from lineabase.workspace.errors import UsageError
from lineabase.workspace.file_options import options_for

DAYS = [["Frontera", "Fecha", *H], *wide("F1", DAY)]
FRONTIERS = "frontier_id,agent_id,start_date"
CASES = [
    ("readings", text([["En MWh"], *DAYS]), "micro_01", 120_000_000),
    ("readings", workbook(Respaldo=DAYS), "meter", "main"),
    ("readings", workbook(Reactiva=DAYS), "micro_01", 120_000_000),
    ("readings", sheet([DAYS[0], ["F1"], *DAYS[1:]], merged="A2:A3"), "_line", 2),
    ("readings", text([[*DAYS[0], "Estado"], [*DAYS[1], "E"]]), "is_estimated", None),
    ("readings", text([["frontier_id", "date", *KWH], ["F1", "x"]]), "line_problem", "unreadable_date"),
    ("readings", text([["frontera", "inicio", "kwh"], *long(lambda at, _, kwh: ["F", at, kwh], 5)]), "values_off", 24),
    ("frontiers", f"{FRONTIERS}\n\u200eF,A,2025-01-01", "frontier_id", "\u200eF"),
    ("frontiers", f"{FRONTIERS}\nF,A,15/03/98", "start_date", date(2098, 3, 15)),
    ("frontiers", f"{FRONTIERS},Constante\nF,A,2025-01-01,400", "multiplier", 1),
    ("frontiers", f"{FRONTIERS},loss_factor\nF,A,2025-01-01,0.045", "loss_factor", Decimal("0.045")),
    ("frontier_changes/frontiers", f"{FRONTIERS}\nF,A,2025-01-01", "start_date", date(2025, 1, 1)),
    ("rd_rejections", "offer_id,stage\nO,2", "stage", None),
    ("scarcity_prices", "date,price_cop_kwh\n2025-01-02,7", "_stated", ",activation_price_cop_kwh,price_cop_kwh,"),
]


@pytest.mark.parametrize(("name", "content", "column", "then"), CASES, ids=range(len(CASES)))
def test_the_first_edition_keeps_its_reading(read, name, content, column, then):
    first = read(name, content, **ReadOptions.as_recorded({}).to_mapping())
    assert first.column(column)[0] == then
    with contextlib.suppress(FileRefused):
        assert read(name, content).rows != first.rows


def test_settings_come_back_from_the_ledger_as_they_were():
    table = {"where": {"Canal": 1}, "a*": {"where": {"Tipo": ["x"]}, "multiplier": Decimal("2.50"), "unit": "mwh"}}
    options = options_for(table, "a.csv")
    assert (options.where, options.multiplier, options.unit) == ({"Canal": ["1"], "Tipo": ["x"]}, "2.5", "MWh")
    assert ReadOptions.as_recorded(options.to_mapping()) == options


@pytest.mark.parametrize(
    "setting",
    [
        *({"edition": 1}, {"columns": "kwh"}, {"unit": "kvarh"}, {"multiplier": 0}, {"frontier_id": 7}),
        *({"time_zone": "Mars/Olympus"}, {"date_format": "%m%d"}, {"values": "total"}, {"sheet": {"a": 1}}),
    ],
)
def test_a_wrong_setting_is_named(setting):
    with pytest.raises(UsageError, match=next(iter(setting))):
        options_for({"other*": setting}, "readings.csv")
