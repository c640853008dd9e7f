"""Formula 16 of Nyberg's book: the straight distance in XYZ."""

import numpy as np

from atlas.arrays import Floats
from atlas.formulas.interface import LayoutFormula


class Euclidean(LayoutFormula):
    """Coordinates are Y and the offset from the grey of that Y, so a page has one dominant wavelength."""

    upright = False  # The grey axis leans at about 35 degrees to the planes of one Y.

    def coordinates(self, XYZ: Floats) -> Floats:
        offset = XYZ - XYZ[..., 1:2] * self.white / 100
        return np.stack([XYZ[..., 1], offset[..., 0], -offset[..., 2]], axis=-1)

    def to_XYZ(self, coordinates: Floats) -> Floats:
        return coordinates[..., :1] * self.white / 100 + coordinates[..., [1, 0, 2]] * np.array([1, 0, -1])

    def between(self, standard: Floats, sample: Floats) -> Floats:
        return super().between(self.to_XYZ(standard), self.to_XYZ(sample))

    def tree_points(self, coordinates: Floats) -> Floats:
        return self.to_XYZ(coordinates)
