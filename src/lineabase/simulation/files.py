"""Writes clean CSV extracts: a row at a time for filings, a block at a time for large tables."""

import csv
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO, Self

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray


def _hours(prefix: str, first: int = 1) -> str:
    return " ".join(f"{prefix}_{hour:02}" for hour in range(first, 25))


_KWH, _MWH = _hours("kwh"), _hours("mwh")
HEADERS = {
    "agents": "agent_id name contact_email",
    "frontiers": "frontier_id agent_id start_date name kind multiplier loss_factor upstream_frontier_id contact_email "
    "end_date",
    "frontier_changes": "frontier_id date agent_id multiplier contact_email",
    "readings": f"frontier_id date meter reported_at {_hours('reading', 0)}",
    "registered_curves": f"frontier_id curve_day_type {_KWH}",
    "curve_overrides": f"frontier_id month curve_day_type requested_on importer_approved exporter_approved {_KWH}",
    "meter_faults": "frontier_id start_date end_date",
    "confirmations": "frontier_id date hour confirmed_on",
    "plant_schedules": f"frontier_id date series {_KWH}",
    "ddv_frontiers": "ddv_frontier_id frontier_id agent_id registered_on name exports_surplus rd_from",
    "ddv_frontier_changes": "ddv_frontier_id date agent_id",
    "declared_baselines": "ddv_frontier_id date day_type lbc_kwh",
    "baseline_requests": "ddv_frontier_id date",
    "event_days": "ddv_frontier_id date note",
    "contracts": "contract_id generator_id plant_id agent_id registered_on start_date end_date verification "
    "ddv_frontier_id kwh_day kwh_sabado kwh_domingo kwh_festivo price_cop_kwh",
    "contract_curves": f"contract_id ddv_frontier_id day_type curve test_start_hour {_KWH}",
    "contract_assignments": "contract_id date generator_id plant_id agent_id",
    "contract_terms": "contract_id availability_price_cop_kwh availability_price_usd_mwh shortfall_price_cop_kwh",
    "exchange_rates": "date cop_usd",
    "customers": "agent_id customer_id name tax_id contact_email",
    "customer_shares": "ddv_frontier_id agent_id from_date customer_id share",
    "activations": f"contract_id date {_MWH}",
    "tests": "ddv_frontier_id attempt requested_on date start_hour declared_result declared_at cancelled",
    "capabilities": "frontier_id shed_kw shed_share first_hour last_hour",
    "past_tests": "ddv_frontier_id date result",
    "firm_energy": "plant_id date generator_id odefa_kwh backup_sales_kwh backup_purchases_kwh "
    "reliability_price_cop_kwh",
    "plant_generation": f"plant_id date series ramp_hours {_KWH}",
    "rd_weekly_offers": "offer_id agent_id week_start submitted_at price_cop_mwh ddv_frontier_ids "
    "mwh_mon mwh_tue mwh_wed mwh_thu mwh_fri mwh_sat mwh_sun",
    "rd_daily_offers": f"offer_id agent_id date submitted_at price_cop_mwh ddv_frontier_ids verification {_MWH}",
    "rd_reserve_prices": "week_start price_cop_mwh",
    "rd_rejections": "offer_id",
    "generator_offers": f"plant_id date price_cop_kwh {_hours('mw')}",
    "market_hours": "date hour demand_kwh spot_purchases_kwh spot_price_cop_kwh",
    "retailer_demand": "agent_id date kwh",
    "official_baselines": "ddv_frontier_id date day_type lbc_kwh",
    "official_tests": "ddv_frontier_id date kind result",
    "official_ddvv": "contract_id ddv_frontier_id date ddvv_kwh",
    "official_rd": "offer_id date verified_kwh payment_cop",
}


class ExtractFolder:
    """A folder of extracts being written. A kind that gets no row gets no file."""

    def __init__(self, path: Path, suffix: str = "") -> None:
        self.path, self._suffix = path, suffix
        self._open_files = ExitStack()
        self._writers: dict[str, Any] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._open_files.close()

    def add(self, kind: str, *row: object) -> None:
        if kind not in self._writers:
            # Reports cite an official figure's file, so its name says that the ASIC never sent it.
            name = f"{kind}_simulated" if kind.startswith("official_") else kind + self._suffix
            file = (self.path / f"{name}.csv").open("x", encoding="utf-8", newline="")
            self._writers[kind] = csv.writer(self._open_files.enter_context(file), lineterminator="\n")
            self._writers[kind].writerow(HEADERS[kind].split())
        self._writers[kind].writerow(row)

    def open_bulk(self, kind: str, suffix: str = "") -> BinaryIO:
        """A new file with its header, for `write_block` and `write_lines`."""
        file = self._open_files.enter_context((self.path / f"{kind}{suffix}.csv").open("xb"))
        write_lines(file, [",".join(HEADERS[kind].split())])
        return file


def write_lines(file: BinaryIO, lines: Iterable[str]) -> None:
    file.write("".join(f"{line}\n" for line in lines).encode())


def write_block(file: BinaryIO, labels: Sequence[pa.Array], thousandths: NDArray[np.int64]) -> None:
    """A line for each row of `thousandths`: its labels, then its values with three decimals."""
    values = [
        pa.Array.from_buffers(pa.decimal64(18, 3), len(column), [None, pa.py_buffer(column)])
        for column in np.ascontiguousarray(thousandths.T)
    ]
    columns = [*labels, *values]
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none", batch_size=4096)
    pyarrow.csv.write_csv(pa.table(columns, names=[str(index) for index in range(len(columns))]), file, options)


def decimal_text(thousandths: int) -> str:
    return f"{thousandths // 1000}.{thousandths % 1000:03}"
