"""docker-compose.yml's own commands, settings and health checks, as processes on a real PostgreSQL.

Only what a container would supply is replaced: its paths, its host names and its ports.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import httpx
import psutil
import psycopg
import pytest
import yaml
from support import settle

from lineabase.pipeline import STEP_NAMES
from lineabase.workspace.clock import BOGOTA

pytestmark = pytest.mark.services

DAILY, MONTHLY = "/dags/daily_settlement", "/dags/monthly_indicators"
PROXY = "127.0.0.2"
PROGRAMS = os.pathsep.join(
    [
        str(Path(sys.executable).parent),
        os.environ["PATH"],
        "/usr/sbin",
        *map(str, Path("/usr/lib/postgresql").glob("*/bin")),
    ]
)


class Deployment:
    def __init__(self, services, replacements, ports, environment, folder, stack):
        self.services, self.replacements, self.ports, self.environment = services, replacements, ports, environment
        self.folder, self.stack, self.processes = folder, stack, {}

    def localise(self, text):
        pattern = "|".join([*map(re.escape, self.replacements), *(rf"\b{port}\b" for port in self.ports)])
        return re.sub(pattern, lambda found: (self.replacements | self.ports)[found[0]], text)

    def launch(self, name, command, **options):
        own = {key: self.localise(value) for key, value in self.services[name].get("environment", {}).items()}
        with (self.folder / f"{name}.log").open("ab") as log:
            return subprocess.Popen(
                command, env=self.environment | own, stdout=log, stderr=log, start_new_session=True, **options
            )

    def start(self, name, command=None, **options):
        command = command or [self.localise(word) for word in self.services[name]["command"]]
        process = self.processes[name] = self.launch(name, command, **options)
        self.stack.callback(self.stop, process)
        return process

    @staticmethod
    def stop(process):
        process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(timeout=3)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def is_healthy(self, name):
        _, *command = self.services[name]["healthcheck"]["test"]
        return self.launch(name, [self.localise(word) for word in command]).wait() == 0

    def wait_until(self, condition):
        deadline = time.monotonic() + 900
        while not (result := condition()):
            assert time.monotonic() < deadline, self.logs()
            assert all(process.poll() in (None, 0) for process in self.processes.values()), self.logs()
            time.sleep(1)
        return result

    def logs(self):
        paths = [*self.folder.glob("*.log"), *self.folder.glob("home/logs/dag_id=*/**/*.log")]
        return "\n".join(f"--- {path}\n{path.read_text()[-1500:]}" for path in paths)


def interpolate(text, variables):
    def value(found):
        if found[0] == "$$":
            return "$"
        name, operator, rest = found.groups()
        assert variables.get(name) or operator == "-", f"{name}: {rest}"
        return variables.get(name) or interpolate(rest, variables)

    return re.sub(r"\$\$|\$\{(\w+):([-?])((?:\$\{[^}]*\}|[^}])*)\}", value, text)


def interpolated(node, variables):
    if isinstance(node, dict):
        return {key: interpolated(value, variables) for key, value in node.items()}
    if isinstance(node, list):
        return [interpolated(value, variables) for value in node]
    return interpolate(node, variables) if isinstance(node, str) else node


@contextmanager
def postgres(deployment, name, port):
    """What the postgres image does on its first start. PostgreSQL will not run as root."""
    settings = deployment.services[name]["environment"]
    user, password = settings["POSTGRES_USER"], settings["POSTGRES_PASSWORD"]
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder, "user": "nobody" if os.geteuid() == 0 else None}
        Path(folder, "password").write_text(password)
        if options["user"]:
            shutil.chown(folder, "nobody")
        initdb = ["initdb", "-D", "data", "-U", user, "--pwfile=password", "--auth=scram-sha-256", "-E", "UTF8", "-N"]
        assert deployment.launch(name, [*initdb, "--no-locale"], **options).wait() == 0, deployment.logs()
        server = ["postgres", "-D", "data", "-h", "127.0.0.1", "-p", port, "-k", "", "-F"]
        process = deployment.start(name, server, **options)
        try:
            deployment.wait_until(lambda: deployment.is_healthy(name))
            address = f"postgresql://{user}:{password}@127.0.0.1:{port}/postgres"
            createdb = ["createdb", f"--maintenance-db={address}", settings["POSTGRES_DB"]]
            assert deployment.launch(name, createdb).wait() == 0, deployment.logs()
            yield
        finally:
            deployment.stop(process)


@pytest.fixture(scope="module")
def live(tmp_path_factory, checkout, new_market, clean_environment, free_port):
    if not shutil.which("initdb", path=PROGRAMS):
        pytest.skip("needs PostgreSQL's server (Debian: postgresql)")
    folder = tmp_path_factory.mktemp("services")
    now = datetime.now(BOGOTA)
    first_day, yesterday = now.date() - timedelta(70), now.date() - timedelta(1)
    market = new_market(folder / "market", first_day)
    market.report(first_day, yesterday)

    env_file = folder / ".env"
    subprocess.run([sys.executable, checkout / "scripts/write_env.py", market.root, "--to", env_file], check=True)
    variables = dict(re.findall(r"^(\w+)='?(.*?)'?$", env_file.read_text(), re.MULTILINE))
    # The minute that has just begun, so that the scheduler finds a run due as soon as the DAG is switched on.
    variables |= {"LINEABASE_DAILY_SCHEDULE": f"{now.minute} {now.hour} * * *", "LINEABASE_MONTHLY_SCHEDULE": "none"}
    # With no retry, a task's first try is its last. Nothing listens at the public address.
    public_url = f"https://127.0.0.1:{free_port()}"
    variables |= {"LINEABASE_PULL": "true", "LINEABASE_RETRIES": "0"}
    variables |= {"AIRFLOW_PUBLIC_URL": public_url, "AIRFLOW_TRUSTED_PROXIES": f"{PROXY}/32"}
    services = interpolated(yaml.safe_load((checkout / "docker-compose.yml").read_text())["services"], variables)
    ports = {port: str(free_port()) for port in ("5432", "5433", "8080", "8081")}
    replacements = {
        "@postgres:": "@127.0.0.1:",
        "@marts:": "@127.0.0.1:",
        "//api-server:": "//127.0.0.1:",
        "0.0.0.0": "127.0.0.1",
        "/opt/lineabase/deploy": str(folder),
        "/opt/lineabase": str(checkout),
        "/run/site": str(folder),
        "/workspace/site": str(market.workspace.site),
    }
    environment = clean_environment | {"PATH": PROGRAMS, "AIRFLOW_HOME": str(folder / "home")}

    with ExitStack() as stack:
        deployment = Deployment(services, replacements, ports, environment, folder, stack)
        stack.enter_context(postgres(deployment, "postgres", ports["5432"]))
        stack.enter_context(postgres(deployment, "marts", ports["5433"]))
        assert deployment.start("init").wait() == 0, deployment.logs()
        for name in ("api-server", "dag-processor", "scheduler"):
            deployment.start(name)
        deployment.wait_until(lambda: deployment.is_healthy("api-server"))

        url = f"http://127.0.0.1:{ports['8080']}"
        api = stack.enter_context(httpx.Client(base_url=f"{url}/api/v2", timeout=120, trust_env=False))
        login = {"username": "admin", "password": variables["AIRFLOW_ADMIN_PASSWORD"]}
        token = api.post(f"{url}/auth/token", json=login).raise_for_status().json()["access_token"]
        api.headers["Authorization"] = f"Bearer {token}"
        deployment.wait_until(lambda: api.get(DAILY).is_success and api.get(MONTHLY).is_success)
        yield SimpleNamespace(
            deployment=deployment, api=api, url=url, public_url=public_url, market=market, now=now, yesterday=yesterday
        )


def kill(live, task_id):
    """As the system does when memory runs out: the task's process alone, with no warning."""

    def running():
        found = live.api.get(f"{DAILY}/dagRuns/~/taskInstances", params={"state": "running", "task_id": task_id})
        return found.raise_for_status().json()["task_instances"]

    [instance] = live.deployment.wait_until(running)
    assert psutil.Process(live.deployment.processes["scheduler"].pid) in psutil.Process(instance["pid"]).parents()
    os.kill(instance["pid"], signal.SIGKILL)


