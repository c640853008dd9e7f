"""Pictures of the object colour solid, and its MacAdam limits."""

from collections.abc import Sequence

import numpy as np

from atlas.arrays import Floats
from atlas.colorimetry.cielab import XYZ_to_Lab
from atlas.colorimetry.conditions import Conditions
from atlas.pdf.document import GROUND, INK, QUIET, Document
from atlas.pdf.plot import Box, chromaticity_diagram
from atlas.printing.inks import Inks
from atlas.solid.optimal import LEVELS, optimal_colours
from atlas.solid.zonohedron import Solid


def _facets(conditions: Conditions, bands: int) -> Floats:
    """Corners (n, 4, 3) of the colours that reflect one run of the spectrum, or all but one: near enough to
    the true surface for a picture."""
    running = np.vstack([np.zeros(3), np.cumsum(conditions.generators, axis=0)])
    # Bands are narrow where the colour changes fast, near black as well as in XYZ.
    strides = [
        np.linalg.norm(np.diff(side, axis=0), axis=1)
        for side in (
            running,
            XYZ_to_Lab(running, conditions.white),
            XYZ_to_Lab(conditions.white - running, conditions.white),
        )
    ]
    along = np.append(0, np.cumsum(sum(stride / stride.sum() for stride in strides) + 1e-12))
    edges = np.stack(
        [np.interp(np.linspace(0, along[-1], bands + 1), along, part) for part in running.T], axis=-1
    )
    edges = np.vstack([edges[:-1], edges + edges[-1]])
    start, length = np.mgrid[0:bands, 1:bands].reshape(2, -1)
    return np.stack(
        [edges[start + length + j] - edges[start + i] for i, j in ((0, 0), (0, 1), (1, 1), (1, 0))], axis=1
    )


def _view(
    document: Document,
    box: Box,
    facets: Floats,
    paints: Sequence[str],
    axes: dict[str, Floats],
    turn: float,
    tilt: float,
) -> None:
    """Facets whose second coordinate is up, painted from back to front."""
    c, s, ct, st = np.cos(turn), np.sin(turn), np.cos(tilt), np.sin(tilt)
    camera = np.array([[c, 0, -s], [-s * st, ct, -c * st], [s * ct, st, c * ct]])
    seen = facets @ camera.T
    everything = np.vstack([seen.reshape(-1, 3), *(ends @ camera.T for ends in axes.values())])[:, :2]
    middle, scale = (
        (everything.min(axis=0) + everything.max(axis=0)) / 2,
        (np.array(box[2:]) / np.ptp(everything, axis=0)).min(),
    )

    def place(points: Floats) -> Floats:
        return (points[..., :2] - middle) * [scale, -scale] + [box[0] + box[2] / 2, box[1] + box[3] / 2]

    for label, ends in axes.items():
        tail, tip = place(ends @ camera.T)
        document.line([tail, tip], QUIET)
        at = tip + 3 * (tip - tail) / np.hypot(*(tip - tail))
        document.text(
            at[0],
            at[1] + 1,
            label,
            8,
            paint=QUIET,
            align="centre",
        )
    placed = place(seen)
    for facet in np.argsort(seen[..., 2].mean(axis=1), kind="stable").tolist():
        document.shape(placed[facet], paints[facet], paints[facet], 0.1)


def solid_page(document: Document, solid: Solid) -> None:
    conditions = solid.conditions
    top = document.new_sheet(
        "The object colour solid",
        f"Every colour that a surface without fluorescence can have under {conditions.label}. Its skin is "
        "the optimal colours, whose reflectance is 0 or 1 at each wavelength. Its volume in XYZ is "
        f"{solid.volume:,.0f}. The skin's colours are only suggested here: almost none can be printed.",
    )
    facets = _facets(conditions, 44)
    paints = document.paints(facets.mean(axis=1), exact=False)
    width, height = (document.right - document.left) / 2, (document.bottom - top) / 2
    in_XYZ = {name: np.array([[0, 0, 0], end]) for name, end in zip("XYZ", np.eye(3) * 100, strict=True)}
    in_Lab = {
        "L*": np.array([[0, 0, 0], [0, 230, 0.0]]),
        "a*": np.array([[0, 0, 0], [130.0, 0, 0]]),
        "b*": np.array([[0, 0, 0], [0, 0, -130.0]]),
    }
    Lab = XYZ_to_Lab(facets, conditions.white)[..., [1, 0, 2]] * [1, 2, -1]
    views = (
        ("In XYZ, from the red and yellow side", facets, in_XYZ, 2.25, 0.12),
        ("In XYZ, from the green and blue side", facets, in_XYZ, -0.75, 0.3),
        ("In CIELAB, with L* at twice the scale", Lab, in_Lab, 2.3, 0.4),
        ("In CIELAB, from the other side", Lab, in_Lab, -0.5, 0.4),
    )
    for index, (caption, points, axes, turn, tilt) in enumerate(views):
        x, y = document.left + index % 2 * width, top + index // 2 * height
        document.rectangle(x + 1, y + 2, width - 2, height - 16, GROUND - 0.05)
        _view(document, (x + 8, y + 9, width - 16, height - 30), points, paints, axes, turn, tilt)
        document.text(x + width / 2, y + height - 9, caption, 7.5, paint=QUIET, align="centre")


def solid_pdf(solid: Solid, levels: Sequence[float] = LEVELS) -> bytes:
    conditions = solid.conditions
    document = Document(f"Object colour solid · {conditions.label}", Inks(conditions.white))
    top = document.new_sheet(
        "MacAdam limits",
        f"Under {conditions.label}, no surface with luminance factor Y has a chromaticity outside that Y's "
        "line. The cross is the white.",
    )
    document.bookmark("MacAdam limits")
    plot = chromaticity_diagram(
        document, document.left + 10, top + 8, document.right - document.left - 10, conditions
    )
    for Y in sorted(levels):
        table = optimal_colours(solid, [Y], 360)
        xy = np.column_stack([table["x"], table["y"]])
        paints = document.pens(np.column_stack([table[key] for key in "XYZ"]), lightest=35)
        for start, end, paint in zip(
            plot.place(xy), plot.place(np.roll(xy, -1, axis=0)), paints, strict=True
        ):
            document.line([start, end], paint, 0.55)
        x, y = plot.place(xy[132])
        document.rectangle(x - 2.6, y - 1.5, 5.2, 3, 1.0)
        document.text(x, y + 0.85, f"{Y:g}", 6.5, paint=INK, align="centre")
    solid_page(document, solid)
    document.bookmark("The solid")
    return document.finish()
