"""Runs Airflow on this machine, on SQLite, over one workspace, until Ctrl-C.

It stands in for `airflow standalone`, whose log servers listen on every interface.
"""

import argparse
import json
import os
import secrets
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress
from pathlib import Path

from lineabase.workspace import Workspace
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.errors import LineabaseError

SERVICES = (["api-server"], ["scheduler", "--skip-serve-logs"], ["dag-processor"])
PASSWORDS_FILE = "passwords.json"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspace", type=Path)
    parser.add_argument("--home", type=Path, default=Path(".airflow"), help="Airflow's home (default: .airflow)")
    parser.add_argument("--port", type=int, default=8080, help="the port on 127.0.0.1 (default: 8080)")
    parser.add_argument("--scheduled", action="store_true", help="run on the DAGs' schedules, not only when triggered")
    args = parser.parse_args()
    try:
        Workspace.open(args.workspace)
    except LineabaseError as error:
        parser.error(str(error))
    try:
        socket.create_server(("127.0.0.1", args.port)).close()
    except (OSError, OverflowError) as error:
        parser.error(f"cannot listen on port {args.port} ({error}); choose another with --port")
    args.home = args.home.resolve()
    return args


def environment(args: argparse.Namespace, url: str) -> dict[str, str]:
    # Settings left in the shell could point this Airflow at the database of another.
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("AIRFLOW_")}
    # A simulated market gets no reports for today, so by default nothing runs by the clock.
    unscheduled = {f"LINEABASE_{period}_SCHEDULE": "none" for period in ("DAILY", "WEEKLY", "MONTHLY")}
    return {
        **inherited,
        **({} if args.scheduled else unscheduled),
        "AIRFLOW_HOME": str(args.home),
        "AIRFLOW__API__BASE_URL": url,
        "AIRFLOW__API__HOST": "127.0.0.1",
        "AIRFLOW__API__PORT": str(args.port),
        "AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION": "false",
        "AIRFLOW__CORE__DAGS_FOLDER": str(bundled("dags")),
        "AIRFLOW__CORE__DEFAULT_TIMEZONE": "America/Bogota",
        "AIRFLOW__CORE__HOSTNAME_CALLABLE": "socket.gethostname",
        "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
        "AIRFLOW__CORE__PARALLELISM": "2",
        "AIRFLOW__CORE__PLUGINS_FOLDER": str(bundled("plugins")),
        "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE": str(args.home / PASSWORDS_FILE),
        "AIRFLOW__WORKERS__EXECUTION_API_TIMEOUT": "30",
        "DO_NOT_TRACK": "1",
        "LINEABASE_WORKSPACE": str(args.workspace.resolve()),
    }


def admin_password(home: Path) -> str:
    path = home / PASSWORDS_FILE
    if not path.exists():
        path.touch(mode=0o600)
        path.write_text(json.dumps({"admin": secrets.token_hex(8)}))
    return str(json.loads(path.read_text())["admin"])


def start(command: list[str], home: Path, variables: dict[str, str]) -> subprocess.Popen[bytes]:
    with (home / f"{command[0]}.log").open("ab") as log:
        return subprocess.Popen(
            [sys.executable, "-m", "airflow", *command], env=variables, stdout=log, stderr=log, start_new_session=True
        )


def is_healthy(url: str) -> bool:
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with without_proxy.open(f"{url}/api/v2/monitor/health", timeout=10) as response:
            health = json.load(response)
    except OSError:
        return False
    return all(health[part]["status"] == "healthy" for part in ("metadatabase", "scheduler", "dag_processor"))


def stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(timeout=15)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def main() -> int:
    args = parse_arguments()
    url = f"http://127.0.0.1:{args.port}"
    variables = environment(args, url)
    args.home.mkdir(mode=0o700, parents=True, exist_ok=True)
    password = admin_password(args.home)
    for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)

    print(f"Starting Airflow; its logs are in {args.home}", flush=True)
    processes: dict[str, subprocess.Popen[bytes]] = {}
    try:
        processes["db"] = start(["db", "migrate"], args.home, variables)
        if processes["db"].wait():
            print(f"Airflow could not prepare its database; see {args.home / 'db.log'}", file=sys.stderr)
            return 1
        del processes["db"]
        for command in SERVICES:
            processes[command[0]] = start(command, args.home, variables)
        announced = False
        while not (ended := [name for name, process in processes.items() if process.poll() is not None]):
            if not announced and is_healthy(url):
                print(f"Airflow is at {url}; sign in as admin with password {password}", flush=True)
                print(
                    f"Put files in {args.workspace / 'inbox'} and trigger daily_settlement. Ctrl-C stops.", flush=True
                )
                announced = True
            time.sleep(1)
        print(f"Airflow's {ended[0]} ended; see {args.home / ended[0]}.log", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopping Airflow", flush=True)
        return 0
    finally:
        for process in reversed(processes.values()):
            stop(process)


if __name__ == "__main__":
    sys.exit(main())