@pytest.fixture(scope="module")
def runs(live, xm):
    """The daily DAG's scheduled run, a backfill and a manual run, all wanted at once; then the monthly DAG.

    The first `pull` is killed while it waits for its reply.
    """

    def call(method, path, **body):
        return live.api.request(method, path, json=body or None).raise_for_status().json()

    def finished(dag, count):
        found = call("GET", f"{dag}/dagRuns")["dag_runs"]
        return len(found) == count and all(run["state"] in ("success", "failed") for run in found) and found

    xm.is_open.clear()
    call("PATCH", DAILY, is_paused=False)
    live.deployment.wait_until(lambda: call("GET", f"{DAILY}/dagRuns")["dag_runs"])
    tick = live.now.replace(second=0, microsecond=0) - timedelta(5)
    call("POST", "/backfills", dag_id="daily_settlement", from_date=tick.isoformat(), to_date=tick.isoformat())
    call("POST", f"{DAILY}/dagRuns", logical_date=None)
    live.deployment.wait_until(xm.was_called.is_set)
    kill(live, "pull")
    xm.is_open.set()
    daily = live.deployment.wait_until(lambda: finished(DAILY, 3))
    call("PATCH", MONTHLY, is_paused=False)
    call("POST", f"{MONTHLY}/dagRuns", logical_date=None)
    [monthly] = live.deployment.wait_until(lambda: finished(MONTHLY, 1))
    for run in daily:
        run["tasks"] = call("GET", f"{DAILY}/dagRuns/{run['dag_run_id']}/taskInstances")["task_instances"]
    events = call("GET", "/assets/events")["asset_events"]
    alerts = live.deployment.wait_until(lambda: live.market.take_mail("alert"))
    return SimpleNamespace(daily=daily, monthly=monthly, events=events, alerts=alerts)


