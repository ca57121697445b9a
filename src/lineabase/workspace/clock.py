"""The market's clock, whatever the machine's time zone."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

BOGOTA = ZoneInfo("America/Bogota")


def now() -> datetime:
    """Bogotá's wall time, to the second and with no offset, like every time in the marts."""
    return datetime.now(BOGOTA).replace(tzinfo=None, microsecond=0)


def today() -> date:
    return now().date()
