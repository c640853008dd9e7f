"""Munsell notation, through coloraide. The system is defined for illuminant C and the 2° observer."""

import re

import numpy as np

from atlas.arrays import Floats
from atlas.errors import AtlasError

_FAMILIES = ("R", "YR", "Y", "GY", "G", "BG", "B", "PB", "P", "RP")
_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
NOTATION = re.compile(
    rf"{_NUMBER}\s*({'|'.join(_FAMILIES)})\s*{_NUMBER}\s*/\s*{_NUMBER}"
    rf"|N\s*{_NUMBER}(?:\s*/\s*(?:0(?:\.0*)?)?)?",
    re.IGNORECASE,
)
_MAX_CHROMA = 50  # The extrapolated renotation goes no further.


def munsell_place(text: str) -> tuple[float, float, float]:
    """Hue (0-100, from 10RP), value and chroma of a notation such as `5YR 4/6` or `N 5/`."""
    match = NOTATION.fullmatch(text.strip().replace(",", "."))
    if not match:
        raise AtlasError(f"{text!r} is not a Munsell notation such as 5YR 4/6 or N 5/")
    step, value, chroma = float(match[1] or 0), float(match[3] or match[5]), float(match[4] or 0)
    if step > 10 or value > 10 or chroma > _MAX_CHROMA:
        raise AtlasError(f"{text!r}: Munsell hue and value go up to 10, and chroma to {_MAX_CHROMA}")
    return (_FAMILIES.index((match[2] or "R").upper()) * 10 + step) % 100, value, chroma


def parse_munsell(text: str) -> list[float]:
    """XYZ under illuminant C of a notation."""
    from coloraide.spaces.munsell import munsell_to_xyz

    hue, value, chroma = munsell_place(text)
    return [100 * part for part in munsell_to_xyz([hue * 3.6, value, chroma])]


def munsell_notations(XYZ_under_C: Floats) -> list[str]:
    """Notations to one decimal. Beyond the renotation's data they are extrapolated."""
    from coloraide.spaces.munsell import xyz_to_munsell

    notations = []
    for XYZ in (np.maximum(XYZ_under_C, 0) / 100).tolist():
        angle, value, chroma = xyz_to_munsell(XYZ)
        value, chroma = round(value, 1), round(chroma, 1)
        if chroma == 0 or value == 0:
            notations.append(f"N {value:g}")
            continue
        # Hue runs over (0, 10] in each family: 10YR, never 0Y.
        family, tenths = divmod((round(angle / 0.36) - 1) % 1000, 100)
        notations.append(f"{(tenths + 1) / 10:g}{_FAMILIES[family]} {value:g}/{chroma:g}")
    return notations
