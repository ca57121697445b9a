"""How each kind of site uses energy over a day and a week."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

SHED_HOURS = 8


@dataclass(frozen=True)
class Sector:
    name: str
    # The load when nobody works, as a share of the peak.
    idle: float
    # Clock times at which work starts and stops.
    opens: float
    closes: float
    # How much of a working day's activity is left on a Saturday, a Sunday and a holiday.
    rest_days: tuple[float, float, float]
    # The first of the SHED_HOURS in which it can do without part of its load.
    shed_from: int = 9
    lunch_dip: float = 0.0

    def shapes(self) -> NDArray[np.float32]:
        """Load as a share of the peak, by day type and hour."""
        clock = np.arange(24) + 0.5
        at_work = 1 / (1 + np.exp(2.2 * (self.opens - clock))) / (1 + np.exp(2.2 * (clock - self.closes)))
        at_work *= 1 - self.lunch_dip * np.exp(-((clock - 12.7) ** 2) / 0.8)
        # Cooling follows the afternoon's heat.
        at_work *= 0.94 + 0.06 * np.exp(-((clock - 15) ** 2) / 18)
        activity = np.array([1.0, *self.rest_days])[:, None]
        return np.asarray(self.idle + (1 - self.idle) * activity * at_work, dtype=np.float32)


INDUSTRY = (
    Sector("Cementera simulada", 0.78, 6, 22, (0.8, 0.45, 0.5), shed_from=14),
    Sector("Textilera simulada", 0.25, 6, 22, (0.6, 0.06, 0.1), shed_from=13, lunch_dip=0.1),
    Sector("Papelera simulada", 0.7, 5, 23, (0.9, 0.6, 0.6), shed_from=14),
    Sector("Metalmecánica simulada", 0.16, 7, 17.5, (0.4, 0.03, 0.05), lunch_dip=0.22),
    Sector("Planta de alimentos simulada", 0.42, 4.5, 21.5, (0.75, 0.25, 0.35), shed_from=13, lunch_dip=0.06),
)
COMMERCE = (
    Sector("Centro comercial simulado", 0.2, 9, 21.5, (1.08, 1.0, 1.02), shed_from=13),
    Sector("Torre de oficinas simulada", 0.22, 7, 18.5, (0.3, 0.04, 0.04), lunch_dip=0.08),
    Sector("Frigorífico simulado", 0.62, 7, 20, (0.8, 0.55, 0.55), shed_from=11),
)
END_USERS = INDUSTRY + COMMERCE
OTHER_KINDS = {
    "own_consumption": Sector("Consumo propio simulado", 0.8, 6, 22, (1.0, 0.9, 0.9)),
    "auxiliary": Sector("Servicios auxiliares simulados", 0.85, 8, 18, (1.0, 1.0, 1.0)),
    "central_plant": Sector("Central hidráulica simulada", 0.5, 6, 22, (0.85, 0.6, 0.6)),
    "small_plant": Sector("Planta menor simulada", 0.6, 7, 21, (1.0, 1.0, 1.0)),
    "between_retailers": Sector("Frontera entre comercializadores simulada", 0.62, 6, 22.5, (0.85, 0.6, 0.65)),
    "retailer_stn": Sector("Frontera con el STN simulada", 0.66, 6, 22.5, (0.85, 0.6, 0.65)),
}
SECTORS = (*END_USERS, *OTHER_KINDS.values())
SHAPES = np.stack([sector.shapes() for sector in SECTORS])
