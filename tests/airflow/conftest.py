import os
import socket
import threading
from contextlib import suppress
from datetime import timedelta
from email import message_from_bytes, policy
from functools import partial
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from lineabase.cli import main
from lineabase.workspace import Workspace, marts


class Xm(BaseHTTPRequestHandler):
    """Answers with the server's `status` and nothing published, once the server's `is_open` is set."""

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.server.was_called.set()
        self.server.is_open.wait()
        with suppress(OSError):
            self.send_response(self.server.status)
            self.end_headers()
            self.wfile.write(b'{"Items": []}')

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def xm():
    with ThreadingHTTPServer(("127.0.0.1", 0), Xm) as server:
        server.status, server.was_called, server.is_open = 200, threading.Event(), threading.Event()
        server.is_open.set()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.is_open.set()
        server.shutdown()


class Market:
    """A workspace of 20 frontiers, the fewest for which the fallback gate stops a run, each using 100 kWh an hour."""

    FRONTIERS = tuple(f"F{number:02}" for number in range(1, 21))

    def __init__(self, xm, root, first_day):
        assert main(["init", str(root)]) == 0
        (root / "lineabase.toml").write_text(f"""
            format_version = 1
            mail = {{ operators = ["guardia@example.org"], notice_days = 7 }}
            [pull]
            sinergox_url = "http://127.0.0.1:{xm.server_port}"
            simem_url = ""
            series = ["offers"]
            timeout_seconds = 900
            retries = 0
        """)
        self.root, self.workspace = root, Workspace.open(root)
        rows = [f"{frontier},AG1,{first_day},ana@example.org" for frontier in self.FRONTIERS]
        self.drop("frontiers.csv", ["frontier_id,agent_id,start_date,contact_email", *rows])

    def drop(self, name, lines):
        path = self.root / "inbox" / name
        path.write_text("\n".join(lines) + "\n")
        # As old as a file whose copy into the inbox has ended.
        os.utime(path, (path.stat().st_mtime - 600,) * 2)

    def report(self, first_day, last_day, first_hour=None):
        """Drops the readings of those days. `first_hour` gives some (frontier, day) another value for hour 1."""
        days = [first_day + timedelta(offset) for offset in range((last_day - first_day).days + 1)]
        header = "frontier_id,date," + ",".join(f"kwh_{hour:02}" for hour in range(1, 25))
        rows = [
            f"{frontier},{day},{(first_hour or {}).get((frontier, day), 100)}" + ",100" * 23
            for day in days
            for frontier in self.FRONTIERS
        ]
        self.drop(f"readings_{last_day}.csv", [header, *rows])

    def query(self, sql):
        with marts.connect(self.workspace) as connection:
            return connection.execute(sql).fetchall()

    def take_mail(self, prefix):
        """(recipient, subject, text) of the outbox's mails whose names start so, and removes them."""
        taken = []
        for path in sorted(self.workspace.outbox.glob(f"{prefix}*.eml")):
            message = message_from_bytes(path.read_bytes(), policy=policy.default)
            taken.append((message["To"], message["Subject"], message.get_content()))
            path.unlink()
        return taken


@pytest.fixture(scope="module")
def new_market(xm):
    return partial(Market, xm)


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def clean_environment():
    """The environment, less whatever would point Airflow or a DAG at something of the user's."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if name == "LINEABASE_CACHE" or not name.startswith(("AIRFLOW", "LINEABASE", "PG"))
    }
    return kept | {"DO_NOT_TRACK": "1", "no_proxy": "127.0.0.1", "NO_PROXY": "127.0.0.1"}


@pytest.fixture(scope="session")
def free_port():
    def find():
        with socket.create_server(("127.0.0.1", 0)) as probe:
            return probe.getsockname()[1]

    return find
