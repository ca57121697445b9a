"""Every method of the comparison, and its baselines."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

from lineabase.lab import earlier
from lineabase.lab.control_group import control_group
from lineabase.lab.creg_2022 import Creg2022
from lineabase.lab.events import STARTS
from lineabase.lab.history import Array, History
from lineabase.lab.method_rows import GRAINS, RowMethod
from lineabase.lab.parameters import Parameters, Procedure
from lineabase.lab.recommended import recommended, recommended_same_day
from lineabase.lab.temperature import temperature_regression
from lineabase.lab.x_of_y import XOfY

REFERENCE, RECOMMENDED = "creg_2022_estimate", "recommended"
_DEFAULTS = asdict(Procedure())
DESCRIPTIONS = {
    REFERENCE: "Resolución CREG 101 019 de 2022: the day type's trimmed mean, recalculated every 61 days",
    "creg_2022_lbc": "The estimate of 2022, derated by its RRMSE as the settlement does",
    "creg_2010": "DDV of 2010: trend times weekday index over 105 days, fitted weekly",
    "creg_2015": "RD of 2015: the weekday's mean over 105 days",
    "previous_month": "Apagar Paga: the mean day of the month before",
    "temperature": "Time of week and temperature, over 56 days",
    "control_group": "Similar frontiers with no event that day, scaled to this one",
    RECOMMENDED: "A recency-weighted profile, corrected by regressions that learn daily",
}


@dataclass(frozen=True)
class Prediction:
    method: str
    description: str
    baseline: Array
    grains: tuple[str, ...] = GRAINS
    uses_same_day: bool = False
    # A method that needs more than a frontier's own load, or a user's, cannot narrow the days that all are scored on.
    sets_days: bool = True
    # By frontier and day, the share of the baseline that the programme pays from, where that is not all.
    paid_share: Array | None = None


def predictions(
    history: History,
    parameters: Parameters,
    regulation: Creg2022,
    family: XOfY,
    built_in: Sequence[RowMethod],
    own: Sequence[RowMethod],
) -> Iterator[Prediction]:
    """One at a time: each is as large as the readings."""
    chosen = [f"{name} = {value}" for name, value in asdict(parameters.procedure).items() if value != _DEFAULTS[name]]
    under = f", with [baseline] {', '.join(chosen)}" if chosen else ""
    yield Prediction(REFERENCE, DESCRIPTIONS[REFERENCE] + under, regulation.estimate)
    yield Prediction("creg_2022_lbc", DESCRIPTIONS["creg_2022_lbc"] + under, regulation.lbc)
    for name, programme in (("creg_2010", earlier.creg_2010), ("creg_2015", earlier.creg_2015)):
        result = programme(history, parameters)
        yield Prediction(name, DESCRIPTIONS[name], result.baseline, paid_share=result.paid_share)
    yield Prediction("previous_month", DESCRIPTIONS["previous_month"], earlier.previous_month(history))

    for method in (*built_in, *own):
        adjusts = any(row.adjustment for row in method.rows)
        # The pretended events, and so an adjusted baseline, differ by grain.
        groups: list[tuple[str, ...]] = [(grain,) for grain in method.grains] if adjusts else [method.grains]
        for grains in groups:
            baseline = family.baseline(method, STARTS[grains[0]])
            yield Prediction(method.name, method.description, baseline, grains, adjusts, method in built_in)

    weather = None
    if history.celsius is not None:
        weather = temperature_regression(history, history.celsius)
        yield Prediction("temperature", DESCRIPTIONS["temperature"], weather, sets_days=False)
    controlled = control_group(history)
    yield Prediction("control_group", DESCRIPTIONS["control_group"], controlled, uses_same_day=True, sets_days=False)

    baseline = recommended(history, weather)
    yield Prediction(RECOMMENDED, DESCRIPTIONS[RECOMMENDED], baseline)
    for grain in GRAINS:
        description = "The recommended baseline, corrected by its errors from hour s-4 to s-2"
        yield Prediction(
            RECOMMENDED, description, recommended_same_day(history, baseline, STARTS[grain]), (grain,), True
        )
