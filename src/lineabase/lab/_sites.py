"""Sites that could shed load, and what the rules would verify of it on a replayed day."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lineabase.lab._replay import Past, Replay, single_offers
from lineabase.lab.history import Array


@dataclass(frozen=True)
class Capability:
    """What a meter sheds in an hour: a share of its load, up to a power. Replayed days take the shares in turn."""

    shares: Sequence[float]
    kw: float = np.inf
    first_hour: int = 1
    last_hour: int = 24


@dataclass(frozen=True)
class Sites:
    """A site is one meter or several. Its history ends on the day before the filing."""

    day_type: Array
    # By meter, in order of site: kWh by day and hour, with NaN unless the day is clean; and its site's number.
    load: Array
    site_of: Array
    capabilities: Sequence[Capability]
    # By site and day. A day is lost if it was not measured while the site was registered.
    is_measured: Array
    is_lost: Array
    # kWh by site, day type and hour.
    lbc: Array
    # The first and last hour of the disconnection.
    hours: tuple[int, int] = (1, 24)
    is_verified_hourly: bool = False

    def __len__(self) -> int:
        return len(self.lbc)

    @cached_property
    def past(self) -> Past:
        return Past(self._by_site(self.load.sum(2)), self.day_type)

    def shedding(self, replay: Replay) -> tuple[Array, Array]:
        """The load and what is shed of it, by site, day and hour."""
        load = self.load[:, replay.days] * replay.scale[self.site_of, :, None]
        shares = np.array([np.resize(each.shares, len(replay.days)) for each in self.capabilities])
        return self._by_site(load), self._by_site(np.minimum(load * shares[..., None], self._most_kwh[:, None]))

    def delivered(self, replay: Replay, day_type: int, hours: Array | None = None) -> Array:
        """The DDVV (DDV Anexo 2), but no more than was shed. With `hours`, that of a test in each site's hours."""
        load, shed = self.shedding(replay)
        verified = self.lbc[:, day_type, None] - load + shed
        if hours is not None:
            verified, shed = verified * hours[:, None], shed * hours[:, None]
        if hours is not None or self.is_verified_hourly:
            kwh = np.minimum(verified, shed).clip(0).sum(2)
        else:
            kwh = np.minimum(verified.sum(2), shed.sum(2)).clip(0)
        # The latest days warn of a change in the load. How often a meter fails is taken from the whole year.
        return kwh if replay.is_warning else np.where(self.is_lost[:, replay.days], 0, kwh)

    def single_offers(self, day_type: int, confidence: float) -> Array:
        end = len(self.day_type)
        return single_offers(self.past, lambda replay: self.delivered(replay, day_type), end, day_type, confidence)

    @cached_property
    def _most_kwh(self) -> Array:
        """By meter and hour."""
        most = np.zeros((len(self.capabilities), 24))
        for hours, each in zip(most, self.capabilities, strict=True):
            hours[max(each.first_hour, self.hours[0]) - 1 : min(each.last_hour, self.hours[1])] = each.kw
        return most

    def _by_site(self, by_meter: Array) -> Array:
        if len(by_meter) == len(self):
            return by_meter
        return np.asarray(np.add.reduceat(by_meter, np.searchsorted(self.site_of, np.arange(len(self)))))