def test_scheduled_backfill_and_manual_runs_succeed_and_the_marts_reach_yesterday(live, runs):
    states = {run["run_type"]: run["state"] for run in runs.daily}
    assert states == dict.fromkeys(["scheduled", "backfill", "manual"], "success"), live.deployment.logs()
    marts = live.market.query("select max(date), count(*), sum(kwh) from fct_readings where source = 'meter'")
    assert marts == [(live.yesterday, 20 * 70, 20 * 70 * 2400)]
    assert {"through": live.yesterday.isoformat()} in [event["extra"] for event in runs.events]


def test_a_killed_task_alerts_although_its_run_succeeds(live, runs):
    [(_, subject, text)] = runs.alerts
    assert subject == "[lineabase] daily_settlement: pull was killed"
    assert f"Log: {live.public_url}/dags/daily_settlement/runs/" in text


def test_a_killed_step_alerts_and_a_task_that_alerted_by_itself_does_not_again(live, runs, xm):
    settings = live.market.root / "lineabase.toml"
    text = settings.read_text()
    # `load` waits for this file to fall quiet, until it is killed.
    settings.write_text(f"{text}\n[inbox]\nquiet_seconds = 900\n")
    (live.market.workspace.inbox / "readings.csv.part").touch()
    xm.status, subjects = 503, []

    def is_told():
        subjects.extend(subject.rpartition(": ")[2] for _, subject, _ in live.market.take_mail("alert"))
        return "load was killed" in subjects

    try:
        live.api.post(f"{DAILY}/dagRuns", json={"logical_date": None}).raise_for_status()
        kill(live, "load")
        live.deployment.wait_until(is_told)
    finally:
        settings.write_text(text)
    time.sleep(2)
    assert is_told() and sorted(subjects) == ["load was killed", "pull failed"]


