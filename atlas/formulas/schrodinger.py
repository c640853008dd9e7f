"""Formula 14 of Nyberg's book: the geodesic length of Schrödinger's line element.

ds² = (α dr²/r + β dg²/g + γ db²/b) / h, with h = αr + βg + γb, gives δ² = ln²(h₁/h₂) + 4θ². The space is a
line, ln h, times a sphere, on which a colour is (√(αr), √(βg), √(γb)) normalised and θ is an arc.
"""

from collections.abc import Sequence

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.systems import XYZ_TO_PHYSIOLOGICAL
from atlas.formulas.interface import LayoutFormula
from atlas.formulas.nyberg import Nyberg

# XYZ to (αr, βg, γb). The weights are the Y row of the inverse, so that h = Y.
_SHARES = np.linalg.inv(XYZ_TO_PHYSIOLOGICAL)[1][:, None] * XYZ_TO_PHYSIOLOGICAL


class Schrodinger(LayoutFormula):
    """Coordinates are ln h and a point on a sphere of radius 2.

    A tree sees chords, which never exceed arcs, so the default search radius holds.
    """

    undefined = Nyberg.undefined

    def __init__(self, name: str, white: Floats, parameters: Sequence[str]) -> None:
        super().__init__(name, white, parameters)
        pole = self.coordinates(white)[1:] / 2
        red = np.array([1.0, 0, 0]) - pole[0] * pole
        red /= np.linalg.norm(red)
        self._frame = np.array([pole, red, np.cross(pole, red)])

    def coordinates(self, XYZ: Floats) -> Floats:
        Y = np.where(XYZ[..., 1:2] > 0, XYZ[..., 1:2], np.nan)
        shares = np.maximum(XYZ @ _SHARES.T / Y, 0)
        return np.concatenate([np.log(Y), 2 * np.sqrt(shares / shares.sum(axis=-1, keepdims=True))], axis=-1)

    def to_XYZ(self, coordinates: Floats) -> Floats:
        sphere = np.where(coordinates[..., 1:] >= 0, coordinates[..., 1:], np.nan)
        return np.exp(coordinates[..., :1]) * (sphere / 2) ** 2 @ np.linalg.inv(_SHARES).T

    def between(self, standard: Floats, sample: Floats) -> Floats:
        # From the chord, because the arc cosine loses small differences.
        chord = super().between(standard[..., 1:], sample[..., 1:])
        return np.hypot(sample[..., 0] - standard[..., 0], 4 * np.arcsin(chord / 4))

    def to_chart(self, coordinates: Floats) -> tuple[Floats, Floats, Floats]:
        turned = coordinates[..., 1:] @ self._frame.T
        _, hue, aside = super().to_chart(turned)
        return coordinates[..., 0], hue, 2 * np.arctan2(aside, turned[..., 0])

    def from_chart(self, lightness: Floats | float, hue: Floats | float, chroma: Floats | float) -> Floats:
        lightness, hue, arc = np.broadcast_arrays(lightness, hue, np.minimum(chroma / 2, np.pi))
        sphere = 2 * super().from_chart(np.cos(arc), hue, np.sin(arc)) @ self._frame
        return np.concatenate([lightness[..., None], sphere], axis=-1)
