"""Formula 15 of Nyberg's book, reconstructed (docs/formulas.md says from what):

δ² = K² ln²(h₁/h₂) + (x₁/h₁ - x₂/h₂)² + (y₁/h₁ - y₂/h₂)²
"""

from collections.abc import Sequence

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.systems import nyberg_matrix
from atlas.formulas.interface import LayoutFormula


class Nyberg(LayoutFormula):
    defaults = (3.8,)  # K: the value with the least STRESS on the COMBVD pairs.
    undefined = "Y is not above 0, and the formula puts black infinitely far away"

    def __init__(self, name: str, white: Floats, parameters: Sequence[str]) -> None:
        super().__init__(name, white, parameters)
        self._matrix = nyberg_matrix(white)

    def coordinates(self, XYZ: Floats) -> Floats:
        hxy = XYZ @ self._matrix.T
        h = np.where(hxy[..., :1] > 0, hxy[..., :1], np.nan)
        return np.concatenate([self.parameters[0] * np.log(h), hxy[..., 1:] / h], axis=-1)

    def to_XYZ(self, coordinates: Floats) -> Floats:
        h = np.exp(coordinates[..., :1] / self.parameters[0])
        return np.concatenate([h, h * coordinates[..., 1:]], axis=-1) @ np.linalg.inv(self._matrix).T
