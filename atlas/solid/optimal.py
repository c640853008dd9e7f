"""Optimal colours at given luminance factors: the MacAdam limits."""

from collections.abc import Sequence

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.cielab import XYZ_to_xy
from atlas.colorimetry.dominant import dominant_wavelength
from atlas.colorimetry.observers import WAVELENGTHS
from atlas.colorimetry.table import Table, split
from atlas.errors import AtlasError
from atlas.solid.zonohedron import Solid

LEVELS = (10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 95.0)


def optimal_colours(solid: Solid, levels: Sequence[float] = LEVELS, hues: int = 36) -> Table:
    """The optimal colours at each Y in `levels`, in `hues` directions equally spaced round the white in xy.

    `transitions` lists the wavelengths at which the reflectance flips, and `starts` is its value (0 or 1)
    at the violet end.
    """
    if not len(levels) or not all(0 < Y < 100 for Y in levels):
        raise AtlasError("each luminance factor (--y) must be above 0 and below 100")
    if not 3 <= hues <= 3600:
        raise AtlasError("the number of hues must be from 3 to 3600")
    white = solid.conditions.white
    angle = np.tile(np.linspace(0, 2 * np.pi, hues, endpoint=False), len(levels))
    # A step in chromaticity, less the grey that it adds, keeps Y.
    step = np.stack([np.cos(angle), np.sin(angle), -np.cos(angle) - np.sin(angle)], axis=-1)
    directions = step - step[:, 1:2] * white / 100
    greys = np.repeat(levels, hues)[:, None] * white / 100
    XYZ = greys + solid.reach(greys, directions)[:, None] * directions
    XYZ[:, 1] = np.repeat(levels, hues)
    flips = [_transitions(r) for r in solid.optimal_reflectance(greys, directions)]
    return Table(
        {
            **split("XYZ", XYZ),
            **split("xy", XYZ_to_xy(XYZ, white)),
            "dominant_nm": dominant_wavelength(XYZ, white, solid.conditions.observer)[:, 0],
            "starts": [start for start, _ in flips],
            "transitions": [wavelengths for _, wavelengths in flips],
        }
    )


def _transitions(reflectance: Floats) -> tuple[int, list[float]]:
    """The first value and the flips of a 0-or-1 curve that fills each band as much as `reflectance` does."""
    changes = np.flatnonzero(np.diff(reflectance)) + 1
    edges = np.append(WAVELENGTHS, WAVELENGTHS[-1] + 1) - 0.5
    start = state = round(reflectance[0])
    flips = []
    for first, end in zip([0, *changes], [*changes, len(reflectance)], strict=True):
        # A partly filled run keeps the state for its share, then flips.
        share = reflectance[first] if state else 1 - reflectance[first]
        if share < 1 - 1e-9:
            flips.append(round(float(edges[first] + share * (edges[end] - edges[first])), 3))
            state = 1 - state
    return start, flips
