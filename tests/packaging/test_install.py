"""The package, installed outside the checkout, runs the demo and writes nothing beside itself."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from support import REPOSITORY

pytestmark = pytest.mark.services


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def built_wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, REPOSITORY)
    return next(folder.glob("*.whl"))


def git_url(_):
    if not (REPOSITORY / ".git").exists():
        pytest.skip("this copy is not a git checkout")
    return f"git+{REPOSITORY.as_uri()}"


@pytest.mark.parametrize("source", [built_wheel, git_url])
def test_the_installed_package_runs_the_demo(tmp_path, source):
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHONPATH", "LINEABASE"))
    }
    venv = tmp_path / "venv"
    run(sys.executable, "-m", "venv", venv)
    run(venv / "bin/pip", "install", "--no-deps", source(tmp_path / "dist"), env=environment)
    # The dependencies are this environment's, which saves minutes. A path file does not bring in its editable install.
    (packages,) = venv.glob("lib/python*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    where = run(venv / "bin/python", "-c", "import lineabase; print(lineabase.__file__)", cwd=tmp_path, env=environment)
    assert Path(where.strip()).is_relative_to(packages)
    installed = set((packages / "lineabase").rglob("*"))

    run(venv / "bin/lineabase", "demo", cwd=tmp_path, env=environment)
    assert (tmp_path / "demo/site/index.html").exists()
    assert (packages / "lineabase/bundled/dags/daily_settlement.py") in installed
    assert {path for path in (packages / "lineabase").rglob("*") if "__pycache__" not in path.parts} <= installed
