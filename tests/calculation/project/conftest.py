import shutil
from dataclasses import dataclass

import pytest
from support import settle

from lineabase.workspace import Workspace

OWN_FILES = {
    "models/rpt_use_by_zone.sql": """
        {{ config(post_hook="update {{ this }} set note = 'hooked'") }}
        select zones.zone, {{ twice("sum(readings.kwh)") }} as kwh, cast(null as varchar) as note
        from {{ ref("fct_readings") }} as readings
        inner join {{ ref("zones") }} as zones using (frontier_id)
        where readings.date = {{ through() }}
        group by 1
    """,
    "models/limits/rpt_limits.sql": """
        {{ config(materialized="view", tags=["readings"]) }}
        select current_setting('memory_limit') as memory, current_setting('temp_directory') != '' as spills,
            case when max(kwh) = 9 * 2400 then error('nine times the usual') end as fault
        from {{ ref("fct_readings") }} semi join {{ ref("stg_frontiers") }} using (frontier_id)
    """,
    "models/own.yml": """
models:
  - name: rpt_use_by_zone
    description: Twice the last day's use.
    config: {contract: {enforced: true}}
    columns:
      - {name: zone, data_type: varchar, description: A zone of ours., data_tests: [unique]}
      - {name: kwh, data_type: "decimal(18, 3)"}
      - name: note
        data_type: varchar
        data_tests: [{accepted_values: {name: no_note, arguments: {values: [none]}, config: {severity: warn}}}]
  - name: rpt_limits
    columns: [{name: since_removed, description: The model has no such column.}]
""",
    "macros/twice.sql": "{% macro twice(value) %}cast(2 * {{ value }} as decimal(18, 3)){% endmacro %}",
    "seeds/zones.csv": "frontier_id,zone\nF01,north\nF02,north\nF03,south\n",
    "tests/use_is_modest.sql": "select * from {{ ref('rpt_use_by_zone') }} where kwh > 10000",
}


@dataclass
class Extended:
    workspace: Workspace
    output: str


@pytest.fixture(scope="session")
def write_files():
    def write(root, files):
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text, encoding="utf-8")

    return write


@pytest.fixture(scope="session")
def extended(settled_original, tmp_path_factory, write_files):
    """The small market after a run with no new file but models of its own, by a caller who has dbt's tests off."""
    root = shutil.copytree(settled_original.root, tmp_path_factory.mktemp("own") / "año [2026]")
    write_files(root, OWN_FILES)
    with (root / "lineabase.toml").open("a", encoding="utf-8") as settings:
        settings.write('[engine]\nmemory_limit = "1.5GB"\n')
    with pytest.MonkeyPatch.context() as caller:
        caller.setenv("DBT_EXCLUDE_RESOURCE_TYPES", "test")
        caller.setenv("DBT_ENGINE_EXCLUDE_RESOURCE_TYPES", "test")
        caller.setenv("DBT_EMPTY", "true")
        output = settle(Workspace.open(root)).out
    return Extended(Workspace.open(root), output)
