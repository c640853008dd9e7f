"""CAM16-UCS (Li et al. 2017): the straight distance in J′, a′, b′."""

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.library import colour_science
from atlas.formulas.interface import LayoutFormula

# sRGB's reference room (64 lux, 20% background, average surround). The illuminant is discounted, so that
# greys lie on the axis under any light.
_VIEWING = {"L_A": 64 / np.pi * 0.2, "Y_b": 20.0, "discount_illuminant": True}


class Cam16Ucs(LayoutFormula):
    def coordinates(self, XYZ: Floats) -> Floats:
        with colour_science() as colour:
            seen = colour.XYZ_to_CAM16(XYZ, self.white, compute_H=False, **_VIEWING)
            Jab = colour.JMh_CAM16_to_CAM16UCS(np.stack([seen.J, seen.M, seen.h], axis=-1))
        Jab = np.where((XYZ == 0).all(axis=-1, keepdims=True), 0.0, Jab)
        return np.where(np.isfinite(XYZ).all(axis=-1, keepdims=True), Jab, np.nan)

    def to_XYZ(self, coordinates: Floats) -> Floats:
        with colour_science() as colour:
            J, M, h = np.moveaxis(colour.CAM16UCS_to_JMh_CAM16(coordinates), -1, 0)
            XYZ = colour.CAM16_to_XYZ(colour.CAM_Specification_CAM16(J=J, M=M, h=h), self.white, **_VIEWING)
        # Far outside the real colours the inverse folds over and returns some other colour.
        true = np.abs(self.coordinates(XYZ) - coordinates).max(axis=-1, keepdims=True) < 1e-6
        return np.where(true, XYZ, np.nan)
