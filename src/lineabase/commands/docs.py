"""Serve the dbt docs: every model, its SQL, its columns and its lineage."""

import argparse

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("--port", type=int, default=8580, help="on this machine's loopback only (default: 8580)")
    parser.add_argument("--no-serve", action="store_true", help="only write the page")


def execute(args: argparse.Namespace) -> int:
    from functools import partial
    from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

    from lineabase.calculation.console import run_dbt
    from lineabase.workspace import Workspace, durable
    from lineabase.workspace.errors import LineabaseError

    workspace = Workspace.open(args.workspace)
    # The page embeds manifest.json, which dbt writes only if it compiles.
    if not run_dbt(workspace, ["docs", "generate", "--static", "--exclude", "test_type:data", "test_type:unit", "-q"]):
        raise LineabaseError(f"dbt could not write its docs; see {workspace.logs / 'dbt.log'}")
    page = workspace.root / "dbt_docs" / "index.html"
    durable.move(workspace.store / "dbt" / "target" / "static_index.html", page)
    print(f"The dbt docs are in {page}")
    if not args.no_serve:
        handler = partial(SimpleHTTPRequestHandler, directory=str(page.parent))
        with ThreadingHTTPServer(("127.0.0.1", args.port), handler) as server:
            print(f"Serving them at http://127.0.0.1:{server.server_port}/ until Ctrl-C", flush=True)
            try:
                server.serve_forever()
            except KeyboardInterrupt:
                return 0
    return 0
