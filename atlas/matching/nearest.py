"""The nearest chips to each sample."""

from contextlib import suppress

import numpy as np

from atlas import formulas
from atlas.arrays import Bools, Floats, Ints, Progress, silent
from atlas.colorimetry.cielab import signed_differences
from atlas.colorimetry.samples import CONDITION, Samples, require_same_conditions
from atlas.colorimetry.table import Column, Table, split
from atlas.errors import AtlasError
from atlas.formulas.index import ColourIndex
from atlas.formulas.interface import Formula
from atlas.layout.model import Atlas
from atlas.matching.words import in_words
from atlas.solid.gamuts import hull_planes, in_hull
from atlas.solid.zonohedron import Solid

_MAX_RESULTS = 20_000_000
_NOTES = ("", "outside the atlas", "outside the solid")


def chips_of(atlas: Atlas | Samples) -> Samples:
    return atlas.chips if isinstance(atlas, Atlas) else atlas


def own_formula(atlas: Atlas | Samples, name: str | None) -> Formula:
    """The named formula, or else a built atlas's own, or else CIEDE2000."""
    default = atlas.recipe.formula if isinstance(atlas, Atlas) else "ciede2000"
    return formulas.formula(name or default, atlas.conditions.white)


def defined(samples: Samples, formula: Formula) -> tuple[Bools, list[str]]:
    """Which rows the formula can take, and the errors of the others in order."""
    usable = np.asarray(np.isfinite(formula.coordinates(samples.XYZ)).all(axis=1))
    errors = [
        samples.errors.get(row) or f"{samples.place(row)}: no {formula.name} difference: {formula.undefined}"
        for row in np.flatnonzero(~usable).tolist()
    ]
    return usable, errors


def match(
    atlas: Atlas | Samples,
    samples: Samples,
    *,
    formula: str | None = None,
    top: int = 1,
    progress: Progress = silent,
) -> Table:
    """The `top` nearest chips to each usable sample, nearest first; the chip is the standard.

    Any set of named colours can serve as the atlas; its `page`, `row` and `column` are then empty.
    """
    require_same_conditions(atlas.conditions, samples.conditions)
    chips, measure = chips_of(atlas), own_formula(atlas, formula)
    usable, errors = defined(chips, measure)
    if not usable.any():
        raise AtlasError(f"the atlas has no usable colour: {errors[0]}")
    chips, numbers = chips.take(usable), np.flatnonzero(usable)
    if top < 1 or min(top, len(chips)) * len(samples) > _MAX_RESULTS:
        raise AtlasError(f"--top must be at least 1, and give at most {_MAX_RESULTS:,} rows in all")
    usable, sample_errors = defined(samples, measure)
    samples = samples.take(usable)
    found, delta = ColourIndex(measure, chips.XYZ).nearest(samples.XYZ, top, progress)
    chip, sample = found.ravel(), np.repeat(np.arange(len(samples)), found.shape[1])
    places: dict[str, Column] = {
        key: getattr(atlas, key)[numbers[chip]] if isinstance(atlas, Atlas) else [None] * len(chip)
        for key in ("page", "row", "column")
    }
    notes = np.array(_NOTES, dtype=object)[_beyond(chips, samples, delta[:, 0], atlas)]
    standard_Lab, sample_Lab = chips.Lab[chip], samples.Lab[sample]
    columns = {
        "name": np.array(samples.names, dtype=object)[sample],
        "chip": np.array(chips.names, dtype=object)[chip],
        "delta": delta.ravel(),
        **split(("dL", "dC", "dH"), signed_differences(standard_Lab, sample_Lab)),
        **places,
        "rank": np.tile(np.arange(1, found.shape[1] + 1), len(samples)),
        "difference": in_words(standard_Lab, sample_Lab),
        "note": notes[sample],
        **split("Lab", sample_Lab),
        **split(("chip_L", "chip_a", "chip_b"), standard_Lab),
    }
    if any(samples.text(CONDITION)):
        columns[CONDITION] = np.array(samples.text(CONDITION), dtype=object)[sample]
    return Table(columns, errors=(*errors, *sample_errors))


def _beyond(chips: Samples, samples: Samples, delta: Floats, atlas: Atlas | Samples) -> Ints:
    """An index into `_NOTES`. Outside the atlas is outside its chips' hull, and not simply beside a chip."""
    from scipy.spatial import QhullError

    note = np.zeros(len(samples), dtype=np.int64)
    near = min(atlas.step, atlas.lightness_step) / 2 if isinstance(atlas, Atlas) else 1e-6
    far = np.flatnonzero(delta > near)
    with suppress(QhullError, ValueError):  # Too few chips, or all in one plane, have no inside.
        note[far] = ~in_hull(hull_planes(chips.Lab), samples.Lab[far])
    with suppress(AtlasError):  # A lamp of one or two lines has no solid.
        note[~Solid(samples.conditions).contains(samples.XYZ)] = 2
    return note
