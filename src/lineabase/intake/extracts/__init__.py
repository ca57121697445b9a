"""What each input file holds. Importing this costs no third-party library."""

from lineabase.intake.extracts.definitions import EXTRACTS
from lineabase.intake.extracts.model import Column, Extract
from lineabase.intake.extracts.templates import write_templates

__all__ = ["EXTRACTS", "Column", "Extract", "write_templates"]
