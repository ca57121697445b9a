"""Whose working data a folder holds. A copy of a workspace has its `engine.storage`, and must not write there."""

from contextlib import suppress
from pathlib import Path

from lineabase.workspace import Workspace, durable
from lineabase.workspace._findings import DamageError, Finding
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.plan import Publication

OWNER = "workspace.txt"


def claim(workspace: Workspace) -> None:
    if finding := of_another(workspace):
        raise DamageError([finding])
    if not _is_inside(workspace) and _noted_owner(workspace) != workspace.root:
        durable.write_text(workspace.store / OWNER, f"{workspace.root}\n")


def of_another(workspace: Workspace) -> Finding | None:
    """A workspace that was moved leaves no other behind, and so keeps its store."""
    if _is_inside(workspace):
        return None
    store, publication = workspace.store.resolve(), Publication.current(workspace)
    # An earlier release left no note in the store, but a copy's publication says where it was made.
    owner = _noted_owner(workspace) or (Path(publication.location) if publication else None)
    for root in filter(None, (*store.parents, owner)):
        with suppress(LineabaseError, OSError):
            other = Workspace.open(root)
            if not other.root.samefile(workspace.root) and other.store.resolve() == store:
                return Finding("storage", str(store), {"owner": other.root})
    return None


def _is_inside(workspace: Workspace) -> bool:
    return workspace.store.resolve().is_relative_to(workspace.root)


def _noted_owner(workspace: Workspace) -> Path | None:
    with suppress(OSError, ValueError):
        if (owner := Path((workspace.store / OWNER).read_text(encoding="utf-8").removesuffix("\n"))).is_absolute():
            return owner
    return None
