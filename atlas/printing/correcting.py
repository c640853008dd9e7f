"""Moving what is sent to the printer, so that what comes out moves towards the aims."""

import hashlib
from dataclasses import replace

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.adaptation import ICC_WHITE, adapt, adapted_Lab
from atlas.colorimetry.cielab import Lab_to_XYZ, XYZ_to_Lab
from atlas.colorimetry.rgb import Display
from atlas.colorimetry.samples import Samples
from atlas.errors import AtlasError
from atlas.layout.model import Atlas
from atlas.printing.chart import measured_copy

# In ΔE76. No printer that is worth correcting is further off than this on most chips.
_IMPLAUSIBLE = 20.0
# A chip that disagrees with its neighbours' errors by this much was misread, or is stained.
_STRAY = 6.0
_NEIGHBOURS = 9


def correct(atlas: Atlas, measurements: Samples) -> Atlas:
    """The atlas with one more round of correction, from measurements of a print of it as it now is.

    The chips' stated values do not change. Measurements that were already used change nothing.
    """
    copy = measured_copy(atlas, measurements)
    if copy.errors:
        raise AtlasError(f"{copy.errors[0]}; mend or delete the row, and correct again")
    fingerprint = hashlib.sha256(
        np.nan_to_num(copy.XYZ, nan=-1).round(4).astype("<f8").tobytes()
    ).hexdigest()[:16]
    if fingerprint in atlas.corrections:
        return atlas
    white = atlas.conditions.white
    aims = XYZ_to_Lab(atlas.XYZ, white)
    error = aims - XYZ_to_Lab(copy.XYZ, white)
    known = np.flatnonzero(np.isfinite(error).all(axis=1))
    if (usual := float(np.median(np.linalg.norm(error[known], axis=1)))) > _IMPLAUSIBLE:
        raise AtlasError(
            f"most chips are about {usual:.0f} ΔE76 off: these measurements are not of this atlas, or not "
            "in the chart's order"
        )
    from sklearn.neighbors import KDTree

    # A chip that is missing, or stray, takes the error of those around it.
    around = KDTree(aims[known]).query(aims, k=min(_NEIGHBOURS, len(known)), return_distance=False)
    local = np.median(error[known[around]], axis=1)
    disagreement = np.linalg.norm(error - local, axis=1)
    doubtful = ~(disagreement <= max(_STRAY, 5 * float(np.nanmedian(disagreement))))
    asked = XYZ_to_Lab(atlas.printed_XYZ, white)
    corrected = _within_reach(asked + np.where(doubtful[:, None], local, error), atlas)
    notes = [
        f"{doubtful.sum()} chip(s) were missing or far out of line, and took their neighbours' correction"
    ] * bool(doubtful.any())
    return replace(
        atlas,
        corrected_XYZ=corrected,
        corrections=(*atlas.corrections, fingerprint),
        warnings=(*atlas.warnings, *copy.warnings, *notes),
    )


def _within_reach(Lab: Floats, atlas: Atlas) -> Floats:
    """XYZ to ask for. Asking ever more of a printer that has no more to give would only delay recovery."""
    white = atlas.conditions.white
    XYZ = Lab_to_XYZ(Lab, white)
    if atlas.recipe.colour_space == "srgb":
        return Display(white).decode(Display(white).encode(XYZ))
    if atlas.profile is None:
        return np.clip(XYZ, 0, None)
    asked = adapted_Lab(XYZ, white)
    beyond = asked - atlas.profile.printed(asked)
    length = np.linalg.norm(beyond, axis=1, keepdims=True)
    asked -= beyond * np.maximum(1 - 3 * atlas.recipe.gamut_tolerance / np.maximum(length, 1e-9), 0)
    return adapt(Lab_to_XYZ(asked, ICC_WHITE), ICC_WHITE, white)
