"""The shape that CIE94 and CMC share: CIELAB differences over weights taken from the standard."""

from abc import abstractmethod

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.cielab import XYZ_to_Lab
from atlas.formulas.interface import Formula


class WeightedLCh(Formula):
    @abstractmethod
    def weights(self, L: Floats, C: Floats, hue: Floats | None) -> tuple[Floats, Floats, Floats]:
        """The divisors of dL, dC and dH. With no hue, bounds for any hue that never fall as L or C rise."""

    def coordinates(self, XYZ: Floats) -> Floats:
        return XYZ_to_Lab(XYZ, self.white)

    def between(self, standard: Floats, sample: Floats) -> Floats:
        C = _chroma(standard)
        hue = np.degrees(np.arctan2(standard[..., 2], standard[..., 1])) % 360
        S_L, S_C, S_H = self.weights(standard[..., 0], C, hue)
        offset, dC = sample - standard, _chroma(sample) - C
        # Rounding can take this below zero for two colours of one hue.
        dH2 = np.maximum(offset[..., 1] ** 2 + offset[..., 2] ** 2 - dC**2, 0)
        return np.sqrt((offset[..., 0] / S_L) ** 2 + (dC / S_C) ** 2 + dH2 / S_H**2)

    def search_radius(self, samples: Floats, delta: Floats, standards: Floats) -> Floats:
        # dL² + dC² + dH² is the squared Lab distance, so that distance is at most delta times the largest
        # weight. The weights in turn limit the standard's L and C, and each pass tightens the last.
        L, C = np.full_like(delta, standards[:, 0].max()), np.full_like(delta, _chroma(standards).max())
        own = _chroma(samples)
        for _ in range(3):
            S_L, S_C, _ = self.weights(L, C, None)
            L, C = np.minimum(L, samples[:, 0] + delta * S_L), np.minimum(C, own + delta * S_C)
        return delta * np.max(np.broadcast_arrays(*self.weights(L, C, None)), axis=0)


def _chroma(Lab: Floats) -> Floats:
    return np.sqrt(Lab[..., 1] ** 2 + Lab[..., 2] ** 2)
