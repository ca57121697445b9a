"""Errors that a user can act on. The command prints them without a traceback."""


class LineabaseError(Exception):
    """The work failed and nothing was published."""

    exit_code = 1


class UsageError(LineabaseError):
    """The call or the settings are wrong."""

    exit_code = 2


class WorkspaceBusyError(LineabaseError):
    """Another writer holds the workspace; trying later may succeed."""


class GateStoppedError(LineabaseError):
    """A gate or a data test judged the data and stopped the run; trying again changes nothing."""
