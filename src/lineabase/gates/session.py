"""Gives a step its gate: the run's helper if it has one, else one in this process."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path

from lineabase.gates.helper import HelperGate
from lineabase.gates.validator import Gate, open_gate
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.processes import CANNOT_START

DBT = "dbt.cli.main"
# What the `readings` step would import. It takes about as long as the helper does to start.
NEEDED_NEXT = (DBT, "dbt.task.build", "dbt.adapters.duckdb", "holidays.countries")
AnyGate = Gate | HelperGate
_helpers: dict[Path, AbstractContextManager[AnyGate]] = {}


def gate_for(workspace: Workspace) -> AbstractContextManager[AnyGate]:
    return _helpers.get(workspace.root) or open_gate(workspace)


@contextmanager
def gates_apart(workspace: Workspace) -> Iterator[None]:
    """Runs the gates in a second process, if there are files to check and both libraries are still to be imported."""
    has_files = any(path.is_file() for path in workspace.inbox.rglob("*"))
    is_needed = has_files and DBT not in sys.modules and "great_expectations" not in sys.modules
    if not (is_needed and (helper := _new_helper(workspace))):
        yield
        return
    _helpers[workspace.root] = helper
    try:
        yield
    except BaseException:
        # The step's own error is the one to show.
        with suppress(LineabaseError, OSError):
            helper.close()
        raise
    else:
        helper.close()
    finally:
        del _helpers[workspace.root]


@contextmanager
def _using(workspace: Workspace, gate: Gate) -> Iterator[None]:
    _helpers[workspace.root] = nullcontext(gate)
    try:
        yield
    finally:
        del _helpers[workspace.root]


def _new_helper(workspace: Workspace) -> HelperGate | None:
    with suppress(*CANNOT_START):
        return HelperGate(workspace, meanwhile=_import_needed_next)
    return None


def _import_needed_next() -> None:
    for module in NEEDED_NEXT:
        importlib.import_module(module)
