from contextlib import nullcontext
from dataclasses import replace

import pytest

from lineabase.build import dbt, shortcuts
from lineabase.build.last_build import last_build_plan

KINDS = ("model", "test")


@pytest.mark.slow
def test_every_node_compiles_the_same_without_them(settled, monkeypatch):
    def compiled(build_id):
        plan = replace(last_build_plan(settled), build_id=build_id)
        results = dbt.invoke(settled, plan, ["compile", "--select", "package:lineabase"]).result.results
        return {
            result.node.unique_id: result.node.compiled_code for result in results if result.node.resource_type in KINDS
        }

    quickly = compiled("first")
    monkeypatch.setattr(shortcuts, "taken", lambda *_: nullcontext())
    assert compiled("second") == quickly
    assert len(quickly) > 300


def test_a_debug_event_that_is_fired_as_a_warning_keeps_its_text():
    from dbt.adapters.events.types import AdapterEventDebug
    from dbt_common.events.base_types import EventLevel
    from dbt_common.events.event_manager import EventManager

    manager, heard = EventManager(), []
    manager.add_callback(lambda event: heard.append(event.data.base_msg))
    with shortcuts._no_debug_events():
        manager.fire_event(AdapterEventDebug(base_msg="dropped"))
        manager.fire_event(AdapterEventDebug(base_msg="raised"), level=EventLevel.WARN)
    manager.fire_event(AdapterEventDebug(base_msg="afterwards"))
    assert heard == ["raised", "afterwards"]
