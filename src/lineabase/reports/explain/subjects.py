"""What an id names, and whether the marts cover the day."""

from lineabase.reports.explain._outlook import IDS_AHEAD, horizon
from lineabase.reports.explain.enquiry import Enquiry
from lineabase.reports.output import printable
from lineabase.workspace.errors import UsageError
from lineabase.workspace.sql import literal

KINDS = {
    "frontier": ("dim_frontiers", "frontier_id"),
    "ddv_frontier": ("dim_ddv_frontiers", "ddv_frontier_id"),
    "contract": ("fct_contracts", "contract_id"),
    "offer": ("fct_rd_offers", "offer_id"),
    "ddv_2010_contract": ("fct_ddv_2010_days", "contract_id"),
    "rd_2015_offer": ("fct_rd_2015_days", "offer_id"),
    "user": ("fct_apagar_paga_bills", "user_id"),
}
NEAR_ENOUGH = 0.8


def find_kind(enquiry: Enquiry, subject_id: str, wanted: str | None) -> str:
    known = " union all ".join(
        f"select '{kind}' as kind, {column} as id from {mart}"
        for kind, (mart, column) in KINDS.items()
        if mart in enquiry.marts
    )
    for kind, sources in IDS_AHEAD.items() if horizon(enquiry) else ():
        known += "".join(f" union all select '{kind}', {ids}" for ids in sources)
    found = {row["kind"] for row in enquiry.rows(f"from ({known}) where id = {literal(subject_id)}")}
    kinds = [kind for kind in KINDS if kind in found]
    if not kinds:
        raise UsageError(_unknown(enquiry, subject_id, known))
    if wanted in kinds or (wanted is None and len(kinds) == 1):
        return wanted or kinds[0]
    names = " and ".join(enquiry.wording.code("a_kind", kind) for kind in kinds)
    raise UsageError(f"{subject_id!r} names {names}; add " + " or ".join(f"--kind {kind}" for kind in kinds))


def _unknown(enquiry: Enquiry, subject_id: str, known: str) -> str:
    typed = f"lower({literal(subject_id.strip())})"
    near = enquiry.rows(f"""
        select distinct kind, id, jaro_winkler_similarity(lower(id), {typed}) as likeness from ({known})
        where likeness >= {NEAR_ENOUGH} or (length({typed}) > 0 and contains(lower(id), {typed}))
        order by likeness desc, id, kind limit 3
    """)
    message = (
        f"no frontier, contract or offer settled through {enquiry.publication['through']} has the id {subject_id!r}"
    )
    if not near:
        return f"{message}; `lineabase query` lists them in " + ", ".join(
            mart for mart, _ in KINDS.values() if mart in enquiry.marts
        )
    return f"{message}; the nearest are " + ", ".join(f"{printable(row['id'])} ({row['kind']})" for row in near)


def _is_ahead(enquiry: Enquiry, subject_id: str, kind: str) -> bool:
    """Whether the day is in the outlook, or the subject is only there."""
    if kind not in IDS_AHEAD or not (last_day := horizon(enquiry)) or not enquiry.calendar or enquiry.day > last_day:
        return False
    mart, column = KINDS[kind]
    is_settled = enquiry.row(f"select 1 from {mart} where {column} = {literal(subject_id)} limit 1")
    return enquiry.day > enquiry.publication["through"] or not is_settled


def check_day(enquiry: Enquiry, needs_readings: bool) -> None:
    first_day, through = enquiry.publication["first_day"], enquiry.publication["through"]
    if enquiry.day > through:
        last_day = horizon(enquiry)
        ahead = f", and the outlook of premises, contracts and offers on {last_day}" if last_day else ""
        remedy = "Load its readings and call `lineabase run`"
        raise UsageError(f"{enquiry.day} is not settled: the marts end on {through}{ahead}. {remedy}")
    if not enquiry.calendar or (needs_readings and first_day and enquiry.day < first_day):
        raise UsageError(f"{enquiry.day} is before the marts, which cover {first_day or 'the days'} to {through}")
