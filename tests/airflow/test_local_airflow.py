"""The script behind `make airflow`."""

import re
import socket
import subprocess
import sys
from datetime import date

import httpx
import psutil
import pytest


@pytest.fixture
def command(checkout, new_market, tmp_path):
    market = new_market(tmp_path / "market", date(2024, 3, 1))
    return [sys.executable, checkout / "scripts/local_airflow.py", market.root, "--home", tmp_path / "home"]


def test_a_port_in_use_is_said_before_anything_starts(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ended = subprocess.run([*command, "--port", str(taken.getsockname()[1])], capture_output=True, text=True)
    assert ended.returncode == 2 and "choose another with --port" in ended.stderr
    assert not (tmp_path / "home").exists()


@pytest.mark.services
def test_it_listens_on_loopback_takes_the_password_it_prints_and_leaves_nothing_running(
    command, clean_environment, free_port
):
    port = free_port()
    with subprocess.Popen(
        [*command, "--port", str(port)], env=clean_environment, stdout=subprocess.PIPE, text=True
    ) as launcher:
        try:
            ready = next(line for line in launcher.stdout if "password" in line)
            url, password = re.search(r"at (\S+); .* password (\w+)", ready).groups()
            login = httpx.post(f"{url}/auth/token", json={"username": "admin", "password": password}, trust_env=False)
            started = psutil.Process(launcher.pid).children(recursive=True)
            pids = {process.pid for process in started}
            listening = {one.laddr for one in psutil.net_connections() if one.pid in pids and one.status == "LISTEN"}
        finally:
            launcher.terminate()
            launcher.communicate()
    assert (login.status_code, launcher.returncode) == (201, 0)
    assert listening == {("127.0.0.1", port)}
    _, left = psutil.wait_procs(started, timeout=30)
    assert [process for process in left if process.status() != psutil.STATUS_ZOMBIE] == []
