"""Adds the public modules, names and signatures of the `lineabase` on the path to tests/compat/released.txt.

That file lists them for every release. With a new release checked out in NEW:

    PYTHONPATH=NEW/src:NEW/plugins python scripts/public_names.py
"""

import ast
import dataclasses
import inspect
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType

PACKAGES = ["lineabase", "lineabase_airflow"]
RELEASED = Path(__file__).resolve().parents[1] / "tests" / "compat" / "released.txt"


def modules() -> Iterator[ModuleType]:
    for package in map(import_module, PACKAGES):
        yield package
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if "._" not in found.name:
                yield import_module(found.name)


def defined_names(body: list[ast.stmt]) -> list[str]:
    names = []
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            stored = (part for target in targets for part in ast.walk(target) if isinstance(part, ast.Name))
            names += [part.id for part in stored if isinstance(part.ctx, ast.Store)]
    return [name for name in names if not name.startswith("_")]


def parameters(value: object) -> str:
    """Such as `(a,b=,*,c=)`, where `=` marks one with a default. Empty for what has no signature of its own."""
    if not callable(value) or not getattr(value, "__module__", "").startswith("lineabase"):
        return ""
    if inspect.isclass(value) and getattr(value.__init__, "__module__", "").startswith("airflow"):
        return "(**kwargs)"
    try:
        signature = inspect.signature(value)
    except ValueError:
        return ""
    bare = [
        item.replace(annotation=item.empty, default=item.empty if item.default is item.empty else ...)
        for item in signature.parameters.values()
    ]
    return str(inspect.Signature(bare)).replace("Ellipsis", "").replace(" ", "")


def entries(module: ModuleType) -> Iterator[str]:
    body = ast.parse(inspect.getsource(module)).body
    classes = {node.name: node for node in body if isinstance(node, ast.ClassDef)}
    for name in dict.fromkeys([*defined_names(body), *getattr(module, "__all__", [])]):
        value = getattr(module, name)
        yield name + parameters(value)
        fields = {field.name for field in dataclasses.fields(value)} if dataclasses.is_dataclass(value) else set()
        for member in defined_names(classes[name].body) if name in classes else []:
            if member not in fields and hasattr(value, member):
                yield f"{name}.{member}{parameters(getattr(value, member))}"


if __name__ == "__main__":
    listed = {path: names for path, *names in map(str.split, RELEASED.read_text().splitlines())}
    for module in modules():
        listed[module.__name__] = list(dict.fromkeys([*listed.get(module.__name__, []), *entries(module)]))
    RELEASED.write_text("".join(" ".join([path, *names]) + "\n" for path, names in sorted(listed.items())))
