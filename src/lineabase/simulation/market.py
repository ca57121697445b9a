"""Simulates a whole market and delivers its extracts to an inbox."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from lineabase.simulation._aggregator import write_aggregator
from lineabase.simulation._asic import stated_premises, write_official_figures
from lineabase.simulation.contracts import ContractDesk
from lineabase.simulation.files import HEADERS, ExtractFolder
from lineabase.simulation.generators import write_generators
from lineabase.simulation.loads import Diary
from lineabase.simulation.offers import write_offers
from lineabase.simulation.population import Role, populate
from lineabase.simulation.register import write_register
from lineabase.simulation.reports import write_reports
from lineabase.simulation.spec import DEMO, MarketSpec
from lineabase.simulation.stories import play
from lineabase.workspace.errors import UsageError


@dataclass(frozen=True)
class SimulatedMarket:
    """The files written, and where to look once they are settled. The stories need the whole history."""

    first_day: date
    through: date
    frontiers: int
    ddv_frontiers: int
    files: tuple[Path, ...]
    # A contract that was activated and met, with its premises and one of that premises' meters.
    verified_contract_id: str
    verified_ddv_frontier_id: str
    verified_frontier_id: str
    verified_on: date
    banned_ddv_frontier_id: str
    banned_from: date
    # Its baseline is zero on `zeroed_on`, and whole again from `recovered_on`.
    recovering_ddv_frontier_id: str
    zeroed_on: date
    recovered_on: date
    near_ban_ddv_frontier_id: str
    test_due_ddv_frontier_id: str
    # The premises whose short day costs a generator its reliability charge.
    deducted_ddv_frontier_id: str
    deducted_from: date
    # None where the history misses the RD programme.
    accepted_offer_id: str | None
    accepted_offer_on: date | None


def simulate(inbox: Path, market: MarketSpec = DEMO) -> SimulatedMarket:
    """Writes the market's extracts into `inbox`. They appear only once all are whole, and replace nothing."""
    inbox.mkdir(parents=True, exist_ok=True)
    if taken := sorted(file.name for file in inbox.glob("*.csv") if file.name.startswith(tuple(HEADERS))):
        raise UsageError(f"{inbox} already holds {taken[0]}; simulate into an empty inbox.")
    population, diary = populate(market), Diary()
    with TemporaryDirectory(prefix=".simulating-", dir=inbox.resolve().parent) as staging:
        with ExtractFolder(Path(staging)) as folder:
            write_register(folder, market, population)
            desk = ContractDesk(folder, market, diary)
            stories = play(desk, population.premises)
            write_generators(folder, market, stories.outage)
            offer = write_offers(folder, market, population, diary)
            sites = stated_premises(market, population)
            measured = write_reports(folder, market, population, diary, [site.frontiers[0] for site in sites])
            if sites:
                write_official_figures(desk, sites, measured)
            if market.aggregator:
                write_aggregator(desk, population)
        files = tuple(file.rename(inbox / file.name) for file in sorted(Path(staging).iterdir()))
    ids = {role: population.premises[role].id for role in Role}
    return SimulatedMarket(
        first_day=market.first_written_day,
        through=market.through,
        frontiers=market.frontiers,
        ddv_frontiers=len(population.premises),
        files=files,
        verified_contract_id=stories.verified_contract.id,
        verified_ddv_frontier_id=ids[Role.RELIABLE],
        verified_frontier_id=population.frontier_ids[population.premises[Role.RELIABLE].frontiers[0]],
        verified_on=stories.verified_on,
        banned_ddv_frontier_id=ids[Role.BANNED],
        banned_from=stories.banned_from,
        recovering_ddv_frontier_id=ids[Role.RECOVERING],
        zeroed_on=stories.zeroed_on,
        recovered_on=stories.recovered_on,
        near_ban_ddv_frontier_id=ids[Role.NEAR_BAN],
        test_due_ddv_frontier_id=ids[Role.NEWCOMER],
        deducted_ddv_frontier_id=ids[Role.DEDUCTED],
        deducted_from=stories.outage[1],
        accepted_offer_id=offer.id if offer else None,
        accepted_offer_on=offer.day if offer else None,
    )
