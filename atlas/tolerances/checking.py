"""Pass or fail against a standard."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from atlas import formulas
from atlas.arrays import Bools, Floats, Progress, silent
from atlas.colorimetry.cielab import signed_differences
from atlas.colorimetry.samples import CONDITION, Samples, require_same_conditions
from atlas.colorimetry.table import Column, Table, split
from atlas.errors import AtlasError
from atlas.layout.model import Atlas
from atlas.matching.nearest import chips_of
from atlas.matching.words import in_words
from atlas.sensors.bodies import explore, fluorescence_warnings, reflectances, sensor_problem
from atlas.sensors.sensor import Sensor
from atlas.solid.zonohedron import Solid
from atlas.tolerances.criteria import Limit, Metamerism, Tolerance
from atlas.tolerances.repeats import merge_repeats
from atlas.tolerances.standards import Pairs, pair_up

# A sample exactly at a limit meets it, whatever the conversions did to its last bits.
ROUNDING = 1e-9
# Repeat readings that scatter over more than this share of a tolerance cannot resolve it.
_RESOLVABLE = 1 / 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Inspection(Table):
    """A table of verdicts, with each row's batch and standard."""

    batches: Samples
    standards: Samples
    tolerance: Tolerance
    formula: str


def verdicts(usage: Floats, warn_at: float) -> Column:
    """Anything that is not a number is an error, never a pass."""
    outcomes = [~np.isfinite(usage), usage > 1 + ROUNDING, usage > warn_at + ROUNDING]
    return np.array(["error", "fail", "warn", "pass"], dtype=object)[np.select(outcomes, [0, 1, 2], 3)]


def step_tolerance(atlas: Atlas | Samples | None) -> Tolerance:
    """An atlas's own step in its own formula."""
    if not isinstance(atlas, Atlas):
        raise AtlasError("no tolerance is given: use --limit, --tolerance, or --atlas with a built atlas")
    return Tolerance([Limit(atlas.step, atlas.formula.name)])


def check(
    samples: Samples,
    tolerance: Tolerance | None = None,
    *,
    standard: Samples | None = None,
    atlas: Atlas | Samples | None = None,
    formula: str | None = None,
    average: bool = False,
    sensor: Sensor | None = None,
    progress: Progress = silent,
) -> Inspection:
    """Judge each batch; a file's own standards are not batches.

    The standard is `standard`, or else the tolerance's, or else the one that the file links, or else the
    nearest chip of `atlas`. With no tolerance it is the atlas's step. `formula` sets only the `delta` column.
    """
    tolerance = tolerance or step_tolerance(atlas)
    require_same_conditions(tolerance.conditions or samples.conditions, samples.conditions)
    white = samples.conditions.white
    measure = formulas.formula(formula or tolerance.formula, white)
    standard = tolerance.standard if standard is None else standard
    repeats = merge_repeats(samples) if average else None
    if standard is not None and average:
        standard = merge_repeats(standard).means
    pairs = pair_up(
        repeats.means if repeats else samples, standard, None if atlas is None else (chips_of(atlas), measure)
    )
    batches, standards, errors, warnings = pairs.batches, pairs.standards, pairs.errors, pairs.warnings

    used: dict[str, Floats] = {}
    for criterion in tolerance.criteria:
        if isinstance(criterion, Metamerism):
            shares = criterion.spectral_usage(standards, batches)
        else:
            shares = criterion.usage(standards.XYZ, batches.XYZ, white)
        used |= {label: np.maximum(share, used.get(label, 0)) for label, share in shares.items()}
    table = np.array(list(used.values()))
    usage = table.max(axis=0)
    decided_by = np.array(list(used), dtype=object)[table.argmax(axis=0)]  # A NaN counts as the largest.
    for row in np.flatnonzero(np.isnan(usage)).tolist():
        spectral = decided_by[row].startswith("metamerism")
        cause = (
            "it needs spectra of both sample and standard"
            if spectral
            else "the formula is undefined for black (Y of 0 or less)"
        )
        decided_by[row] = errors.setdefault(
            row, f"{batches.place(row)}: cannot be judged by {decided_by[row]}: {cause}"
        )
    verdict = np.array(verdicts(usage, tolerance.warn_at))

    columns: dict[str, Column] = {
        "name": batches.names,
        "standard": standards.names,
        "delta": measure.difference(standards.XYZ, batches.XYZ),
        "verdict": verdict,
        **split(("dL", "dC", "dH"), signed_differences(standards.Lab, batches.Lab)),
        **split(("da", "db"), (batches.Lab - standards.Lab)[:, 1:]),
        "criterion": decided_by,
        "used": usage,
        "difference": in_words(standards.Lab, batches.Lab),
    }
    if any(batches.text(CONDITION)):
        columns[CONDITION] = batches.text(CONDITION)
    if repeats:
        columns |= {
            "readings": repeats.counts[pairs.rows],
            "scatter": repeats.scatter(measure.difference)[pairs.rows],
        }
        spans = [
            repeats.scatter(partial(region.span, white=white))[pairs.rows] for region in tolerance.regions
        ]
        if len(
            noisy := np.flatnonzero(
                np.any([np.zeros(len(batches), bool), *(s > _RESOLVABLE for s in spans)], axis=0)
            )
        ):
            warnings.append(
                f"{batches.place(int(noisy[0]))}: the tolerance is tighter than the measurement can "
                f"resolve: the repeat readings of {len(noisy)} sample(s) scatter over more than a third of "
                "it"
            )
    if sensor:
        worst = _worst_with_sensor(pairs, verdict == "pass", tolerance, sensor, progress)
        verdict[worst > 1], decided_by[worst > 1] = "warn", "sensor error could exceed the tolerance"
        columns["used_at_worst"] = worst
    return Inspection(
        columns,
        pairs.all_errors(),
        tuple(warnings),
        batches=batches,
        standards=standards,
        tolerance=tolerance,
        formula=measure.name,
    )


def _worst_with_sensor(
    pairs: Pairs, passed: Bools, tolerance: Tolerance, sensor: Sensor, progress: Progress
) -> Floats:
    """The most of the tolerance that any surface with a passing batch's reading could use."""
    worst = np.full(len(passed), np.nan)
    batches, standards = pairs.batches.take(passed), pairs.standards.XYZ[passed]
    problem, white = sensor_problem(sensor, batches.conditions), batches.conditions.white
    known = reflectances(batches, problem.wavelengths)
    pairs.warnings.extend(fluorescence_warnings(batches, Solid(batches.conditions)))
    worst[passed] = explore(
        problem,
        known,
        batches.XYZ,
        lambda rows, XYZ: tolerance.region_usage(standards[rows], XYZ, white),
        progress,
    ).bound
    return worst
