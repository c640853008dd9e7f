"""Shewhart's chart for single readings, and the run rules that flag a drift."""

from dataclasses import dataclass

import numpy as np

from atlas.arrays import Bools, Floats

FEWEST = 5
# Nelson's rules 2 and 3.
ONE_SIDE = 9
ONE_WAY = 6


@dataclass(frozen=True, eq=False)
class Control:
    """The mean, three sigma, and the readings that are part of a drift."""

    mean: float
    spread: float
    drifting: Bools


def control(values: Floats) -> Control | None:
    """None if there are too few readings for limits to mean anything."""
    if len(values) < FEWEST:
        return None
    mean, steps = float(values.mean()), np.diff(values)
    rising = _in_run(steps, ONE_WAY - 1)
    drifting = _in_run(values - mean, ONE_SIDE) | np.append(rising, False) | np.append(False, rising)
    return Control(mean, 2.66 * float(np.abs(steps).mean()), drifting)  # 3 / d₂, for ranges of two.


def _in_run(values: Floats, length: int) -> Bools:
    signs = np.sign(np.round(values, 6))
    run = np.cumsum(np.append(0, np.diff(signs) != 0))
    return np.asarray((np.bincount(run)[run] >= length) & (signs != 0))
