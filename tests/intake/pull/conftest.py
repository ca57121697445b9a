import json
import threading
from datetime import date, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
from support import new_workspace

from lineabase.intake.pull import web
from lineabase.workspace import clock


class Xm(ThreadingHTTPServer):
    """Both services, on loopback. `figures[metric][day][code]` is a text, or 24; `canned` replies go before them."""

    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.figures, self.canned, self.calls = {}, {}, []

    def give(self, metric, day, values, code="Sistema"):
        self.figures.setdefault(metric, {}).setdefault(str(day), {})[code] = values

    def give_demand(self, day, values, code):
        """The same in the regulated market and in the non-regulated."""
        for metric in ("DemaComeReg", "DemaComeNoReg"):
            self.give(metric, day, values, code)

    def reply(self, path, asked):
        metric = asked.get("MetricId") or asked["datasetId"]
        first, last = (asked.get(name) or asked[name[0].lower() + name[1:]] for name in ("StartDate", "EndDate"))
        self.calls.append((metric, first, last))
        if first[:7] != last[:7]:
            return 400, b"El rango de fechas es demasiado largo"
        if canned := self.canned.get(metric):
            return canned.pop(0) if len(canned) > 1 else canned[0]
        if path == "/simem":
            return 200, b'{"success": true, "result": {"records": []}}'
        assert path == ("/daily" if metric.startswith("PrecEsca") else "/hourly")
        items = [
            {"Date": day, f"{path[1:].title()}Entities": [entity(path, asked["Entity"], *one) for one in codes.items()]}
            for day, codes in self.figures.get(metric, {}).items()
            if first <= day <= last
        ]
        return 200, json.dumps({"Metric": {"Id": metric}, "Items": items}).encode()


def entity(path, kind, code, values):
    if path == "/daily":
        return {"Id": kind, "Value": values}
    hours = [values] * 24 if isinstance(values, str) else values
    return {"Id": kind, "Values": {"code": code, **{f"Hour{hour:02}": one for hour, one in enumerate(hours, 1)}}}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.answer(dict(parse_qsl(urlsplit(self.path).query)))

    def do_POST(self):
        self.answer(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))

    def do_CONNECT(self):
        """As a proxy that lets nobody through."""
        self.server.calls.append(("CONNECT", self.path))
        self.send_error(407)

    def answer(self, asked):
        reply = self.server.reply(urlsplit(self.path).path, asked)
        if callable(reply):
            return reply(self)
        status, body, *headers = reply
        self.send_response(status)
        for header in (("Content-Length", len(body)), *headers):
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def xm(monkeypatch):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.setenv(name, "127.0.0.1")
    with Xm() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The waits between tries, which are not waited."""
    seconds = []
    monkeypatch.setattr(web, "sleep", seconds.append)
    return seconds


@pytest.fixture(autouse=True)
def set_today(monkeypatch):
    def set_to(day):
        monkeypatch.setattr(clock, "now", lambda: datetime.combine(day, datetime.min.time()))

    set_to(date(2024, 11, 20))
    return set_to


@pytest.fixture
def market(tmp_path, xm):
    """Opens the test's workspace, with both addresses at `xm` and these series and settings."""

    def open_with(*series, settings=""):
        (tmp_path / "mercado [1]" / "lineabase.toml").unlink(missing_ok=True)
        lines = ["[pull]", f'sinergox_url = "{xm.url}"', f'simem_url = "{xm.url}/simem"']
        lines += [f"series = {json.dumps(series)}"] if series else []
        return new_workspace(tmp_path / "mercado [1]", "\n".join([*lines, settings]))

    return open_with
