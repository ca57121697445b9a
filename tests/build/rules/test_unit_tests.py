"""The dbt unit tests beside the models. They take their inputs' types from the demo's build."""

import json
import shutil

import pytest
import yaml
from support import REPOSITORY, lineabase

pytestmark = pytest.mark.slow


def test_every_dbt_unit_test_runs_and_passes(demo, tmp_path):
    # The demo builds none of the earlier programmes; tests/build/earlier runs theirs.
    files = [path for path in (REPOSITORY / "dbt_project").rglob("_*_unit_tests.yml") if path.parent.name != "earlier"]
    written = [test["name"] for path in files for test in yaml.safe_load(path.read_bytes())["unit_tests"]]
    root = shutil.copytree(demo.root, tmp_path / "demo", symlinks=True)

    done = lineabase("dbt", "-w", root, "test", "--select", "test_type:unit")

    results = json.loads((root / "store" / "dbt" / "target" / "run_results.json").read_bytes())["results"]
    assert [f"{result['unique_id']}: {result['message']}" for result in results if result["status"] != "pass"] == []
    assert done.code == 0
    assert written
    assert set(written) <= {result["unique_id"].rsplit(".", 1)[-1] for result in results}
