"""What each input file holds. Importing this costs no third-party library."""

from lineabase.extracts.definitions import EXTRACTS
from lineabase.extracts.model import Column, Extract
from lineabase.extracts.templates import write_templates

__all__ = ["EXTRACTS", "Column", "Extract", "write_templates"]
