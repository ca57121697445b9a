"""Keeps every released import path working, from the tables in `aliases`.

A former path gives the very module that the present one does, so classes compare equal and a patch reaches both.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import CodeType, ModuleType

from lineabase.compat.aliases import MOVED_MODULES, MOVED_NAMES

PREFIX = "lineabase."


def present_path(path: str) -> str:
    """Where the module that was at `path` is now, by the longest part of it that moved."""
    former, rest = path.removeprefix(PREFIX), ""
    while former:
        if former in MOVED_MODULES:
            return PREFIX + MOVED_MODULES[former] + rest
        former, _, last = former.rpartition(".")
        rest = f".{last}{rest}"
    return path


# For a package, by its present path, and a module that it had: where that module is now.
_FORMER_SUBMODULES = {
    (present_path(package), name): PREFIX + present
    for former, present in MOVED_MODULES.items()
    for package, _, name in [(PREFIX + former).rpartition(".")]
}
_WITH_FORMER_NAMES = {PREFIX + path for path in MOVED_NAMES} | {package for package, _ in _FORMER_SUBMODULES}


def former_attribute(module: str, name: str) -> object:
    """What `module.name` was: a name that moved out of the module, or a submodule that did."""
    for home, names in MOVED_NAMES.get(module.removeprefix(PREFIX), {}).items():
        if name in names.split():
            return getattr(import_module(PREFIX + home), name)
    if (module, name) in _FORMER_SUBMODULES:
        return import_module(_FORMER_SUBMODULES[module, name])
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _AliasLoader(SourceFileLoader):
    """Puts the present module in the place of the empty one that Python made for the former path."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self.name)

    def get_code(self, fullname: str) -> CodeType | None:
        """For `python -m`."""
        return super().get_code(self.name)


class _FormerNamesLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module).setdefault("__getattr__", lambda name: former_attribute(module.__name__, name))


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith(PREFIX):
            return None
        if (present := present_path(name)) != name:
            if not ((found := find_spec(present)) and found.origin):
                return None
            alias = ModuleSpec(name, _AliasLoader(present, found.origin), origin=found.origin)
            alias.submodule_search_locations = found.submodule_search_locations
            return alias
        if name in _WITH_FORMER_NAMES and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _FormerNamesLoader(name, spec.origin)
            return spec
        return None


def install() -> None:
    # Ahead of Python's own finder, which would load a moved package's modules a second time under the former path.
    sys.meta_path.insert(0, _Finder())
