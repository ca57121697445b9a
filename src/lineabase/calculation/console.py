"""`lineabase dbt`: dbt on the last build itself, on the engine that made it."""

from collections.abc import Sequence
from typing import Any

import yaml

from lineabase.calculation import dbt
from lineabase.calculation.engines import build_database
from lineabase.calculation.last_build import last_build_plan
from lineabase.calculation.transform import not_loaded
from lineabase.workspace import Workspace
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.plan import Plan, RunRequest

WRITING_COMMANDS = ("build", "seed", "snapshot", "clean", "deps", "init")
FIXED_OPTIONS = ("--project-dir", "--profiles-dir", "--profile", "--target", "-t", "--target-path", "--log-path")


def published_plan(workspace: Workspace) -> Plan:
    """A plan with which dbt can read the last build. Whatever it writes is left out of any publication."""
    plan = last_build_plan(workspace)
    if plan is None or not (build_database(workspace).exists() or (workspace.build / "tables").exists()):
        raise LineabaseError(f"{workspace.root} has no build to work on; call `lineabase run --full-refresh` first")
    # A run that is between two steps starts again, so that it publishes nothing written here.
    Plan.start(workspace, RunRequest(workspace.root))
    return plan


def run_dbt(workspace: Workspace, arguments: Sequence[str]) -> bool:
    plain = f"call plain `dbt` in {bundled('dbt_project')} or a copy of it, with LINEABASE_WORKSPACE={workspace.root}"
    if not arguments or arguments[0] in WRITING_COMMANDS:
        raise UsageError(f"give one of dbt's commands run, test, show, compile, list or docs; for the others, {plain}")
    for argument in arguments:
        if (option := argument.partition("=")[0]) in FIXED_OPTIONS:
            raise UsageError(f"`lineabase dbt` sets {option} itself, to work on the last build; to choose it, {plain}")
    arguments, variables = _take_variables(arguments)
    if arguments[0] in ("run", "test"):
        arguments = [*arguments, "--exclude", *not_loaded(workspace)]
    with workspace.lock():
        return bool(dbt.invoke(workspace, published_plan(workspace), arguments, True, variables).success)


def _take_variables(arguments: Sequence[str]) -> tuple[list[str], dict[str, Any]]:
    """dbt takes only its last `--vars`, and the run's facts are one."""
    words = [word for argument in arguments for word in _split_vars(argument)]
    if "--vars" not in words[1:-1]:
        return words, {}
    at = words.index("--vars", 1)
    try:
        variables = yaml.safe_load(words[at + 1])
    except yaml.YAMLError:
        variables = None
    if not isinstance(variables, dict):
        raise UsageError(f"--vars is {words[at + 1]!r}; write it as a YAML mapping, such as '{{name: value}}'")
    return words[:at] + words[at + 2 :], variables


def _split_vars(argument: str) -> list[str]:
    return argument.split("=", 1) if argument.startswith("--vars=") else [argument]
