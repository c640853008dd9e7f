"""Colour-difference formulas: one file each, one interface, and this registry."""

import numpy as np
from numpy.typing import ArrayLike

from atlas.errors import AtlasError
from atlas.formulas.cam16ucs import Cam16Ucs
from atlas.formulas.cie76 import Cie76
from atlas.formulas.cie94 import Cie94
from atlas.formulas.ciede2000 import Ciede2000
from atlas.formulas.cmc import Cmc
from atlas.formulas.euclidean import Euclidean
from atlas.formulas.interface import Formula, LayoutFormula
from atlas.formulas.nyberg import Nyberg
from atlas.formulas.schrodinger import Schrodinger

FORMULAS: dict[str, type[Formula]] = {
    "nyberg": Nyberg,
    "schrodinger": Schrodinger,
    "euclidean": Euclidean,
    "cie76": Cie76,
    "ciede2000": Ciede2000,
    "cam16ucs": Cam16Ucs,
    "cie94": Cie94,
    "cmc": Cmc,
}


def formula(name: str, white: ArrayLike) -> Formula:
    """The formula that `name` spells, such as `ciede2000` or `cmc:1:1`, for a white's XYZ (Y = 100)."""
    name = name.strip().lower().replace("ö", "o")
    key, *parameters = name.split(":")
    if key not in FORMULAS:
        raise AtlasError(f"unknown formula {name!r}; choose from {', '.join(FORMULAS)}")
    XYZ = np.asarray(white, dtype=float)
    if XYZ.shape != (3,) or not (XYZ > 0).all() or abs(XYZ[1] - 100) > 1e-6:
        raise AtlasError(f"a formula's white is three positive numbers with Y = 100, not {white!r}")
    return FORMULAS[key](name, XYZ, parameters)


def layout_formula(name: str, white: ArrayLike) -> LayoutFormula:
    found = formula(name, white)
    if not isinstance(found, LayoutFormula):
        able = ", ".join(key for key, kind in FORMULAS.items() if issubclass(kind, LayoutFormula))
        raise AtlasError(
            f"{found.name} depends on which colour is the standard, so it can compare colours but not "
            f"lay out an atlas; choose from {able}"
        )
    return found
