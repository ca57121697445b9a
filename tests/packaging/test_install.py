"""The package, installed outside the checkout, runs the demo and writes nothing beside itself."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from support import REPOSITORY

pytestmark = pytest.mark.services

ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHONPATH", "LINEABASE"))}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(source, venv):
    """Returns the package's folder."""
    run(sys.executable, "-m", "venv", "--without-pip", venv)
    run(sys.executable, "-m", "pip", "--python", venv, "install", "--no-deps", "--no-compile", source, env=ENVIRONMENT)
    # The dependencies are this environment's, which saves minutes. A path file does not bring in its editable install.
    (packages,) = venv.glob("lib/python*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    where = run(venv / "bin/python", "-c", "import lineabase; print(lineabase.__file__)", cwd=venv, env=ENVIRONMENT)
    assert Path(where.strip()).is_relative_to(packages)
    return packages / "lineabase"


def files_in(package):
    paths = (path for path in package.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(package).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, REPOSITORY)
    return folder / "venv", install(next(folder.glob("*.whl")), folder / "venv")


def test_the_installed_package_runs_the_demo(from_wheel, tmp_path):
    venv, package = from_wheel
    installed = files_in(package)
    run(venv / "bin/lineabase", "demo", cwd=tmp_path, env=ENVIRONMENT)
    assert (tmp_path / "demo/site/index.html").exists()
    assert "bundled/dags/daily_settlement.py" in installed
    assert files_in(package) == installed


def test_a_git_url_installs_what_the_wheel_does(from_wheel, tmp_path):
    if not (REPOSITORY / ".git").exists() or run("git", "status", "--porcelain", cwd=REPOSITORY):
        pytest.skip("this copy is not a git checkout with all its changes committed")
    assert files_in(install(f"git+{REPOSITORY.as_uri()}", tmp_path / "venv")) == files_in(from_wheel[1])
    assert run(tmp_path / "venv/bin/lineabase", "--version", env=ENVIRONMENT).startswith("lineabase ")
