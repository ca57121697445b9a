"""The open settlement warehouse for Colombia's demand-response programmes."""

from typing import TYPE_CHECKING

from lineabase import compat

__version__ = "0.1.0"

compat.install()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        return compat.former_attribute(__name__, name)
