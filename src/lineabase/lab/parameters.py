"""The dated thresholds with which the marts were settled, and the procedure of the LBC."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

import duckdb

from lineabase.workspace.parameters import dated_values
from lineabase.workspace.settings import Baseline

# The table [baseline] of lineabase.toml.
Procedure = Baseline


@dataclass(frozen=True)
class Parameters:
    """Each parameter's (valid_from, value), earliest first. The earliest also covers the days before it."""

    dated: Mapping[str, Sequence[tuple[date, Decimal]]]
    procedure: Procedure = field(default_factory=Procedure)

    @classmethod
    def legal(cls) -> "Parameters":
        return cls(
            {
                name: [(date.fromisoformat(since), Decimal(millionths) / 10**6) for since, millionths in dated]
                for name, dated in dated_values([]).items()
            }
        )

    @classmethod
    def read(cls, con: duckdb.DuckDBPyConnection) -> "Parameters":
        """A parameter that is newer than the publication has its legal value."""
        dated = "select name, list((valid_from, value) order by valid_from) from dim_parameters group by name"
        return cls({**cls.legal().dated, **dict(con.execute(dated).fetchall())})

    def on(self, day: date, name: str) -> Decimal:
        values = self.dated[name]
        return next((value for since, value in reversed(values) if since <= day), values[0][1])

    def days(self, day: date, name: str) -> int:
        return int(self.on(day, name))
