"""Certifying a printed copy from its measurements."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.cielab import XYZ_to_Lab, signed_differences
from atlas.colorimetry.samples import CONDITION, Samples
from atlas.colorimetry.table import Table, split
from atlas.errors import AtlasError
from atlas.formulas.index import ColourIndex
from atlas.layout.model import Atlas
from atlas.printing.chart import measured_copy
from atlas.readers.documents import require_positive
from atlas.tolerances.checking import verdicts


@dataclass(frozen=True, eq=False, kw_only=True)
class Verification(Table):
    """A row for each chip, and the `summary` of the copy; `summary["passed"]` is the verdict."""

    atlas: Atlas
    aims: Floats
    measured: Floats
    summary: dict[str, Any]
    description: str

    def measured_atlas(self) -> Atlas:
        """The atlas as this copy really is, without its missing chips."""
        kept, atlas = np.isfinite(self.measured).all(axis=1), self.atlas
        return replace(
            atlas,
            page=atlas.page[kept],
            row=atlas.row[kept],
            column=atlas.column[kept],
            XYZ=self.measured[kept],
            measured=True,
            covering_distance=None,
            corrected_XYZ=None,
            corrections=(),
            warnings=(),
        )


def verify(
    atlas: Atlas, measurements: Samples, *, limit: float | None = None, against: Samples | None = None
) -> Verification:
    """Compare a copy with the atlas, or `against` a second copy, in the atlas's formula.

    The limit is half a step; between two copies it is one step, as Nyberg requires.
    A copy passes only if every chip was measured and is within the limit.
    """
    limit = atlas.step * (0.5 if against is None else 1.0) if limit is None else limit
    require_positive(limit, "the limit")
    copies = [measured_copy(atlas, samples) for samples in (measurements, against) if samples is not None]
    measured, aims = copies[0].XYZ, atlas.XYZ if against is None else copies[1].XYZ
    delta = atlas.formula.difference(aims, measured)
    missing, known = np.isnan(measured + aims).any(axis=1), np.isfinite(delta)
    if not known.any():
        raise AtlasError("no chip has a usable measurement in both copies")
    verdict = np.where(missing, "missing", np.array(verdicts(delta / limit, 1.0)))
    undefined = [
        f"{atlas.names[row]}: {atlas.formula.undefined}" for row in np.flatnonzero(~known & ~missing)
    ]
    nearest = ColourIndex(atlas.formula, atlas.XYZ).nearest(measured)[0][:, 0]
    strayed = (nearest >= 0) & (nearest != np.arange(len(atlas)))
    errors = (*(error for copy in copies for error in copy.errors), *undefined)
    warnings = [warning for copy in copies for warning in copy.warnings]
    if np.median(delta[known]) > 2 * atlas.step:
        warnings.append(
            "most chips are several steps off: check that the file is of this atlas, and in the chart's order"
        )
    if against is None and delta[known].max() < atlas.step / 1000:
        warnings.append(
            "these values are closer than any instrument repeats: they look like the aims, not measurements"
        )
    white = atlas.conditions.white
    columns = {
        "name": atlas.names,
        "delta": delta,
        "verdict": verdict,
        **split(("dL", "dC", "dH"), signed_differences(XYZ_to_Lab(aims, white), XYZ_to_Lab(measured, white))),
        "nearer_to": [atlas.names[chip] if off else None for chip, off in zip(nearest, strayed, strict=True)],
        **split("Lab", XYZ_to_Lab(measured, white)),
    }
    summary = {
        "passed": bool((verdict == "pass").all() and not errors),
        "formula": atlas.formula.name,
        "limit": limit,
        "measured": int(known.sum()),
        "missing": int(missing.sum()),
        "failed": int((verdict == "fail").sum()),
        "nearer_to_neighbour": int(strayed.sum()),
        "mean": float(delta[known].mean()),
        "p95": float(np.percentile(delta[known], 95)),
        "worst": float(delta[known].max()),
        "worst_chip": atlas.names[int(np.nanargmax(delta))],
    }
    description = " against ".join(
        _described(samples) for samples in (measurements, against) if samples is not None
    )
    return Verification(
        columns,
        errors,
        tuple(warnings),
        atlas=atlas,
        aims=aims,
        measured=measured,
        summary=summary,
        description=description,
    )


def _described(samples: Samples) -> str:
    condition = samples.text(CONDITION)[0]
    return (Path(samples.sources[0]).name if samples.sources else "samples") + (
        f" ({condition})" if condition else ""
    )
