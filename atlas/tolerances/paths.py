"""Processes whose colour should change: timed readings against a reference run."""

import math
import re
from datetime import datetime

import numpy as np

from atlas import formulas
from atlas.arrays import Floats
from atlas.colorimetry.cielab import Lab_to_XYZ, signed_differences
from atlas.colorimetry.samples import TIME, Samples, require_same_conditions
from atlas.colorimetry.table import Table, split
from atlas.errors import AtlasError
from atlas.formulas.interface import Formula
from atlas.readers import cells
from atlas.readers.documents import require_positive
from atlas.tolerances.checking import verdicts
from atlas.tolerances.criteria import Tolerance

# Where the run lingers or doubles back, times this close to the best in colour (ΔE76) are as good.
_SAME_COLOUR = 0.05


def elapsed(samples: Samples) -> Floats:
    """Each row's time: a number as it is, h:mm[:ss] in minutes, ISO dates in minutes from the first."""
    if TIME not in samples.fields:
        raise AtlasError(
            f"{samples.sources[0] if samples.sources else 'the run'}: timed readings need a column named time"
        )
    times, start = [], None
    for text in samples.fields[TIME]:
        value = cells.number(text)
        if clock := re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", text):
            value = 60 * int(clock[1]) + int(clock[2]) + float(clock[3] or 0) / 60
        elif math.isnan(value):
            try:
                moment = datetime.fromisoformat(text)
                start = start or moment
                value = (moment - start).total_seconds() / 60
            except (TypeError, ValueError):
                pass
        times.append(value)
    return np.array(times)


def check_path(
    samples: Samples,
    reference: Samples,
    tolerance: Tolerance | None = None,
    *,
    formula: str | None = None,
    time_limit: float | None = None,
) -> Table:
    """For each reading, the nearest colour on the reference run, which is straight in Lab between readings.

    `delta` is how far the reading is off that curve, and `ahead` how much earlier it got there (negative
    if behind). The tolerance applies round that nearest colour. With no limit of either kind, `verdict`
    is empty except for errors.
    """
    require_same_conditions(reference.conditions, samples.conditions)
    white = samples.conditions.white
    measure = formulas.formula(formula or (tolerance.formula if tolerance else "ciede2000"), white)
    if tolerance and len(tolerance.regions) < len(tolerance.criteria):
        raise AtlasError("a metamerism limit cannot be checked along a path; leave it out")
    known, times = elapsed(reference.whole("a reference run")), elapsed(samples)
    if np.isnan(known).any():
        raise AtlasError(_bad_time(reference, int(np.isnan(known).argmax())))
    if len(known) < 2 or len(set(known.tolist())) < len(known):
        raise AtlasError("a reference run needs two or more readings, each at a time of its own")
    known, curve = np.sort(known), reference.Lab[np.argsort(known)]
    errors = {row: _bad_time(samples, row) for row in np.flatnonzero(np.isnan(times)).tolist()} | dict(
        samples.errors
    )
    reached = np.full(len(samples), np.nan)
    for row in np.setdiff1d(np.arange(len(samples)), list(errors)).tolist():
        reached[row] = _nearest_time(samples.XYZ[row], times[row], known, curve, measure)
    normal = _at(reached, known, curve)
    delta = measure.difference(Lab_to_XYZ(normal, white), samples.XYZ)
    # At or past its end the run stays where it finished, so a finished reading is not late.
    ahead = np.where((reached >= known[-1]) & (times > known[-1]), 0.0, reached - times)
    off = tolerance.region_usage(Lab_to_XYZ(normal, white), samples.XYZ, white) if tolerance else 0 * delta
    late = 0 * delta
    if time_limit is not None:
        require_positive(time_limit, "the time limit")
        late = np.abs(ahead) / time_limit
    usage = np.maximum(off, late) + 0 * delta
    for row in np.flatnonzero(np.isnan(usage)).tolist():
        errors.setdefault(row, f"{samples.place(row)}: no difference from the run: {measure.undefined}")
    judged = tolerance is not None or time_limit is not None
    columns = {
        "name": samples.names,
        "standard": ["" if math.isnan(t) else f"run at {t:.4g}" for t in reached.tolist()],
        "delta": delta,
        "verdict": [
            v if judged or v == "error" else None
            for v in verdicts(usage, tolerance.warn_at if tolerance else 1.0)
        ],
        **split(("dL", "dC", "dH"), signed_differences(normal, samples.Lab)),
        "time": times,
        "reference_time": reached,
        "ahead": ahead,
        "criterion": [
            errors.get(row, ("time limit" if late[row] > off[row] else "off the curve") * judged)
            for row in range(len(samples))
        ],
    }
    outside = int(((times < known[0]) | (times > known[-1])).sum())
    warnings = (
        (f"{outside} reading(s) are timed outside the reference run ({known[0]:g} to {known[-1]:g})",)
        if outside
        else ()
    )
    return Table(columns, tuple(errors[row] for row in sorted(errors)), warnings)


def _bad_time(samples: Samples, row: int) -> str:
    return (
        f"{samples.place(row)}: the time {samples.fields[TIME][row]!r} is not a number, h:mm:ss or an ISO "
        "date and time"
    )


def _at(times: Floats, known: Floats, curve: Floats) -> Floats:
    return np.stack([np.interp(times, known, part) for part in curve.T], axis=-1)


def _nearest_time(XYZ: Floats, time: float, known: Floats, curve: Floats, formula: Formula) -> float:
    """Search every leg of the run; among colours that fit equally, take the one nearest to `time`."""

    def distance(times: Floats) -> Floats:
        return np.nan_to_num(
            formula.difference(Lab_to_XYZ(_at(times, known, curve), formula.white), XYZ), nan=1e30
        )

    low, high, legs = known[:-1], known[1:], np.arange(len(known) - 1)
    for _ in range(7):
        trial = np.linspace(low, high, 9, axis=1)
        best = distance(trial).argmin(axis=1)
        low, high = trial[legs, np.maximum(best - 1, 0)], trial[legs, np.minimum(best + 1, 8)]
    offers = trial[legs, best]
    # On a leg where the colour stands still, any time is as good as another.
    still = np.linalg.norm(np.diff(curve, axis=0), axis=1) < _SAME_COLOUR
    offers = np.where(still, np.clip(time, known[:-1], known[1:]), offers)
    found = distance(offers)
    dips = still | ((found <= np.append(np.inf, found[:-1])) & (found <= np.append(found[1:], np.inf)))
    slack = formula.difference(XYZ, XYZ * (1 + _SAME_COLOUR / 22))  # That much L* at middle lightness.
    good = offers[dips & (found <= found.min() + np.nan_to_num(slack))]
    return float(good[np.abs(good - time).argmin()])
