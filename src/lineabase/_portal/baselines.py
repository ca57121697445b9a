"""A premises' LBC, and how it came about."""

from lineabase._portal.reader import Reader, Row, grouped
from lineabase._portal.tables import BLANK, Table
from lineabase._portal.words import phrase
from lineabase.reports.site.vocabulary import DAY_TYPES

QUERIES = {
    "baselines": f"""
        from (from fct_baselines where ddv_frontier_id in $ids)
        join (select * exclude (valid_until) from fct_registered_baselines where ddv_frontier_id in $ids)
            using (ddv_frontier_id, calculated_on, day_type)
        order by calculated_on desc, list_position({list(DAY_TYPES)}, day_type)""",
    "sample": """
        from (from fct_baseline_samples where ddv_frontier_id in $ids)
        semi join (from fct_baselines where ddv_frontier_id in $ids and valid_until is null)
            using (ddv_frontier_id, calculated_on)
        order by date desc""",
}


def tables(reader: Reader, found: dict[str, list[Row]], is_withheld_now: bool, has_withheld: bool) -> list[Table]:
    history = [
        row | {key: BLANK for key in ("estimate_kwh", "rrmse") if row[key] is None} for row in found["baselines"]
    ]
    in_force = [] if is_withheld_now else [row for row in found["baselines"] if row["valid_until"] is None]
    in_force = [row | {"occasion": _occasion(reader, row)} for row in in_force]
    sample = found["sample"] if in_force else []
    by_type = grouped(sample, "day_type")
    return [
        Table(
            "lbc", [row | {"why": _account(reader, row, by_type[row["day_type"]])} for row in in_force], is_withheld_now
        ),
        Table(
            "sample",
            [day | {"used_kwh": BLANK} if day["used_kwh"] is None else day for day in sample],
            is_withheld_now or _lacks_days(reader, in_force, sample),
        ),
        Table("lbc_history", history, has_withheld),
    ]


def _occasion(reader: Reader, baseline: Row) -> str:
    return reader.say.clause(f"cause.{baseline['cause']}", baseline, baseline["calculated_on"])


def _account(reader: Reader, baseline: Row, sample: list[Row]) -> str:
    tier = "zero_mean" if baseline["tier"] == "zero" and baseline["rrmse"] is None else baseline["tier"]
    keys = ["baseline.estimate"] if baseline["rrmse"] is not None else []
    facts = baseline | {"day_type": DAY_TYPES[baseline["day_type"]].lower()}
    said = [reader.say(key, facts, baseline["calculated_on"]) for key in (*keys, f"tier.{tier}")]
    if tier == "short_history":
        said.insert(0, phrase("short_history"))
    if hidden := baseline["sample_days"] - sum(day["used_kwh"] is not None for day in sample):
        said.append(phrase("sample_withheld", count=hidden))
    if baseline["is_official"]:
        said.insert(0, phrase("official", lbc=baseline["registered_lbc_kwh"], date=baseline["official_date"]))
    return " ".join(said)


def _lacks_days(reader: Reader, in_force: list[Row], sample: list[Row]) -> bool:
    if reader.all_rows or not in_force or in_force[0]["tier"] == "short_history":
        return False
    if sum(row["sample_days"] for row in in_force) > sum(day["used_kwh"] is not None for day in sample):
        return True
    # A day that was trimmed or dropped is in no count but the sample's own, which a calendar window does not fix.
    size = reader.say.thresholds(in_force[0]["calculated_on"])["baseline_sample_days"]
    is_fixed = "calendar" not in (reader.publication["baseline_procedure"] or "")
    return is_fixed and bool(sum(day["treatment"] != "added" for day in sample) < size)
