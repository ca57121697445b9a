"""Build the whole workspace again from archive/ alone. The inbox is left as it is."""

import argparse

from lineabase.commands import add_accept_restatements_option, add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    add_accept_restatements_option(parser)
    parser.add_argument(
        "--accept-loss",
        action="store_true",
        help="record what `verify` finds lost from the archive, and go on without it",
    )


def execute(args: argparse.Namespace) -> int:
    from datetime import date, timedelta

    from lineabase.pipeline import RunRequest, _recovery
    from lineabase.terminal.progress import run_and_report
    from lineabase.workspace import Workspace, clock
    from lineabase.workspace._findings import DamageError
    from lineabase.workspace.errors import UsageError
    from lineabase.workspace.ledger import Ledger
    from lineabase.workspace.own_suites import restore_own_suites
    from lineabase.workspace.settings import TEMPLATE

    ledger = Ledger(args.workspace / "archive")
    accepts_loss = getattr(args, "accept_loss", False)
    if not accepts_loss and (lost_lines := ledger.lost_lines()):
        raise DamageError([lost_lines])
    if not (ledger.files or (accepts_loss and ledger.path.parent.is_dir())):
        raise UsageError(f"{ledger.path} lists no file, so there is nothing to rebuild from")
    last = (ledger.of("published") or [{}])[-1]
    workspace = Workspace.create(args.workspace, last.get("settings", TEMPLATE))
    with workspace.lock():
        restore_own_suites(workspace, last.get("expectations", {}))
        lost = _recovery.accept_loss(workspace) if accepts_loss else []
        for finding in lost:
            print("Recorded as lost: {path} {problem}.".format(**finding.described()))
        if any(finding.code.startswith("ledger_") for finding in lost):
            print(
                "The lost ledger lines may have recorded withdrawals. Those files count until you withdraw them again."
            )
            # The last publication that the ledger still has would leave out the later days.
            last = {}
        through = date.fromisoformat(last["through"]) if last else None
        if through and through > clock.today():
            print(f"The last publication reaches {through}, which is in the future. This one ends yesterday.")
            through = clock.today() - timedelta(days=1)
        # The rows are checked against their digests. What was derived from them is made again.
        for derived in list(workspace.raw.rglob("*.*.parquet")):
            derived.unlink()
        return run_and_report(
            RunRequest(
                workspace=workspace.root,
                through=through,
                full_refresh=True,
                accept_estimates=last.get("accepted_estimates", False),
                read_inbox=False,
                accept_restatements=getattr(args, "accept_restatements", False),
            )
        )
