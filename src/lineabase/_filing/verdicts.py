"""What the models make of each filing, and its reasons in sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import timedelta

from lineabase._filing.filings import Filing, Row
from lineabase._filing.trial import VERDICTS, Trial, among
from lineabase._filing.words import Note, catalogue

# RD art. 8: no answer may depend on an offer's price.
OF_PRICES = "('above_reserve', 'out_of_merit')"
PASSES = {"contract": "admitted", "backing": "admitted", "programme": "in_order", "offer": "valid"}
# These reject single days of an offer. The others reject it whole.
OF_DAYS = ("outside_programme", "other_programme")


@dataclass
class Verdict:
    filing: Filing
    # Its rows of fct_rejection_reasons, first reason first.
    reasons: list[Row]
    # Whether the contract that it names, or whose curves it is, is loaded or given.
    has_contract: bool = True
    is_provisional: bool = False
    has_valid_predecessor: bool = False
    warnings: list[Note] = field(default_factory=list)

    @property
    def passes(self) -> bool:
        return self.has_contract and not self.reasons

    @property
    def status(self) -> str:
        if self.reasons:
            return "void" if self.filing.kind == "programme" else "rejected"
        return PASSES[self.filing.kind] if self.has_contract else "no_contract"

    def grounds(self) -> Iterator[Note]:
        """An offer's reason is said once, with its days."""
        alike: dict[tuple[object, ...], list[Row]] = {}
        for row in self.reasons:
            place = None if row["reason"] in OF_DAYS else (row["ddv_frontier_id"], row["day_type"], row["detail"])
            alike.setdefault((row["reason"], place), []).append(row)
        return map(_ground, alike.values())


def judge(trial: Trial, filings: Sequence[Filing]) -> list[Verdict]:
    trial.file(filings)
    trial.build(*VERDICTS)
    # Of an offer sent again and not valid, the models judge the earlier version, which stands.
    repeated = trial.rows("select stage, offer_id from int_rd_offers where is_outlook and has_invalid_repeat")
    alone = [filing for filing in filings if {"stage": filing.stage, "offer_id": filing.id} in repeated]
    if alone:
        trial.file(filings, alone)
        trial.build(*VERDICTS)
    ids = among({filing.id for filing in filings})
    reasons = trial.rows(f"""
        from fct_rejection_reasons where id in {ids} and reason not in {OF_PRICES}
        order by reason_order, date, ddv_frontier_id, list_position(['laboral', 'sabado', 'domingo'], day_type), detail
    """)
    found = trial.rows(f"from int_contract_admissions where backed_on is null and contract_id in {ids}")
    is_provisional = {row["contract_id"]: row["is_provisional"] for row in found}
    return [
        Verdict(
            filing,
            _without_rivals_figures([row for row in reasons if filing.is_subject_of(row)]),
            has_contract=filing.kind == "offer" or filing.id in is_provisional,
            is_provisional=filing.kind != "offer" and is_provisional.get(filing.id, False),
            has_valid_predecessor=filing in alone,
        )
        for filing in filings
    ]


def _without_rivals_figures(reasons: list[Row]) -> list[Row]:
    """Naming another agent's premises in a filing is no way to learn its LBC."""
    foreign = {row["ddv_frontier_id"] for row in reasons if row["reason"] == "wrong_agent"}
    return [{**row, "limit_value": None} if row["ddv_frontier_id"] in foreign else row for row in reasons]


def _ground(rows: list[Row]) -> Note:
    row = rows[0]
    figure, limit, unit = row["figure_value"], row["limit_value"], row["unit"] or "kwh"
    facts = {
        **row,
        f"figure_{unit}": figure,
        f"limit_{unit}": limit,
        "dates": ", ".join(dict.fromkeys(str(each["date"]) for each in rows)),
    }
    if row["reason"] == "registered_late":
        facts["last_filing_day"] = row["start_date"] - timedelta(days=int(limit))
    # The most particular sentence that there is for it.
    variants = (
        row["other_id"] and "own",
        figure is not None and limit is None and "withheld",
        row["detail"] and figure is None and "missing",
        row["kind"],
    )
    names = [f"{row['reason']}_{variant}" for variant in variants if variant]
    name = next((name for name in (*names, row["reason"]) if name in catalogue()["reason"]), "other")
    return Note(f"reason.{name}", facts)
