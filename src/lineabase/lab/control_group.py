"""A control group: what similar frontiers with no event did that day, scaled to this one."""

import numpy as np

from lineabase.lab.history import FESTIVO, SUNDAY, Array, History, known_mean, ratio

CONTROLS, MINIMUM_CONTROLS = 10, 3
# Frontiers are matched on, and scaled over, these days; the match is renewed each week.
MATCH_DAYS, REMATCH_DAYS = 28, 7
BLOCK = 1000


def control_group(history: History) -> Array:
    """A frontier's own mean on recent like days, times its controls' load today over their mean on like days."""
    baseline = history.blank()
    classes = np.where(history.day_type == FESTIVO, SUNDAY, history.weekday).clip(4)
    for first in range(MATCH_DAYS, len(history.dates), REMATCH_DAYS):
        window = slice(first - MATCH_DAYS, first)
        past = history.load[:, window]
        # Each control counts alike, whatever its size.
        size = known_mean(past, (1, 2))[:, None]
        controls, is_control = _most_similar(past.reshape(len(past), -1), history.premises)
        usual = {day_class: known_mean(past[:, classes[window] == day_class], 1) for day_class in set(classes)}
        for day in range(first, min(first + REMATCH_DAYS, len(classes))):
            today, expected = ratio(history.load[:, day], size), ratio(usual[classes[day]], size)
            present = is_control & ~np.isnan(today + expected)[controls, 0]
            totals = [np.where(present[..., None], values[controls], 0).sum(1) for values in (today, expected)]
            is_enough = present.sum(1, keepdims=True) >= MINIMUM_CONTROLS
            baseline[:, day] = np.where(is_enough, usual[classes[day]] * ratio(totals[0], totals[1], 1), np.nan)
    return baseline


def _most_similar(loads: Array, premises: Array) -> tuple[Array, Array]:
    """The frontiers whose hours correlate best with each one's. Its premises shares its events, so is left out."""
    centred = np.nan_to_num(loads - known_mean(loads, 1)[:, None]).astype(np.float32)
    units = ratio(centred, np.linalg.norm(centred, axis=1, keepdims=True), 0)
    count = min(CONTROLS, len(loads))
    controls, is_control = [], []
    for start in range(0, len(loads), BLOCK):
        block = slice(start, start + BLOCK)
        similarity = np.where(premises[block, None] == premises, 0, units[block] @ units.T)
        controls.append(np.argpartition(-similarity, count - 1, axis=1)[:, :count])
        is_control.append(np.take_along_axis(similarity, controls[-1], 1) > 0)
    return np.concatenate(controls), np.concatenate(is_control)
