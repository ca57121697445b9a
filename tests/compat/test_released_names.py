"""A program written against the released package still imports and calls what it did."""

import importlib.util
import shutil
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest
from support import REPOSITORY

from scripts.public_names import parameters

RELEASED = {
    module: entries
    for module, *entries in map(str.split, Path(__file__).with_name("released.txt").read_text().splitlines())
}


def accepts_every_call(released: str, present: str) -> bool:
    """Whether `present` only adds optional parameters to `released`, or makes some optional."""
    (old_order, old_named), (new_order, new_named) = map(_split, (released, present))
    old, new = old_order + old_named, new_order + new_named
    in_order = [name.rstrip("=") for name in new_order[: len(old_order)]] == [name.rstrip("=") for name in old_order]
    kept = all(name in new or f"{name}=" in new for name in old)
    return in_order and kept and all(name in old or name.endswith("=") or name.startswith("*") for name in new)


def _split(signature):
    names = [name for name in signature.strip("()").split(",") if name not in ("", "/")]
    star = next((index for index, name in enumerate(names) if name.startswith("*")), len(names))
    return names[:star], [name for name in names[star:] if name != "*"]


@pytest.mark.parametrize(
    ("present", "accepted"),
    [
        ("(a,b=,c=,*,d=)", True),
        ("(a=,b=)", True),
        ("(a,b)", False),
        ("(a,c=,b=)", False),
        ("(a,*,b=)", False),
        ("(a,b=,*,c)", False),
        ("(z,b=)", False),
    ],
)
def test_only_an_optional_parameter_may_be_added(present, accepted):
    assert accepts_every_call("(a,b=)", present) is accepted


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_module_keeps_its_names_and_signatures(path, monkeypatch, tmp_path):
    if path.startswith("lineabase_airflow"):
        monkeypatch.setenv("AIRFLOW_HOME", str(tmp_path))
        monkeypatch.syspath_prepend(REPOSITORY / "plugins")
        if not importlib.util.find_spec("airflow.sdk"):
            pytest.skip("Airflow is not installed")
    if "spark" in path and not importlib.util.find_spec("pyspark"):
        pytest.skip("Spark is not installed")
    module = importlib.import_module(path)
    assert module is sys.modules[module.__name__]
    broken = []
    for entry in RELEASED[path]:
        name = entry.partition("(")[0]
        try:
            present = parameters(reduce(getattr, name.split("."), module))
        except AttributeError:
            broken.append(f"{name} is gone")
            continue
        if entry != name and not (present and accepts_every_call(entry.removeprefix(name), present)):
            broken.append(f"{entry} is now {name}{present}")
    assert not broken, "add these to lineabase/compat/"


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("former", "present"),
    [
        ("from lineabase import settings as found", "workspace.settings"),
        ("import lineabase; found = lineabase.errors", "workspace.errors"),
        ("import lineabase.reader.text; found = lineabase.reader.text", "compat.released_reader.text"),
        ("from lineabase.reader import options as found", "workspace.file_options"),
        ("from lineabase.pipeline import inbox as found", "intake.inbox"),
        ("import lineabase.pipeline; found = lineabase.pipeline.plan", "workspace.plan"),
    ],
)
def test_each_way_to_import_a_former_path_gives_the_present_module_in_a_new_process(former, present):
    shown = python("-c", f"{former}; import lineabase.{present} as now; print(found is now, found.__spec__.name)")
    assert shown.split() == ["True", f"lineabase.{present}"]


def test_a_patch_through_a_former_path_reaches_the_product(monkeypatch):
    from datetime import date, datetime

    from lineabase.workspace import clock

    monkeypatch.setattr("lineabase.clock.now", lambda: datetime(2020, 2, 29))
    assert clock.today() == date(2020, 2, 29)


def test_a_former_path_runs_as_a_script(tmp_path):
    page = Path(shutil.copy(REPOSITORY / "docs" / "extracts.md", tmp_path))
    whole = page.read_text(encoding="utf-8")
    page.write_text(whole[: whole.rindex("### ")], encoding="utf-8")
    python("-m", "lineabase.extracts.documentation", page)
    assert page.read_text(encoding="utf-8") == whole


@pytest.mark.parametrize("path", ["lineabase.nothing", "lineabase.reader.nothing", "lineabase.errors.nothing"])
def test_a_path_that_never_was_is_not_found(path):
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module(path)


def test_importing_the_package_loads_no_other_library():
    program = "import sys; before = set(sys.modules); import lineabase; print(*set(sys.modules) - before)"
    assert {name.partition(".")[0] for name in python("-c", program).split()} <= {"lineabase", *sys.stdlib_module_names}
