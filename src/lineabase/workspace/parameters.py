"""The dated thresholds: the dbt seed, with a workspace's overrides on top."""

import csv
from collections.abc import Sequence
from decimal import Decimal

from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.errors import UsageError
from lineabase.workspace.settings import FILE_NAME, ParameterOverride

LARGEST = 10_000
# Under one deviation, a range can hold none of the values that it was made from.
SMALLEST: dict[str, int | Decimal] = {"curve_range_deviations": Decimal(1), "curve_outlier_iqrs": Decimal("0.5")}
LARGEST_OF = {"curve_range_deviations": 10, "rrmse_full_limit": 1, "rrmse_zero_limit": 1}
SMALLEST |= {"apagar_paga_reference_month": 1, "apagar_paga_average_months": 1, "critical_price_ratio": 1}
LARGEST_OF |= {"apagar_paga_reference_month": 12, "earlier_error_limit": 1, "earlier_discount": 1}


def dated_values(overrides: Sequence[ParameterOverride]) -> dict[str, list[tuple[str, int]]]:
    """Each parameter's (valid_from, millionths), earliest first."""
    with (bundled("dbt_project") / "seeds" / "parameters.csv").open(encoding="utf-8", newline="") as seed:
        rows = list(csv.DictReader(seed))
    decimals = {row["name"]: int(row["decimals"]) for row in rows}
    values: dict[str, dict[str, Decimal]] = {name: {} for name in decimals}
    for row in rows:
        values[row["name"]][row["valid_from"]] = Decimal(row["value"])
    seen = set()
    for override in overrides:
        _check(override, decimals)
        if (override.name, override.valid_from) in seen:
            raise UsageError(f"{FILE_NAME}: {override.name} is set twice from {override.valid_from}; keep one")
        seen.add((override.name, override.valid_from))
        values[override.name][override.valid_from.isoformat()] = override.value
    return {name: [(day, int(value * 10**6)) for day, value in sorted(dated.items())] for name, dated in values.items()}


def _check(override: ParameterOverride, decimals: dict[str, int]) -> None:
    name, value = override.name, override.value
    if name not in decimals:
        raise UsageError(f"{FILE_NAME}: there is no parameter {name!r}; the parameters are {', '.join(decimals)}")
    smallest, largest = SMALLEST.get(name, 0), LARGEST_OF.get(name, LARGEST)
    if not smallest <= value <= largest:
        raise UsageError(f"{FILE_NAME}: {name} is {value}; it must be from {smallest} to {largest}")
    if value != round(value, decimals[name]):
        raise UsageError(f"{FILE_NAME}: {name} is {value}; it takes at most {decimals[name]} decimals")
