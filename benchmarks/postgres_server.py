"""A PostgreSQL of one's own on loopback, for the benchmark and the tests. It is gone when the block ends."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

PROGRAMS = os.pathsep.join([os.environ["PATH"], *map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin"))[::-1])])
POOLER = shutil.which("pgbouncer", path=os.pathsep.join([PROGRAMS, "/usr/sbin"]))
START_SECONDS = 120


@dataclass(frozen=True)
class LocalServer:
    pid: int
    port: int
    password: str

    def url(self, role: str = "admin", database: str = "postgres") -> str:
        return f"postgresql://{role}:{self.password}@127.0.0.1:{self.port}/{database}"

    def cpu_seconds(self) -> float:
        """Of the server's connections that have ended. Only Linux tells."""
        stat = Path(f"/proc/{self.pid}/stat")
        ticks = stat.read_text().rpartition(")")[2].split()[13:15] if stat.exists() else []
        return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def is_installed() -> bool:
    return shutil.which("initdb", path=PROGRAMS) is not None


def free_port() -> int:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return int(listener.getsockname()[1])


@contextmanager
def local_server(*settings: str) -> Iterator[LocalServer]:
    """Each of `settings` is `name=value`. Its superuser is `admin`."""
    password, port = secrets.token_hex(16), free_port()
    with _folder() as (folder, options):
        (folder / "password").write_text(password)
        initdb = "initdb -D data -U admin --pwfile=password --auth=scram-sha-256 -E UTF8 --no-sync --no-locale"
        subprocess.run(initdb.split(), check=True, **options)
        command = ["postgres", "-D", "data", "-k", "", "-h", "127.0.0.1", "-p", str(port)]
        command += [f"--{setting}" for setting in settings]
        with _listening(command, port, options, signal.SIGQUIT) as pid:
            yield LocalServer(pid, port, password)


@contextmanager
def local_pooler(server: LocalServer, role: str) -> Iterator[LocalServer]:
    """PgBouncer in transaction mode. Each transaction gets the connection that has been idle longest."""
    port = free_port()
    with _folder() as (folder, options):
        (folder / "users").write_text(f'"{role}" "{server.password}"\n')
        (folder / "pooler.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={server.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users\npool_mode = transaction\nserver_round_robin = 1\n"
        )
        with _listening([str(POOLER), "pooler.ini"], port, options, signal.SIGKILL) as pid:
            yield replace(server, pid=pid, port=port)


@contextmanager
def _folder() -> Iterator[tuple[Path, dict[str, Any]]]:
    """A temporary folder, and the options that run a program in it."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("wb") as log:
        # Neither program will run as root.
        user = "nobody" if os.geteuid() == 0 else None
        if user:
            shutil.chown(folder, user)
        yield Path(folder), {"cwd": folder, "user": user, "env": {"PATH": PROGRAMS}, "stdout": log, "stderr": log}


@contextmanager
def _listening(command: list[str], port: int, options: dict[str, Any], stop: signal.Signals) -> Iterator[int]:
    process = subprocess.Popen(command, **options)
    try:
        deadline = time.monotonic() + START_SECONDS
        while subprocess.run(["pg_isready", "-h", "127.0.0.1", "-p", str(port), "-U", "admin"], **options).returncode:
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command[0]} did not start:\n{Path(options['cwd'], 'log').read_text()}")
            time.sleep(0.1)
        yield process.pid
    finally:
        process.send_signal(stop)
        process.wait()