def test_the_hosts_command_finds_the_services_work_done(live, runs):
    assert "Nothing new" in settle(live.market.workspace).out


@pytest.mark.parametrize(("sender", "scheme"), [(PROXY, "https"), ("127.0.0.1", "http")])
def test_forwarded_headers_are_believed_from_the_proxy_alone(live, sender, scheme):
    host = live.public_url.removeprefix("https://")
    with httpx.Client(transport=httpx.HTTPTransport(local_address=sender), trust_env=False, timeout=120) as client:
        answer = client.get(f"{live.url}/auth/login", headers={"Host": host, "X-Forwarded-Proto": "https"})
    assert answer.headers["Location"] == f"{scheme}://{host}/auth/login/"


def test_the_marts_reach_their_own_server_and_its_password_reaches_no_log(live, runs):
    deployment = live.deployment
    url = deployment.localise(deployment.services["scheduler"]["environment"]["LINEABASE_POSTGRES_URL"])
    with psycopg.connect(url) as con:
        assert con.execute("select max(date) from lineabase.fct_readings").fetchall() == [(live.yesterday,)]
    password = deployment.services["marts"]["environment"]["POSTGRES_PASSWORD"]
    assert [path for path in deployment.folder.rglob("*.log") if password in path.read_text()] == []


def test_runs_take_turns(runs):
    steps = [[task for task in run["tasks"] if task["task_id"] in STEP_NAMES] for run in runs.daily]
    spans = sorted((min(task["start_date"] for task in run), max(task["end_date"] for task in run)) for run in steps)
    assert all(earlier_end < later_start for (_, earlier_end), (later_start, _) in pairwise(spans))


def test_the_monthly_dag_reports_the_latest_whole_month(live, runs):
    assert runs.monthly["state"] == "success", live.deployment.logs()
    last_month = live.now.date().replace(day=1) - timedelta(1)
    assert {"month": f"{last_month:%Y-%m}"} in [event["extra"] for event in runs.events]
    assert f"{last_month:%Y-%m}" in (live.market.workspace.site / "index.html").read_text(encoding="utf-8")


def test_a_task_log_can_be_read_through_the_api(live, runs):
    task = f"{DAILY}/dagRuns/{runs.daily[0]['dag_run_id']}/taskInstances/publish"
    message = live.api.get(f"{task}/xcomEntries/return_value").json()["value"]["message"]
    assert message in [line["event"] for line in live.api.get(f"{task}/logs/1").json()["content"]]


def test_the_health_checks_pass(live, runs):
    assert [name for name in ("scheduler", "dag-processor") if not live.deployment.is_healthy(name)] == []


def test_the_api_wants_a_login(live):
    assert httpx.get(f"{live.url}/api/v2/dags", trust_env=False).status_code == 401


def test_the_web_server_gives_the_site_and_nothing_else_of_the_workspace(live, runs, checkout):
    if not (shutil.which("nginx", path=PROGRAMS) and shutil.which("wget")):
        pytest.skip("needs nginx and wget")
    deployment = live.deployment
    # As root, nginx would give its workers to a user who cannot read pytest's folder.
    user = "user root;\n" if os.geteuid() == 0 else ""
    (deployment.folder / "nginx.conf").write_text(
        user + deployment.localise((checkout / "deploy/nginx.conf").read_text())
    )
    deployment.start("site")
    deployment.wait_until(lambda: deployment.is_healthy("site"))
    with httpx.Client(base_url=f"http://127.0.0.1:{deployment.ports['8081']}", trust_env=False) as site:
        assert site.get("/").content == (live.market.workspace.site / "index.html").read_bytes()
        assert [site.get(path).status_code for path in ("/lineabase.toml", "/published/marts.duckdb")] == [404, 404]
