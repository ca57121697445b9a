"""A run as the terminal shows it."""

import sys
from functools import partial

from lineabase.pipeline import STEP_NAMES, RunRequest, StepResult, run_all
from lineabase.publishing import postgres
from lineabase.reports.output import printable
from lineabase.terminal.summary import labelled_pairs, summary
from lineabase.terminal.ticker import Ticker
from lineabase.workspace import Workspace, marts

REFUSED_FILE = 3
DROPS = (
    "This run drops {days:,} settled day(s): the marts will end on {through}. To keep them, stop it with Ctrl-C and "
    "add --keep-later-days."
)
WOULD_DROP = "A run would drop {days:,} settled day(s): the marts would end on {through}. --keep-later-days keeps them."


def run_and_report(request: RunRequest) -> int:
    """Runs the pipeline, printing each step as it ends, and returns the exit code."""
    with Ticker(sys.stderr) as ticker:
        result = run_all(request, partial(_show_step, ticker, _steps(request), DROPS))
    workspace = Workspace.open(request.workspace)
    if result.published:
        with marts.connect(workspace) as con:
            restated = result.restated.lines() if result.restated else [("Restated", "nothing")]
            print("\n" + labelled_pairs([*restated, *summary(workspace, con).items()]))
    elif result.through:
        print(f"\nNothing new: the marts are up to date through {result.through}.")
    else:
        print(f"\nNothing to settle: put extracts in {workspace.inbox}; templates/ shows their columns.")
        return 1 if result.refused else 0
    if result.refused:
        print(f"\n{len(result.refused)} file(s) refused and left out; see {workspace.rejected}")
    return REFUSED_FILE if result.refused else 0


def preview_and_report(request: RunRequest) -> int:
    """The same for a dry run."""
    from lineabase.pipeline.preview import preview
    from lineabase.terminal.preview import describe

    with Ticker(sys.stderr) as ticker:
        result = preview(request, partial(_show_step, ticker, _steps(request), WOULD_DROP))
    print("\n" + describe(result))
    return REFUSED_FILE if result.refused else 0


def _steps(request: RunRequest) -> list[str]:
    """Those that are counted: a workspace with no server has one fewer."""
    has_server = postgres.is_wanted(Workspace.open(request.workspace))
    return [name for name in STEP_NAMES if name != "postgres" or has_server]


def _show_step(ticker: Ticker, steps: list[str], warning: str, name: str, result: StepResult) -> None:
    if result.skipped:
        return
    first, *remarks = map(printable, result.message.split("\n"))
    with ticker.cleared():
        if name == "load" and result.dropped_days:
            print(warning.format(days=result.dropped_days, through=result.through))
        print(f"[{steps.index(name) + 1}/{len(steps)}] {name:<14}{result.seconds:6.1f} s  {first}")
        for remark in remarks:
            print(f"      {remark}")
        sys.stdout.flush()
        if name == "load":
            for refusal in result.refused:
                print(f"      refused {printable(refusal)}", file=sys.stderr, flush=True)
