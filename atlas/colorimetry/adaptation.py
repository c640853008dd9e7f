"""Chromatic adaptation, and the whites that other systems are defined under."""

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.cielab import XYZ_to_Lab, xyY_to_XYZ
from atlas.colorimetry.library import colour_science

ICC_WHITE: Floats = np.array([96.42, 100.0, 82.49])
SRGB_WHITE = xyY_to_XYZ(np.array([0.3127, 0.3290, 100.0]))
MUNSELL_WHITE = xyY_to_XYZ(np.array([0.31006, 0.31616, 100.0]))


def bradford(source_white: Floats, target_white: Floats) -> Floats:
    """The matrix that takes XYZ under one white to the corresponding XYZ under another."""
    with colour_science() as colour:
        return colour.adaptation.matrix_chromatic_adaptation_VonKries(source_white, target_white, "Bradford")


def adapt(XYZ: Floats, source_white: Floats, target_white: Floats) -> Floats:
    return XYZ @ bradford(source_white, target_white).T


def adapted_Lab(XYZ: Floats, source_white: Floats, target_white: Floats = ICC_WHITE) -> Floats:
    """CIELAB under another white; by default the ICC's D50."""
    return XYZ_to_Lab(adapt(XYZ, source_white, target_white), target_white)
