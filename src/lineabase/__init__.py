"""The open settlement warehouse for Colombia's demand-response programmes."""

__version__ = "0.1.0"
