"""Ways in which a workspace's files go wrong, and what `verify` then finds."""

import json
import os
from contextlib import contextmanager, suppress

import pytest
from support import lineabase

from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace import durable


class Died(BaseException):
    """No handler of the product's catches it."""


def load(workspace, **options):
    result = run_step("load", RunRequest(workspace.root, **options))
    # Else the run would count as waiting for its next step, and `verify` would leave its files alone.
    (workspace.logs / "last_run.json").unlink()
    return result


def found(workspace):
    """The code and the path of each finding."""
    done = lineabase("verify", "-w", workspace.root, "--format", "json")
    findings = [(row["code"], row["path"]) for row in json.loads(done.out)]
    assert done.code == bool(findings), done.err
    return findings


def overwrite(path, content=b"damaged"):
    path.chmod(0o644)
    path.write_bytes(content)


def decay(path):
    """One bit changes, and the file's size and time stay."""
    status, content = path.stat(), bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    overwrite(path, content)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@contextmanager
def dying_at_write(number):
    """Stops the code inside at that flush to disk. The list that it gives is left empty if it never came so far."""
    flushes, deaths = [], []

    def sync(path):
        flushes.append(path)
        if len(flushes) > number:
            deaths.append(path)
            raise Died

    with pytest.MonkeyPatch.context() as patch, suppress(Died):
        patch.setattr(durable, "sync", sync)
        yield deaths
