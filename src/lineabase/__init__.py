"""The open settlement warehouse for Colombia's demand-response programmes. Start with `lineabase.open(folder)`."""

from importlib import import_module
from typing import TYPE_CHECKING

from lineabase import compat

__version__ = "0.2.0"

# Each name of the API and its module, which is imported on first use.
_API = {
    "open": "api",
    "baseline": "api",
    "prospect": "api",
    "Warehouse": "api",
    "LineabaseError": "workspace.errors",
    "UsageError": "workspace.errors",
    "GateStoppedError": "workspace.errors",
    "WorkspaceBusyError": "workspace.errors",
}

compat.install()

if TYPE_CHECKING:
    from lineabase.api import Warehouse as Warehouse
    from lineabase.api import baseline as baseline
    from lineabase.api import open as open
    from lineabase.api import prospect as prospect
    from lineabase.workspace.errors import GateStoppedError as GateStoppedError
    from lineabase.workspace.errors import LineabaseError as LineabaseError
    from lineabase.workspace.errors import UsageError as UsageError
    from lineabase.workspace.errors import WorkspaceBusyError as WorkspaceBusyError
else:

    def __getattr__(name: str) -> object:
        if name in _API:
            return getattr(import_module(f"{__name__}.{_API[name]}"), name)
        return compat.former_attribute(__name__, name)

    def __dir__() -> list[str]:
        return [*globals(), *_API]
