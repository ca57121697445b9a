import json
import shutil

import pytest
from support import lineabase

pytestmark = pytest.mark.slow


def test_docs_writes_one_page_with_descriptions_types_and_exposures(demo, tmp_path):
    root = shutil.copytree(demo.root, tmp_path / "demo", ignore=shutil.ignore_patterns("*manifest.json"))
    done = lineabase("docs", "-w", root, "--no-serve")
    assert done.code == 0, done.out + done.err

    page = (root / "dbt_docs" / "index.html").read_text(encoding="utf-8")
    assert "model.lineabase.fct_baselines" in page
    assert "exposure.lineabase.public_site" in page
    assert "The baseline's day type" in page
    assert '"send_anonymous_usage_stats": true' not in page
    catalog = json.loads((root / "store" / "dbt" / "target" / "catalog.json").read_bytes())
    assert catalog["nodes"]["model.lineabase.fct_baselines"]["columns"]["lbc_kwh"]["type"] == "DECIMAL(18,3)"
