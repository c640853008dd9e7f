"""CMC(l:c) (Clarke, McDonald and Rigg 1984). Plain `cmc` is 2:1, for acceptability."""

import numpy as np

from atlas.arrays import Floats
from atlas.formulas.weighted_lch import WeightedLCh


class Cmc(WeightedLCh):
    defaults = (2.0, 1.0)

    def weights(self, L: Floats, C: Floats, hue: Floats | None) -> tuple[Floats, Floats, Floats]:
        lightness, chroma = self.parameters
        S_L = np.where(L < 16, 0.511, 0.040975 * L / (1 + 0.01765 * np.maximum(L, 16)))
        S_C = 0.0638 * C / (1 + 0.0131 * C) + 0.638
        if hue is None:
            return lightness * S_L, chroma * S_C, S_C  # T is at most 0.76, so S_H is at most S_C.
        T = np.where(
            (hue >= 164) & (hue <= 345),
            0.56 + np.abs(0.2 * np.cos(np.radians(hue + 168))),
            0.36 + np.abs(0.4 * np.cos(np.radians(hue + 35))),
        )
        F = C**2 / np.sqrt((C**2) ** 2 + 1900)
        return lightness * S_L, chroma * S_C, S_C * (F * T + 1 - F)
