"""The nearest filings that would pass. Each reason's own limit says what to change, and the models judge the result."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from lineabase._filing import curves
from lineabase._filing.filings import QUANTITIES, Filing, Row, as_filed, quantity_of
from lineabase._filing.trial import Trial
from lineabase._filing.verdicts import Verdict, judge
from lineabase._filing.words import Note
from lineabase.workspace.sql import literal

# One change can bring another reason, as when a later start brings a festivo into the term.
ROUNDS = 5
DAY = timedelta(days=1)
OF_PREMISES = ("frontier_not_registered", "meter_in_use", "exports_surplus", "wrong_agent", "duplicate_frontier")
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


@dataclass(frozen=True)
class Nearest:
    filing: Filing
    changes: list[Note]


def nearest(trial: Trial, verdicts: Sequence[Verdict]) -> list[Nearest | None]:
    """For each filing, itself as it would pass beside the others, or None where no change that is ours to make does."""
    given = [verdict.filing for verdict in verdicts]
    filings = deepcopy(given)
    for _ in range(ROUNDS):
        before = deepcopy(filings)
        changed: set[str] = set()
        for at, verdict in enumerate(verdicts):
            mended = deepcopy(filings[at])
            # A programme or a backing waits for its contract, which comes before it.
            waits = mended.kind in ("programme", "backing") and mended.id in changed
            if waits or not (verdict.reasons and _MENDERS[mended.kind](trial, mended, verdict.reasons)):
                continue
            # Two programmes cannot move to the same day.
            if not any(other.key == mended.key for other in filings if other is not filings[at]):
                changed |= {mended.id} if mended.kind == "contract" and mended != filings[at] else set()
                filings[at] = mended
        if filings == before:
            break
        verdicts = judge(trial, filings)
    return [
        Nearest(new, list(_changes(old, new))) if verdict.passes else None
        for old, new, verdict in zip(given, filings, verdicts, strict=True)
    ]


def _mend_contract(trial: Trial, contract: Filing, reasons: list[Row]) -> bool:
    of_contract = f"contract_id = {literal(contract.id)}"
    if not contract.rows:
        contract.rows = trial.rows(
            f"select * replace ({contract.load_id} as _load_id) from stg_contracts where {of_contract}"
        )
    limits = {row["reason"]: row["limit_value"] for row in reasons}
    left_out = {row["ddv_frontier_id"] for row in reasons if row["reason"] in OF_PREMISES}
    can_give_nothing = f"""
        select ddv_frontier_id from int_contract_checks where {of_contract} and backed_on is null
        group by all having max(lbc_kwh) = 0
    """
    left_out |= {row["ddv_frontier_id"] for row in trial.rows(can_give_nothing)}
    filed_on, start, end = (contract.rows[0][name] for name in ("registered_on", "start_date", "end_date"))
    length = end - start
    if "registered_late" in limits:
        start = filed_on + int(limits["registered_late"]) * DAY
        end = end if end >= start else start + length
    for clash in (row for row in reasons if row["reason"] == "overlap" and row["ddv_frontier_id"] not in left_out):
        count = sum(row["ddv_frontier_id"] not in left_out for row in contract.rows)
        if term := _term_beside(trial, clash, start, end, count):
            start, end = term
        else:
            left_out.add(clash["ddv_frontier_id"])
    if "term_too_long" in limits:
        end = min(end, start + (int(limits["term_too_long"]) - 1) * DAY)
    contract.rows = [row for row in contract.rows if row["ddv_frontier_id"] not in left_out]
    contract.curves = [row for row in contract.curves if row["ddv_frontier_id"] not in left_out]
    lbcs = {(r["ddv_frontier_id"], r["day_type"]): r["limit_value"] for r in reasons if r["reason"] == "above_baseline"}
    for row in contract.rows:
        lowered = {column: lbcs.get((row["ddv_frontier_id"], day_type)) for day_type, column in QUANTITIES.items()}
        if any(kwh is not None for kwh in lowered.values()):
            row |= {column: quantity_of(row, day_type) for day_type, column in QUANTITIES.items()}
            row |= {column: kwh for column, kwh in lowered.items() if kwh is not None}
        row |= {"start_date": start, "end_date": end}
    if contract.rows:
        _mend_curves(trial, contract, must_have_all="bad_curves" in limits)
    return bool(contract.rows)


def _term_beside(trial: Trial, clash: Row, start: date, end: date, premises: int) -> tuple[date, date] | None:
    """The days before or after the agent's own other contract. None if leaving the premises out keeps more.

    Another agent's contract gives no dates."""
    if not clash["other_id"]:
        return None
    of_other = f"contract_id = {literal(clash['other_id'])} and ddv_frontier_id = {literal(clash['ddv_frontier_id'])}"
    other = trial.rows(f"select min(start_date) as start_date from int_contract_filings where {of_other}")[0]
    after, before = clash["other_end_date"] + DAY, other["start_date"] - DAY
    first, last = max((max(start, after), end), (start, min(end, before)), key=lambda term: term[1] - term[0])
    if first > last:
        return (after, after + (end - start)) if premises == 1 else None
    return (first, last) if (last - first + DAY) * premises >= (end - start + DAY) * (premises - 1) else None


