"""The tables that a build keeps for the next one, which reads each as a source and computes only what it lacks."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lineabase.workspace import Workspace

# Stands for the type of the engine's own hash.
DIGEST = "digest"
KWH = "decimal(18, 3)"
CALCULATION = {"ddv_frontier_id": "varchar", "calculated_on": "date"}


@dataclass(frozen=True)
class Carried:
    model: str
    source: str
    suffix: str
    columns: Mapping[str, str]

    def path(self, workspace: Workspace, build_id: str) -> Path:
        return workspace.store / "inputs" / f"{build_id}{self.suffix}.parquet"

    def columns_on(self, target: str) -> dict[str, str]:
        """For the empty source of a build that starts from nothing."""
        digest_type = "bigint" if target == "spark" else "ubigint"
        return {name: digest_type if kind == DIGEST else kind for name, kind in self.columns.items()}


CARRIED = (
    Carried(
        "int_rebuild_inputs",
        "published_inputs",
        "",
        {"key_name": "varchar", "id": "varchar", "from_date": "date", "digest": DIGEST},
    ),
    Carried(
        "int_line_rejections",
        "published_rejections",
        ".rejections",
        {"load_id": "bigint", "line_number": "bigint", "frontier_id": "varchar", "reason": "varchar"},
    ),
    Carried("int_sample_scope", "published_sample_scope", ".sample_scope", {**CALCULATION, "events_digest": DIGEST}),
    Carried(
        "fct_baseline_samples",
        "published_samples",
        ".samples",
        {
            **CALCULATION,
            "date": "date",
            "day_type": "varchar",
            "measured_kwh": KWH,
            "is_event": "boolean",
            "treatment": "varchar",
            "used_kwh": KWH,
            "first_donor_date": "date",
            "last_donor_date": "date",
        },
    ),
    Carried(
        "int_sample_shapes",
        "published_sample_shapes",
        ".sample_shapes",
        {**CALCULATION, "day_type": "varchar", **{f"kwh_{hour:02d}": KWH for hour in range(1, 25)}},
    ),
)
