"""Picks premises and quantities for a contract, and has `draft` write the filing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import numpy as np

from lineabase._filing.draft import Terms, draft
from lineabase._filing.lbc import filing_baselines
from lineabase._filing.terms import Number, number
from lineabase._selling.candidates import Candidate, Term, admissible, read_sites
from lineabase._selling.meters import as_kwh, calendar, check_fractions
from lineabase._selling.portfolio_result import QUANTITIES, Portfolio, Row
from lineabase._selling.words import Sentence, some
from lineabase.intake.extracts.model import DAY_KWH
from lineabase.lab._pool import Pool, Promise, promises
from lineabase.lab._sites import Sites
from lineabase.lab.history import DAY_TYPES, LABORAL, _tables
from lineabase.lab.parameters import Parameters
from lineabase.workspace import Workspace, durable, marts
from lineabase.workspace.errors import LineabaseError, UsageError

CHARTED = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98)
PAGE = "portfolio.html"


def portfolio(
    workspace: Workspace,
    terms: Terms,
    target: Number | None,
    confidence: float,
    shed_share: float,
    agent: str | None,
) -> Portfolio:
    check_fractions(confidence, shed_share)
    if (target_kwh := None if target is None else number(target, DAY_KWH, "the target")) == 0:
        raise UsageError("the target is 0 kWh; give one above 0, or none for the most that can be sold")
    with marts.connect(workspace) as con:
        if "rpt_outlook_members" not in _tables(con):
            raise LineabaseError(
                "these marts were published by an earlier release and have no outlook for the days ahead; call "
                "`lineabase run` again"
            )
        ((through,),) = con.execute("select through from dim_publication").fetchall()
        parameters = Parameters.read(con)
        term = _term(terms, through, parameters)
        filings = filing_baselines(workspace, term.filed_on, term=(term.start, term.end))
        agents = sorted({each.agent_id for each in filings})
        if not agents:
            raise LineabaseError(f"no premises is registered on {term.filed_on}; load `ddv_frontiers`, then run")
        if agent is not None and agent not in agents:
            raise UsageError(f"{agent!r} has no premises on {term.filed_on}; the agents with some are {some(agents)}")
        agents = agents if agent is None else [agent]
        listed, left_out = admissible(con, [each for each in filings if each.agent_id in agents], term)
        term_days = np.bincount(calendar(con, term.start, (term.end - term.start).days + 1), minlength=len(DAY_TYPES))
        found = Portfolio(
            agent_id=agents[0] if len(agents) == 1 else None,
            filed_on=term.filed_on,
            start_date=term.start,
            end_date=term.end,
            confidence=confidence,
            target_kwh=target_kwh,
            day_types=[_day_type(name, int(days)) for name, days in zip(DAY_TYPES, term_days, strict=True)],
            left_out=left_out,
            notes=list(_term_notes(term, through, agents, parameters)),
            is_simulated=workspace.is_simulated,
        )
        if not listed:
            return found
        candidates, sites = read_sites(con, listed, term, terms, shed_share, parameters)
    return _sized(found, candidates, sites, workspace, parameters, shed_share)


def check_parties(terms: Terms) -> None:
    if not (terms.generator and terms.plant):
        raise UsageError("a filing names its generator and its plant; give --generator and --plant")


def write_filing(workspace: Workspace, found: Portfolio, terms: Terms, to: Path, lang: str) -> Portfolio:
    """The contract, and beside it the page that says how it was sized."""
    if found.agent_id is None:
        raise UsageError("no filing was written: a contract belongs to one agent, so give --agent")
    if not found.frontiers:
        raise LineabaseError("no filing was written, since nothing can be sold")
    if found.target_reached is False:
        raise LineabaseError("no filing was written, since the target cannot be reached; lower it, or the confidence")
    quantities = {row["ddv_frontier_id"]: [row[name] for name in QUANTITIES] for row in found.frontiers}
    written = draft(workspace, quantities, replace(terms, on=found.filed_on), to, found.disconnection, lang)
    found = replace(found, draft=written, files=[*found.files, *written.files, to / PAGE])
    durable.write_text(to / PAGE, found.page(lang))
    return found


def _term(terms: Terms, through: date, parameters: Parameters) -> Term:
    """A start that is already settled asks what could have been sold then, with the least notice."""
    notice = timedelta(parameters.days(terms.start, "contract_notice_days"))
    filed_on = terms.on or (through + timedelta(1) if terms.start > through else terms.start - notice)
    longest = parameters.days(filed_on, "contract_max_days")
    if not 1 <= (days := longest if terms.days is None else terms.days) <= longest:
        raise UsageError(f"a contract lasts from 1 to {longest} days (DDV art. 9), not {days}")
    if not filed_on <= terms.start <= filed_on + timedelta(366):
        raise UsageError(f"a contract filed on {filed_on} cannot start on {terms.start}; start within the next year")
    return Term(filed_on, terms.start, terms.start + timedelta(days - 1))


def _term_notes(term: Term, through: date, agents: Sequence[str], parameters: Parameters) -> Iterator[Sentence]:
    if len(agents) > 1:
        yield Sentence("note.several_agents", {"agents": some(agents)})
    if term.start < (earliest := term.filed_on + timedelta(parameters.days(term.filed_on, "contract_notice_days"))):
        yield Sentence("note.late", {"filed_on": term.filed_on, "earliest": earliest})
    if term.filed_on <= through:
        yield Sentence("note.past", {"filed_on": term.filed_on})
    if term.end > (horizon := through + timedelta(parameters.days(through, "outlook_days"))):
        yield Sentence("note.beyond_outlook", {"horizon": horizon})


def _day_type(name: str, term_days: int) -> Row:
    nothing = dict.fromkeys(("kwh", "most_kwh", "single_offers_kwh"), as_kwh(0))
    return {"day_type": name, "term_days": term_days, "frontiers": 0, **nothing, "met_probability": None}


def _sized(
    found: Portfolio,
    candidates: list[Candidate],
    sites: Sites,
    workspace: Workspace,
    parameters: Parameters,
    shed_share: float,
) -> Portfolio:
    settings, confidence = workspace.settings.portfolio, found.confidence
    near_ban = parameters.days(found.filed_on, "ban_failed_tests") - 1
    usual_cap = settings.max_test_failure
    strict_cap = min(settings.max_test_failure_near_ban, usual_cap)
    caps = np.array([float(strict_cap if each.failures >= near_ban else usual_cap) for each in candidates])
    test_hours = parameters.days(found.filed_on, "test_max_hours")
    pools = [Pool(sites, day_type, caps, test_hours) for day_type in range(len(DAY_TYPES))]
    target = None if found.target_kwh is None else int(found.target_kwh * 1000)
    promised = promises(pools, confidence, target)

    def limits(day_type: int, confidence: float) -> Row:
        most = pools[day_type].most(pools[day_type].usable(confidence), confidence)
        alone = np.nansum(pools[day_type].single_offers(confidence))
        return {"most_kwh": as_kwh(most), "single_offers_kwh": as_kwh(alone)}

    day_types = [
        row
        | limits(day_type, confidence)
        | {"frontiers": int((promise.wh > 0).sum()), "kwh": as_kwh(promise.wh.sum())}
        | {"met_probability": _rounded(promise.met_probability)}
        for day_type, (row, promise) in enumerate(zip(found.day_types, promised, strict=True))
    ]
    reasons = [pool.reasons(confidence) for pool in pools]
    alone = pools[LABORAL].single_offers(confidence)
    frontiers, left_out, disconnection = [], dict(found.left_out), {}
    for site, candidate in enumerate(candidates):
        premises = candidate.filing.ddv_frontier_id
        if not any(promise.wh[site] for promise in promised):
            reason = str(reasons[LABORAL][site]) or ("not_needed" if promised[LABORAL].wh.any() else "too_variable")
            left_out[premises] = "near_ban" if reason == "test_risk" and candidate.failures >= near_ban else reason
            continue
        zero_reasons = {name: str(why[site]) for name, why in zip(DAY_TYPES, reasons, strict=True) if why[site]}
        single_offer = None if np.isnan(alone[site]) else as_kwh(alone[site])
        frontiers.append(
            _frontier(site, candidate, promised, pools[LABORAL])
            | {"single_offer_kwh": single_offer, "test_failure_cap": float(caps[site]), "zero_reasons": zero_reasons}
        )
        curves = zip(DAY_TYPES, promised, strict=True)
        disconnection[premises] = {name: each.curves[site].tolist() for name, each in curves if each.wh[site]}
    chosen = [each for each in candidates if each.filing.ddv_frontier_id in disconnection]
    usable = pools[LABORAL].usable(confidence)
    return replace(
        found,
        day_types=day_types,
        frontiers=frontiers,
        left_out=dict(sorted(left_out.items())),
        curve=[{"confidence": each, **limits(LABORAL, each)} for each in sorted({*CHARTED, confidence})],
        target_probability=None if target is None else _rounded(pools[LABORAL].probability(usable, target)),
        notes=[*found.notes, *_site_notes(chosen, frontiers, shed_share)],
        disconnection=disconnection,
    )


def _frontier(site: int, candidate: Candidate, promised: Sequence[Promise], working_days: Pool) -> Row:
    """A working day's figures, where the name gives no other day type."""
    # A premises that is listed for days off alone has its tests on those.
    tested = next(promise for promise in promised if promise.wh[site])
    return {
        "ddv_frontier_id": candidate.filing.ddv_frontier_id,
        "agent_id": candidate.filing.agent_id,
        "lbc_kwh": candidate.lbc_kwh["laboral"],
        **{name: as_kwh(promise.wh[site]) for name, promise in zip(QUANTITIES, promised, strict=True)},
        "test_failure_probability": _rounded(tested.activation_failure[site]),
        "scheduled_test_failure_probability": _rounded(tested.scheduled_failure[site]),
        "failed_tests": candidate.failures,
        "shed_source": candidate.shedding.source,
        "past_events": candidate.shedding.events,
        "shed_kwh": as_kwh(working_days.usual_shed[site].sum()),
        "replayed_days": int(working_days.days[site]),
        **{f"lbc_{name}_kwh": candidate.lbc_kwh[name] for name in DAY_TYPES[1:]},
        "lbc_calculated_on": candidate.filing.calculated_on,
        "is_lbc_provisional": candidate.filing.is_provisional,
    }


def _site_notes(chosen: Sequence[Candidate], frontiers: Sequence[Row], shed_share: float) -> Iterator[Sentence]:
    filings = [each.filing for each in chosen]
    at_risk = [row for row in frontiers if row["scheduled_test_failure_probability"] > row["test_failure_cap"]]
    notes = {
        "assumed": [row["ddv_frontier_id"] for row in frontiers if row["shed_source"] == "shed_share"],
        "unstated": [meter for each in chosen for meter in each.unstated_meters],
        "recalculated": [each.ddv_frontier_id for each in filings if each.calculated_on == each.filed_on],
        "provisional": [row["ddv_frontier_id"] for row in frontiers if row["is_lbc_provisional"]],
        "falling": [each.filing.ddv_frontier_id for each in chosen if each.lbc_kwh != each.filing.lbc_kwh],
        "scheduled_test": [row["ddv_frontier_id"] for row in at_risk],
    }
    for key, ids in notes.items():
        if ids:
            yield Sentence(f"note.{key}", {"ids": some(ids), "share": Decimal(str(shed_share))})


def _rounded(probability: float | None) -> float | None:
    return None if probability is None else round(float(probability), 4)
