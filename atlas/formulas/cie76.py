"""CIE 1976: the straight distance in CIELAB."""

from atlas.arrays import Floats
from atlas.colorimetry.cielab import Lab_to_XYZ, XYZ_to_Lab
from atlas.formulas.interface import LayoutFormula


class Cie76(LayoutFormula):
    def coordinates(self, XYZ: Floats) -> Floats:
        return XYZ_to_Lab(XYZ, self.white)

    def to_XYZ(self, coordinates: Floats) -> Floats:
        return Lab_to_XYZ(coordinates, self.white)
