"""The order of chips on the measuring chart, and a copy's measurements put back in the atlas's order."""

import math
from dataclasses import dataclass

import numpy as np

from atlas.arrays import Floats, Ints
from atlas.colorimetry.samples import CONDITION, Samples, require_same_conditions
from atlas.errors import AtlasError
from atlas.layout.model import Atlas


def chart_order(count: int) -> Ints:
    """Chip numbers in reading order. Printed charts depend on this, so it must never change.

    Striding by the golden section puts unlike colours side by side, which strip readers need, and keeps a
    printer's unevenness across the sheet from looking like an error of one hue.
    """
    stride = max(round(count * 0.381966), 1)
    while math.gcd(stride, count) > 1:
        stride += 1
    return np.arange(count) * stride % count


@dataclass(frozen=True, eq=False)
class Copy:
    """The measured XYZ of each chip, NaN where it is missing."""

    XYZ: Floats
    errors: tuple[str, ...]
    warnings: tuple[str, ...]


def measured_copy(atlas: Atlas, measurements: Samples) -> Copy:
    """Pair by name or, if no name is a chip's, in the chart's order. Repeat readings are averaged."""
    require_same_conditions(atlas.conditions, measurements.conditions)
    source = measurements.sources[0] if measurements.sources else "the measurements"
    if len(stated := set(measurements.text(CONDITION)) - {""}) > 1:
        raise AtlasError(
            f"{source}: it mixes measuring conditions ({', '.join(sorted(stated))}); export one of them"
        )
    numbers = {name: number for number, name in enumerate(atlas.names)}
    chip = np.array([numbers.get(name.upper(), -1) for name in measurements.names], dtype=np.int64)
    errors, warnings = dict(measurements.errors), []
    if (chip < 0).all():
        if len(measurements) != len(atlas) or atlas.measured:
            raise AtlasError(
                f"{source}: none of its {len(measurements):,} names is a chip's, and to go by the chart's "
                f"order it needs a row for each of the {len(atlas):,} chips of the atlas as built; name the "
                "rows as target.txt does"
            )
        chip = chart_order(len(atlas))
        warnings.append(f"{source}: its names are not the chips', so it was paired in the chart's order")
    for row in np.flatnonzero(chip < 0).tolist():
        errors.setdefault(row, f"{measurements.place(row)}: the atlas has no chip of this name")
    good = (chip >= 0) & measurements.readable
    if not good.any():
        raise AtlasError(errors[min(errors)])
    total, counts = np.zeros_like(atlas.XYZ), np.bincount(chip[good], minlength=len(atlas))
    np.add.at(total, chip[good], measurements.XYZ[good])
    if repeated := int((counts > 1).sum()):
        warnings.append(
            f"{source}: {repeated} chip(s) were measured more than once, and their readings averaged"
        )
    return Copy(
        total / np.where(counts, counts, np.nan)[:, None],
        tuple(errors[row] for row in sorted(errors)),
        tuple(warnings),
    )
