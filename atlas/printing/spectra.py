"""Computed reflectances for an atlas's chips."""

from dataclasses import replace

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.cielab import XYZ_to_Lab
from atlas.colorimetry.samples import Samples, Spectra
from atlas.colorimetry.smoothest import smoothest_reflectance
from atlas.errors import AtlasError

# Each interval in nm with its range. The first is what most instruments and programs use.
GRIDS = {10: (380, 730), 5: (380, 780), 1: (360, 830)}
# In ΔE76.
_REACHED = 0.05


def with_spectra(chips: Samples, interval: int | None = None) -> Samples:
    """The chips, each with the smoothest reflectance between 0 and 1 that has its XYZ.

    With no interval, the coarsest of 10, 5 and 1 nm that reaches as many chips as any does. Chips that it
    does not reach are named in `warnings`.
    """
    if interval is not None and interval not in GRIDS:
        raise AtlasError(f"the interval is 10, 5 or 1 nm, not {interval}")
    conditions = chips.whole("an export").conditions

    def attempt(colours: Samples, step: int) -> tuple[Spectra, Floats]:
        wavelengths = np.arange(GRIDS[step][0], GRIDS[step][1] + 1.0, step)
        values = smoothest_reflectance(colours.XYZ, conditions, wavelengths).round(7)
        Lab = XYZ_to_Lab(conditions.spectra_to_XYZ(wavelengths, values), conditions.white)
        return Spectra(np.arange(len(colours)), wavelengths, values), np.linalg.norm(
            Lab - colours.Lab, axis=1
        )

    spectra, miss = attempt(chips, interval or 10)
    warnings = []
    if interval is None and (hard := miss > _REACHED).any():
        short = {10: int(hard.sum())} | {
            step: int((attempt(chips.take(hard), step)[1] > _REACHED).sum()) for step in (5, 1)
        }
        if (finer := min(short, key=short.__getitem__)) != 10:
            warnings.append(
                f"{short[10]} chip(s) near the solid's surface are out of a 10 nm grid's reach, so the "
                f"spectra are at {finer} nm; --interval 10 overrides this"
            )
            spectra, miss = attempt(chips, finer)
    if len(missed := np.flatnonzero(miss > _REACHED)):
        named = ", ".join(
            f"{chips.names[row]} ({miss[row]:.2f})" for row in missed[np.argsort(-miss[missed])][:8]
        )
        warnings.append(
            f"{len(missed)} chip(s) are out of this grid's reach, and their spectra miss their Lab by "
            f"(ΔE76): {named}{', ...' * (len(missed) > 8)}"
        )
    return replace(chips, spectra=(spectra,), warnings=tuple(warnings))
