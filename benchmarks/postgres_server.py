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
from dataclasses import dataclass
from pathlib import Path

PROGRAMS = os.pathsep.join([os.environ["PATH"], *map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin"))[::-1])])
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
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("wb") as log:
        # PostgreSQL will not run as root.
        user = "nobody" if os.geteuid() == 0 else None
        if user:
            shutil.chown(folder, user)
        password, port = secrets.token_hex(16), free_port()
        Path(folder, "password").write_text(password)
        options = {"cwd": folder, "user": user, "env": {"PATH": PROGRAMS}, "stdout": log, "stderr": log}
        initdb = "initdb -D data -U admin --pwfile=password --auth=scram-sha-256 -E UTF8 --no-sync --no-locale"
        subprocess.run(initdb.split(), check=True, **options)
        address = ["-h", "127.0.0.1", "-p", str(port)]
        process = subprocess.Popen(
            ["postgres", "-D", "data", "-k", "", *address, *(f"--{setting}" for setting in settings)], **options
        )
        try:
            deadline = time.monotonic() + START_SECONDS
            while subprocess.run(["pg_isready", *address, "-U", "admin"], **options).returncode:
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"PostgreSQL did not start:\n{Path(folder, 'log').read_text()}")
                time.sleep(0.1)
            yield LocalServer(process.pid, port, password)
        finally:
            process.send_signal(signal.SIGQUIT)
            process.wait()
