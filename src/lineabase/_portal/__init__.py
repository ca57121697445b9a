"""An agent's private site: static pages in Spanish, drawn from what the agent may read. See docs/visibility.md."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from lineabase._portal import accounts, contracts, customers, home, premises
from lineabase._portal.documents import write_statements
from lineabase._portal.folder import folder_of, replacing
from lineabase._portal.reader import Reader
from lineabase._portal.site import Site
from lineabase._portal.words import catalogue
from lineabase.workspace import Workspace, marts
from lineabase.workspace.text import printable


@dataclass(frozen=True)
class Portal:
    agent_id: str
    index: Path
    through: date
    all_rows: bool
    premises: int
    contracts: int
    customers: int
    pages: int

    def described(self, language: str) -> str:
        words = catalogue()[language]
        lines = [words["built"], *([words["all_rows"]] if self.all_rows else []), words["open"]]
        return "\n".join(printable(line.format_map(vars(self))) for line in lines)


def build_portal(workspace: Workspace, agent_id: str, all_rows: bool = False) -> Portal:
    """Replaces `portals/ID/`. It reads one publication, and neither waits for a run nor holds one up."""
    with marts.connect(workspace) as con:
        reader = Reader(con, agent_id, all_rows, workspace.settings.privacy.open_sample_days)
        folder = folder_of(workspace, agent_id)
        ids = {
            "ddv_frontier_id": premises.ids_of(reader),
            "contract_id": contracts.ids_of(reader),
            "customer_id": customers.ids_of(reader),
        }
        with replacing(folder) as new:
            site = Site(new, reader, dict(ids), workspace.is_simulated)
            documents = write_statements(site, reader)
            home.write(site, reader)
            premises.write(site, reader)
            contracts.write(site, reader, documents)
            customers.write(site, reader, documents)
            accounts.write_statement(site, reader)
            accounts.write_differences(site, reader)
    return Portal(
        agent_id,
        folder / "index.html",
        reader.through,
        all_rows,
        premises=len(ids["ddv_frontier_id"]),
        contracts=len(ids["contract_id"]),
        customers=len(ids["customer_id"]),
        pages=site.pages,
    )
