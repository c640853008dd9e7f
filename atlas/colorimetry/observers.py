"""The CIE standard observers on the project's wavelength grid."""

from functools import cache

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.library import colour_science
from atlas.errors import AtlasError

WAVELENGTHS: Floats = np.arange(360.0, 831.0)
_NAMES = {2: "CIE 1931 2 Degree Standard Observer", 10: "CIE 1964 10 Degree Standard Observer"}


@cache
def matching_functions(observer: int) -> Floats:
    """The colour-matching functions at each of `WAVELENGTHS`, shape (471, 3)."""
    if observer not in _NAMES:
        raise AtlasError(f"the observer is 2 or 10 (degrees), not {observer!r}")
    with colour_science() as colour:
        values = np.array(colour.MSDS_CMFS[_NAMES[observer]].values)
    values.setflags(write=False)
    return values


def matching_functions_at(observer: int, wavelengths: Floats) -> Floats:
    """The colour-matching functions at any wavelengths; zero where the eye is blind."""
    table = matching_functions(observer)
    return np.stack([np.interp(wavelengths, WAVELENGTHS, f, left=0, right=0) for f in table.T], axis=-1)