def _mend_curves(trial: Trial, contract: Filing, must_have_all: bool) -> None:
    """Each curve that does not add up is scaled. One that is missing is written only where that is a reason."""
    of_contract = f"contract_id = {literal(contract.id)}"
    filed = trial.rows(f"from stg_contract_curves where {of_contract}")
    if not (filed or must_have_all):
        return
    trial.build("int_filing_curves")
    by_key = {(row["ddv_frontier_id"], row["day_type"], row["curve"]): row for row in filed}
    rows = {row["ddv_frontier_id"]: row for row in contract.rows}
    load_id = max(row["_load_id"] for row in (*filed, *contract.rows))
    for lbc in trial.rows(f"""
        from int_filing_curves
        semi join (from int_contract_checks where {of_contract} and backed_on is null)
            using (ddv_frontier_id, calculated_on)
    """):
        name, day_type, consumption = lbc["ddv_frontier_id"], lbc["day_type"], curves.hours_of(lbc)
        if name not in rows or not (quantity := quantity_of(rows[name], day_type)):
            continue
        totals = {"consumption": lbc["registered_lbc_kwh"], "disconnection": quantity}
        for curve, total in totals.items():
            old = by_key.get((name, day_type, curve), {})
            shape = curves.hours_of(old) if old else []
            if sum(shape) == total or not (any(shape) or must_have_all):
                continue
            new = curves.shared(total, shape) if any(shape) else curves.levelled(total, consumption)
            key = {"contract_id": contract.id, "ddv_frontier_id": name, "day_type": day_type, "curve": curve}
            contract.curves = [row for row in contract.curves if not key.items() <= row.items()]
            # It is later than the row that it replaces, whichever file that came in.
            contract.curves.append(old | key | curves.as_columns(new) | {"_load_id": load_id + 1, "_line": 1})


def _mend_backing(trial: Trial, backing: Filing, reasons: list[Row]) -> bool:
    if any(row["reason"] != "above_baseline" or not row["limit_value"] for row in reasons):
        return False
    backing.rows[0]["kwh_day"] = min(row["limit_value"] for row in reasons)
    return True


def _mend_programme(trial: Trial, programme: Filing, reasons: list[Row]) -> bool:
    (row,), found = programme.rows, {reason["reason"]: reason for reason in reasons}
    if "contract_rejected" in found:
        return False
    if term := found.get("outside_term"):
        row["date"] = min(max(row["date"], term["start_date"]), term["end_date"])
        # It would replace the programme that the day has.
        of_day = f"contract_id = {literal(programme.id)} and date = date '{row['date']}'"
        return not trial.rows(f"from int_programmes where {of_day}")
    limit = found["above_contract"]["limit_value"]
    row |= curves.as_columns([kwh.scaleb(-3) for kwh in curves.shared(limit, curves.hours_of(row, "mwh"))], "mwh")
    return bool(limit)


def _mend_offer(trial: Trial, offer: Filing, reasons: list[Row]) -> bool:
    (row,), found = offer.rows, {reason["reason"]: reason for reason in reasons}
    amounts = [name for name in row if name.startswith("mwh_")]
    left_out = {reason["ddv_frontier_id"] for reason in reasons if reason["reason"] in OF_PREMISES}
    row["ddv_frontier_ids"] = " ".join(name for name in row["ddv_frontier_ids"].split() if name not in left_out)
    if small := found.get("below_minimum"):
        least = small["limit_value"].scaleb(-3)
        instead = Decimal(0) if any(row[name] >= least for name in amounts) else least
        row |= {name: instead for name in amounts if 0 < row[name] < least}
    column, period = ("week_start", 7 * DAY) if offer.stage == 1 else ("date", DAY)
    if "not_monday" in found:
        # The nearest Monday. If that one has closed, the next round finds it late.
        row[column] += ((3 - row[column].weekday()) % 7 - 3) * DAY
    elif late := found.get("late"):
        row[column] += ((late["submitted_at"] - late["closes_at"]) // period + 1) * period
    else:
        for lost in (
            reason["date"] for reason in reasons if reason["reason"] in ("outside_programme", "other_programme")
        ):
            row |= dict.fromkeys([f"mwh_{WEEKDAYS[lost.weekday()]}"] if offer.stage == 1 else amounts, Decimal(0))
    return "security" not in found and bool(row["ddv_frontier_ids"]) and any(row[name] for name in amounts)


_MENDERS = {"contract": _mend_contract, "backing": _mend_backing, "programme": _mend_programme, "offer": _mend_offer}


def _changes(old: Filing, new: Filing) -> Iterator[Note]:
    kept = {row.get("ddv_frontier_id"): row for row in new.rows}
    said = set()
    for row in old.rows:
        if (after := kept.get(name := row.get("ddv_frontier_id"))) is None:
            yield Note("change.left_out", {"ddv_frontier_id": name})
            continue
        for day_type in QUANTITIES if "kwh_day" in row else ():
            if (before_kwh := quantity_of(row, day_type)) != (after_kwh := quantity_of(after, day_type)):
                figures = {"before_kwh": before_kwh, "after_kwh": after_kwh}
                yield Note("change.quantity", {"ddv_frontier_id": name, "day_type": day_type, **figures})
        if old.kind == "programme" and curves.hours_of(row, "mwh") != (hours := curves.hours_of(after, "mwh")):
            before_kwh, after_kwh = (
                round(sum(each, Decimal()) * 1000, 3) for each in (curves.hours_of(row, "mwh"), hours)
            )
            yield Note("change.programme", {"before_kwh": before_kwh, "after_kwh": after_kwh})
        for column, value in as_filed(old.extract, row).items():
            is_told = column in said or column.startswith("kwh_") or (old.kind == "programme" and "mwh_" in column)
            if value != after[column] and not is_told:
                said.add(column)
                yield Note("change.column", {"column": column, "before": value, "after": after[column]})
    if rewritten := [row for row in new.curves if row not in old.curves]:
        yield Note("change.curves", {"count": len(rewritten)})
