import pytest
from support import altered_marts, query

from benchmarks import same_marts


@pytest.mark.slow
def test_a_changed_row_counts_on_both_sides_and_a_repeated_one_once(demo, tmp_path, monkeypatch):
    monkeypatch.setattr(same_marts, "SLICE_FRONTIERS", 25)
    changes = """
        update fct_baselines set lbc_kwh = lbc_kwh + 0.001 where rowid = 0;
        insert into dim_agents from dim_agents limit 1;
        update fct_format_faults set load_id = load_id + 1
    """
    marts = same_marts.compare(demo.root, altered_marts(demo, tmp_path, changes).root)
    differing = {name: mart["different"] for name, mart in marts.items() if mart["different"]}
    # A view over the agents repeats that agent's rows too.
    differing.pop("fct_meter_notices", None)
    assert differing == {"fct_baselines": 2, "dim_agents": 1}
    assert query(demo, "select count(*) from fct_readings") == [(marts["fct_readings"]["rows"],)]
