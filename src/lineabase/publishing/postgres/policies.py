"""What an agent may read of each mart, as `publishing._visibility.marts` states it, in PostgreSQL's SQL.

A mart with no policy is closed to agents. `{name}` stands for that relation's name in the schema.
"""

from dataclasses import dataclass

from lineabase.publishing._visibility.marts import VISIBILITY
from lineabase.publishing._visibility.rules import Closed, Open
from lineabase.publishing.postgres import _dialect

CALLER, OWN_DAYS = _dialect.CALLER, _dialect.OWN_DAYS
IS_AGENT = "(select is_agent from {_caller})"
# Under the default settings.
HELPERS = _dialect.helpers(open_sample_days=False)


@dataclass(frozen=True)
class Policy:
    rows: str
    withheld: tuple[str, ...] = ()


POLICIES = {
    mart: Policy(stated.rows.sql(_dialect.PostgreSQL()), stated.withheld)
    for mart, stated in VISIBILITY.items()
    if isinstance(stated, Open)
}
CLOSED = {mart: stated.reason for mart, stated in VISIBILITY.items() if isinstance(stated, Closed)}
