"""Correlated colour temperature."""

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.illuminants import Illuminant
from atlas.colorimetry.library import colour_science
from atlas.colorimetry.observers import matching_functions


def colour_temperature(lamp: Illuminant) -> tuple[float, float]:
    """Temperature in kelvin and Duv (Ohno 2013), always for the 2° observer, as the CIE defines them.

    Both are NaN more than 0.05 from the Planckian locus, where CIE 15 says that they have no meaning.
    """
    XYZ: Floats = lamp.power @ matching_functions(2)
    with colour_science() as colour:
        uv = colour.UCS_to_uv(colour.XYZ_to_UCS(XYZ))
        cmfs = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"]
        kelvin, Duv = colour.temperature.uv_to_CCT_Ohno2013(uv, cmfs, start=800, end=110_000, spacing=1.005)
    return (float(kelvin), float(Duv)) if abs(Duv) <= 0.05 and 900 < kelvin < 105_000 else (np.nan, np.nan)
