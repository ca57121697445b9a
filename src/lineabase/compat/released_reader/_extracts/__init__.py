"""The extracts and their vocabulary as released. A name that is added today must not change how an old file reads."""

from lineabase.compat.released_reader._extracts.definitions import EXTRACTS
from lineabase.compat.released_reader._extracts.model import Column, Extract

__all__ = ["EXTRACTS", "Column", "Extract"]
