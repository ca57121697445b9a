"""The command as life uses it: odd ids, a second build, a fault, and a wrong call."""

import json
import re
from pathlib import PurePosixPath

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from portals import download, files_of, text_of
from support import altered_marts, new_workspace, query
from support import lineabase as command

import lineabase
from lineabase._portal.folder import replacing
from lineabase.reports.pages._file_names import file_name, file_names

AGENT, CUSTOMER, NAME = "../site/O'Brien", "=1+1/..\\<i>", '=<script>alert("{x}")</script>\r$agent'


def renaming(workspace, columns, old, new):
    sql = f"""select table_name, column_name from duckdb_columns() semi join duckdb_tables() using (table_name)
        where column_name in {columns}"""
    quoted = new.replace("'", "''")
    return "".join(
        f"update {mart} set {name} = '{quoted}' where {name} = '{old}';" for mart, name in query(workspace, sql)
    )


def test_odd_ids_and_names_stay_text_and_a_second_build_leaves_no_stale_page(demo, tmp_path):
    sql = renaming(demo, ["agent_id", "contract_agent_id", "payee_id"], "SIM03C", AGENT)
    sql += renaming(demo, ["customer_id"], "CLI-01", CUSTOMER)
    sql += "".join(
        f"update {mart} set name = '{NAME}';" for mart in ("dim_agents", "dim_customers", "dim_ddv_frontiers")
    )
    root = altered_marts(demo, tmp_path / "market", sql).root
    stale = root / "portals" / file_name(AGENT) / "predios" / "gone" / "index.html"
    stale.parent.mkdir(parents=True)
    stale.touch()
    before = set(files_of(tmp_path))

    done = command("portal", "-w", root, "--agent", AGENT, "--format", "json")
    built = json.loads(done.out)
    folder = stale.parents[2]
    assert (built["agent_id"], built["index"], built["customers"]) == (AGENT, str(folder / "index.html"), 3)
    assert built["pages"] == len(list(folder.rglob("*.html"))) and not stale.parent.exists()
    added = set(files_of(tmp_path)) - before - {"market/portals/.lock"}
    assert all(path.startswith(f"market/portals/{folder.name}/") for path in added)
    assert not any(
        b"<script" in content or b"<i>=" in content
        for name, content in files_of(folder).items()
        if name.endswith("html")
    )
    assert CUSTOMER in text_of(folder / "clientes" / file_name(CUSTOMER) / "index.html")
    assert (f"'{CUSTOMER}", f"'{NAME}") in [
        (row["cliente"], row["nombre"]) for row in download(folder / "clientes.csv")
    ]


def test_an_unknown_amount_is_never_shown_as_zero_and_the_owners_view_says_so(settled):
    sql = """insert into fct_statement_lines by name
        select date_trunc('month', through) as month, 'agent' as role, 'OWNER' as agent_id, 5 as kwh, unnest([
            {concept: 'ddv_verified', amount_cop: 70, provisional_reason: null},
            {concept: 'ddv_availability', amount_cop: null, provisional_reason: 'missing_exchange_rate'}
        ], recursive := true) from dim_publication;
        insert into dim_agents by name
        select 'OWNER' as agent_id, true as is_representative, false as is_generator, false as is_retailer"""
    root = altered_marts(settled, settled.root.with_name("unknown"), sql).root
    built = lineabase.open(root).portal("OWNER", all_rows=True)
    text = text_of(built.index)
    assert re.search(r"Saldo de \w+ sin dato Provisional", text) and "falta la TRM" in text
    assert "No hay nada pendiente" in text and "Vista del propietario" in text
    assert "No lo entregue" in built.described("es")


def test_a_wrong_call_says_what_to_do_and_writes_nothing(settled, tmp_path):
    ((agent,),) = query(settled, "select min(agent_id) from dim_agents")
    older = altered_marts(settled, tmp_path / "older", "drop table rpt_agenda")
    for workspace, given_agent, code, message in (
        (settled, "NOBODY", 2, "no agent is 'NOBODY'"),
        (new_workspace(tmp_path / "empty"), agent, 1, "nothing is published"),
        (older, agent, 1, "lack rpt_agenda; call `lineabase run`"),
    ):
        done = command("portal", "-w", workspace.root, "--agent", given_agent)
        assert (done.code, message in done.err, list(workspace.root.glob("portals/*/"))) == (code, True, [])

    settled.site.mkdir()
    (settled.root / "portals").symlink_to(settled.site)
    done = command("portal", "-w", settled.root, "--agent", agent)
    assert (done.code, "which is public" in done.err, list(settled.site.iterdir())) == (2, True, [])


def test_a_build_that_fails_or_was_killed_leaves_the_last_portal(tmp_path):
    # As a kill between the two renames leaves it.
    for state in ("old", "new"):
        (tmp_path / f".A.{state}").mkdir()
        (tmp_path / f".A.{state}" / "index.html").write_text(state)
    with pytest.raises(OSError), replacing(tmp_path / "A") as new:
        (new / "index.html").write_text("half")
        raise OSError
    assert {name: text for name, text in files_of(tmp_path).items() if name != ".lock"} == {"A/index.html": b"old"}


@settings(derandomize=True, deadline=None)
@given(st.sets(st.text() | st.sampled_from(["a", "A", ".", "..", "CON", "nul.txt", "a.", "ñ" * 200, file_name("/")])))
def test_each_id_has_a_name_of_its_own_that_any_disk_takes(ids):
    names = file_names(ids).values()
    assert len({name.casefold() for name in names}) == len(ids)
    for name in names:
        assert PurePosixPath(name).parts == (name,) and len(name.encode()) <= 64
        assert not re.search(r'^[. ]|[. ]$|[\x00-\x1f<>:"\\|?*]|^(con|nul)(\.|$)', name, re.IGNORECASE)


def test_an_ordinary_id_is_its_own_name():
    assert [file_name(id) for id in ("SIM03C", "DDV-24.1", "Energía Sur")] == ["SIM03C", "DDV-24.1", "Energía Sur"]
