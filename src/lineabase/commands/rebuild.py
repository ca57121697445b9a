"""Make the whole workspace again from archive/ alone. The inbox is left as it is."""

import argparse

from lineabase.commands import add_accept_restatements_option, add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    add_accept_restatements_option(parser)


def execute(args: argparse.Namespace) -> int:
    import shutil
    from datetime import date

    from lineabase.intake import raw
    from lineabase.pipeline import RunRequest
    from lineabase.terminal.progress import run_and_report
    from lineabase.workspace import Workspace
    from lineabase.workspace.errors import UsageError
    from lineabase.workspace.ledger import Ledger
    from lineabase.workspace.own_suites import restore_own_suites
    from lineabase.workspace.settings import TEMPLATE

    ledger = Ledger(args.workspace / "archive")
    if not ledger.files:
        raise UsageError(f"{ledger.path} lists no file, so there is nothing to rebuild from")
    last = (ledger.of("published") or [{}])[-1]
    workspace = Workspace.create(args.workspace, last.get("settings", TEMPLATE))
    with workspace.lock():
        restore_own_suites(workspace, last.get("expectations", {}))
        # The store goes only once the archive is known to be whole.
        for file in ledger.active_files:
            raw.verified_original(workspace, file)
        shutil.rmtree(workspace.raw, ignore_errors=True)
        return run_and_report(
            RunRequest(
                workspace=workspace.root,
                through=date.fromisoformat(last["through"]) if last else None,
                full_refresh=True,
                accept_estimates=last.get("accepted_estimates", False),
                read_inbox=False,
                accept_restatements=getattr(args, "accept_restatements", False),
            )
        )
