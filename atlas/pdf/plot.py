"""Charts: a frame with scales, and the chromaticity diagram."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from atlas.arrays import Floats
from atlas.colorimetry.cielab import XYZ_to_xy
from atlas.colorimetry.conditions import Conditions
from atlas.colorimetry.dominant import spectrum_locus
from atlas.pdf.document import GROUND, INK, QUIET, RULE, Document, Paint

Box = tuple[float, float, float, float]
Range = tuple[float, float]


def _ticks(low: float, high: float, most: float) -> Floats:
    rough = (high - low) / max(most, 2)
    step = next(s for s in 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10]) if s >= rough * 0.999)
    return np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1) * step


class Plot:
    """Axes in a box of x, y, width and height; their labels lie outside it."""

    def __init__(
        self,
        document: Document,
        box: Box,
        across: Range,
        up: Range,
        labels: tuple[str, str],
        title: str = "",
        whole: bool = False,
    ) -> None:
        self.document, self.box, self.across, self.up = document, box, across, up
        x, y, width, height = box
        for value in _ticks(*across, min(width / 11, across[1] - across[0]) if whole else width / 11):
            at = self.place([value, 0])[0]
            document.line([(at, y), (at, y + height)], RULE if value == 0 else GROUND)
            document.text(at, y + height + 3, f"{value:z.6g}", 6, paint=QUIET, align="centre")
        for value in _ticks(*up, height / 6):
            at = self.place([0, value])[1]
            document.line([(x, at), (x + width, at)], RULE if value == 0 else GROUND)
            document.text(x - 1, at + 0.7, f"{value:z.6g}", 6, paint=QUIET, align="right")
        document.rectangle(*box, stroke=RULE)
        document.text(x + width / 2, y + height + 6.5, labels[0], 7, paint=QUIET, align="centre")
        document.upright(x - 7.5, y + height / 2, labels[1], 7)
        document.text(x, y - 1.8, title, 7.5, bold=True, width=width)

    def place(self, points: ArrayLike) -> Floats:
        """Millimetres on the sheet for data of shape (..., 2)."""
        x, y, width, height = self.box
        low, high = np.array([self.across, self.up]).T
        share = np.clip((np.asarray(points, dtype=float) - low) / (high - low), -20, 20)
        return np.stack([x + share[..., 0] * width, y + (1 - share[..., 1]) * height], axis=-1)

    @contextmanager
    def clipped(self) -> Iterator[None]:
        self.document.clip(self.box)
        yield
        self.document.clip(None)

    def curve(
        self, across: ArrayLike, up: ArrayLike, paint: Paint = INK, weight: float = 0.2, dashed: bool = False
    ) -> None:
        with self.clipped():
            self.document.line(
                self.place(np.stack(np.broadcast_arrays(across, up), axis=-1)), paint, weight, dashed
            )

    def outline(
        self,
        points: Floats,
        fill: Paint | None = None,
        stroke: Paint | None = INK,
        weight: float = 0.2,
        dashed: bool = False,
    ) -> None:
        with self.clipped():
            self.document.shape(self.place(points), fill, stroke, weight, dashed=dashed)

    def dots(self, points: Floats, paints: Sequence[Paint], radius: float = 0.9) -> None:
        with self.clipped():
            for (x, y), paint in zip(self.place(points).tolist(), paints, strict=True):
                self.document.dot(x, y, radius, paint, INK, 0.08)


def shadow(points: Floats) -> Floats:
    """The convex outline of points in a plane, even if they lie on a line."""
    from scipy.spatial import ConvexHull, QhullError

    try:
        return points[ConvexHull(points).vertices]
    except (QhullError, ValueError):
        return points[[0, -1]]


def chromaticity_diagram(
    document: Document, x: float, y: float, width: float, conditions: Conditions, white: bool = True
) -> Plot:
    """The spectrum locus in xy, with its wavelengths and the white."""
    plot = Plot(
        document,
        (x, y, width, width * 0.95 / 0.85),
        (-0.05, 0.8),
        (-0.05, 0.9),
        ("x", "y"),
        f"Chromaticity, {conditions.observer}° observer",
    )
    locus = spectrum_locus(conditions.observer)
    plot.outline(locus, stroke=INK, weight=0.25)
    for nm in (400, 470, 480, 490, 500, 510, 520, 540, 560, 580, 600, 620, 700):
        here, along = (
            plot.place(locus[nm - 360]),
            np.diff(plot.place(locus[[min(nm, 640) - 370, min(nm, 640) - 350 + 30 * (nm == 400)]]), axis=0)[
                0
            ],
        )
        outward = np.array([along[1], -along[0]]) / np.hypot(*along)
        document.line([here, here + outward], INK)
        at = here + 3.8 * outward
        document.text(at[0], at[1] + 0.7, str(nm), 5.5, paint=QUIET, align="centre")
    if white:
        wx, wy = plot.place(XYZ_to_xy(conditions.white, conditions.white))
        document.line([(wx - 1.2, wy), (wx + 1.2, wy)])
        document.line([(wx, wy - 1.2), (wx, wy + 1.2)])
    return plot


def histogram(
    document: Document, box: Box, values: Floats, top: float, labels: tuple[str, str], title: str
) -> Plot:
    """Percentages in 40 bins from 0 to `top`; the last also holds what is beyond."""
    top = max(top, 1e-6)
    counts, edges = np.histogram(np.minimum(values, top), 40, (0, top))
    shares = 100 * counts / len(values)
    plot = Plot(document, box, (0, top), (0, 1.1 * float(shares.max())), labels, title)
    for left, right, share in zip(edges[:-1], edges[1:], shares, strict=True):
        if share:
            plot.outline(np.array([[left, 0], [left, share], [right, share], [right, 0]]), 0.5, 1.0, 0.08)
    return plot
