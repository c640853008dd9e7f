"""An illuminant with an observer: everything that a colour's numbers depend on."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from atlas.arrays import Floats
from atlas.colorimetry.illuminants import Illuminant, named_illuminant
from atlas.colorimetry.observers import matching_functions
from atlas.colorimetry.weights import weighting_table
from atlas.errors import AtlasError


@dataclass(frozen=True, eq=False)
class Conditions:
    """An illuminant and a standard observer (2 or 10 degrees)."""

    illuminant: Illuminant
    observer: int = 2

    def __post_init__(self) -> None:
        if not self.illuminant.power @ matching_functions(self.observer)[:, 1] > 0:
            raise AtlasError(f"illuminant {self.illuminant.name}: it gives no visible light")

    @property
    def label(self) -> str:
        """The trade's short form, such as `D65/10`."""
        return f"{self.illuminant.name}/{self.observer}"

    @cached_property
    def generators(self) -> Floats:
        """The XYZ that each nanometre adds to white, shape (471, 3)."""
        product = self.illuminant.power[:, None] * matching_functions(self.observer)
        return product * (100 / product[:, 1].sum())

    @cached_property
    def white(self) -> Floats:
        """The XYZ of the perfect diffuser, with Y = 100."""
        X, _, Z = self.generators.sum(axis=0)
        if min(X, Z) < 1e-6:
            raise AtlasError(
                f"illuminant {self.illuminant.name}: its white has no {'X' if X < Z else 'Z'}, so surface "
                "colours have no CIELAB under it; use a lamp with a wider spectrum"
            )
        return np.array([X, 100.0, Z])

    def spectra_to_XYZ(self, wavelengths: ArrayLike, reflectance: ArrayLike) -> Floats:
        """XYZ of reflectances or transmittances (0-1, shape (..., n)) at n ascending wavelengths in nm."""
        table = weighting_table(np.asarray(wavelengths, dtype=float), self.generators)
        return np.asarray(reflectance, dtype=float) @ table

    def same_as(self, other: "Conditions") -> bool:
        """Whether both give the same XYZ for every surface."""
        return bool(np.allclose(self.generators, other.generators, rtol=1e-9, atol=1e-12))


def named_conditions(label: str, observer: int = 2) -> Conditions:
    """Conditions from `D50/2`, or from `D50` with the given observer."""
    match = re.fullmatch(r"(.+?)(?:\s*/\s*(2|10)\s*°?)?", label.strip())
    illuminant = named_illuminant(match[1]) if match else None
    if not match or illuminant is None:
        raise AtlasError(f"unknown white {label!r}; write an illuminant and an observer, such as D50/2")
    return Conditions(illuminant, int(match[2] or observer))
