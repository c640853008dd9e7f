"""The charts of a check report: the tolerance with its batches, their spectra, and the run chart."""

from collections.abc import Sequence

import numpy as np

from atlas.arrays import Floats, Ints
from atlas.colorimetry.cielab import Lab_to_XYZ, XYZ_to_Lab
from atlas.colorimetry.samples import Samples
from atlas.pdf.document import GROUND, INK, QUIET, RULE, Document, Paint
from atlas.pdf.plot import Box, Plot, shadow
from atlas.pdf.spectra_plot import spectra_axes, spread_out
from atlas.tolerances.criteria import Tolerance
from atlas.tolerances.drift import control

_FAR = 200.0


class Marks:
    """A shape for each verdict, so that a grey photocopy still tells them apart."""

    def __init__(self, document: Document) -> None:
        amber, red = document.paints(Lab_to_XYZ([[70.0, 20, 65], [44.0, 60, 42]], document.inks.white))
        self.document = document
        self.paints: dict[str, Paint] = {"pass": 0.3, "warn": amber, "fail": red, "error": INK}

    def draw(self, x: float, y: float, verdict: str, r: float = 0.75) -> None:
        paint = self.paints[verdict]
        if verdict == "pass":
            self.document.dot(x, y, 0.8 * r, paint)
        elif verdict == "warn":
            self.document.shape([(x - r, y + r), (x + r, y + r), (x, y - r)], paint)
        else:
            self.document.line([(x - r, y - r), (x + r, y + r)], paint, 0.3)
            self.document.line([(x - r, y + r), (x + r, y - r)], paint, 0.3)

    def scatter(self, plot: Plot, points: Floats, verdicts: Sequence[str]) -> None:
        with plot.clipped():
            for (x, y), verdict in zip(plot.place(points).tolist(), verdicts, strict=True):
                self.draw(x, y, verdict)


def tolerance_surface(tolerance: Tolerance, standard: Floats, white: Floats, share: float) -> Floats:
    """Offsets in Lab on the surface where `share` of the tolerance is used; none if it has no inside."""
    Lab = XYZ_to_Lab(standard, white)

    def usage(offsets: Floats) -> Floats:
        return np.nan_to_num(
            tolerance.region_usage(standard, Lab_to_XYZ(Lab + offsets, white), white), nan=np.inf
        )

    random, centre = np.random.default_rng(0), np.zeros(3)
    for stride in np.geomspace(8, 0.02, 12) if usage(centre) > 0.3 else ():
        trial = np.vstack([centre, centre + random.normal(0, stride, (200, 3))])
        centre = trial[usage(trial).argmin()]
    if not tolerance.regions or usage(centre) >= share:
        return np.empty((0, 3))
    lattice = np.mgrid[-7:8, -7:8, -7:8].reshape(3, -1).T
    rays = lattice[np.abs(lattice).max(axis=1) == 7] / 7
    for _ in range(2):
        low, high = np.full((len(rays), 1), 1e-4), np.full((len(rays), 1), _FAR)
        for _ in range(13):
            middle = np.sqrt(low * high)
            inside = usage(centre + middle * rays)[:, None] <= share
            low, high = np.where(inside, middle, low), np.where(inside, high, middle)
        surface = low * rays
        # A second pass aims along the region's own proportions, and so finds the corners of a box.
        rays = rays * np.abs(surface).max(axis=0) / np.abs(surface).max()
    return centre + surface


def difference_plots(
    marks: Marks, y: float, offsets: Floats, verdicts: Sequence[str], surfaces: Sequence[Floats]
) -> float:
    """Three views at one scale; `surfaces` are the tolerance's and its warning band's."""
    document = marks.document
    bounded = [
        np.where(np.abs(s).max(axis=0) < _FAR / 4, np.abs(s).max(axis=0), 0).max() for s in surfaces if len(s)
    ]
    reach = 1.12 * max(float(np.abs(offsets).max()), *bounded, 0.1)
    side = (document.right - document.left - 3 * 12) / 3
    for index, (across, up) in enumerate(((1, 2), (1, 0), (2, 0))):
        names = ("dL* (+ lighter)", "da* (+ redder)", "db* (+ yellower)")
        plot = Plot(
            document,
            (document.left + 10 + index * (side + 13), y, side, side),
            (-reach, reach),
            (-reach, reach),
            (names[across], names[up]),
        )
        for band, surface in enumerate(surfaces):
            if len(surface):
                plot.outline(
                    shadow(surface[:, [across, up]]), None, INK, 0.15 if band else 0.3, dashed=bool(band)
                )
        marks.scatter(plot, offsets[:, [across, up]], verdicts)
    return y + side + 10


def spectra_plot(
    marks: Marks, box: Box, standard: Samples, batches: Samples, verdicts: Sequence[str], title: str
) -> None:
    own = [(nm, 100 * values) for _, nm, values in standard.each_spectrum()]
    picked = spread_out(len(batches), 60)
    theirs = [
        (verdicts[picked[row]], nm, 100 * values) for row, nm, values in batches.take(picked).each_spectrum()
    ]
    if not own and not theirs:
        marks.document.text(
            box[0], box[1] + 4, "No spectra: these colours were given as coordinates.", 7.5, paint=QUIET
        )
        return
    plot = spectra_axes(marks.document, box, own + [curve[1:] for curve in theirs], "reflectance, %", title)
    for verdict, nm, values in theirs:
        plot.curve(nm, values, RULE - 0.1 if verdict == "pass" else marks.paints[verdict], 0.12)
    for nm, values in own:
        plot.curve(nm, values, 0.0, 0.45)


def run_chart(
    marks: Marks,
    box: Box,
    values: Floats,
    shown: Ints,
    verdicts: Sequence[str],
    name: str,
    limit: float | None,
    last: bool,
) -> None:
    """`verdicts` are those of the `shown` values; the limits come from all."""
    document, limits = marks.document, control(values)
    lines = [limits.mean - limits.spread, limits.mean + limits.spread] if limits else []
    is_difference = name not in ("dL", "dC", "dH")
    lines = [max(line, 0) for line in lines] if is_difference else lines
    extent = [0.0, float(values.min()), float(values.max()), *lines, limit or 0.0]
    pad = max(0.12 * float(np.ptp(extent)), 0.05)
    across = (0.5, len(values) + 0.5)
    plot = Plot(
        document,
        box,
        across,
        (0.0 if is_difference else min(extent) - pad, max(extent) + pad),
        ("batch, in file order" * last, name),
        whole=True,
    )
    if limits:
        runs = np.flatnonzero(np.diff(np.concatenate([[0], limits.drifting, [0]]))).reshape(-1, 2)
        for start, end in runs[:500]:
            left, right = plot.place([[start + 0.5, 0], [end + 0.5, 0]])[:, 0]
            document.rectangle(left, box[1] + 0.1, right - left, box[3] - 0.2, GROUND - 0.06)
        plot.curve(across, limits.mean, QUIET, 0.12)
        for line in lines:
            plot.curve(across, line, QUIET, 0.15, dashed=True)
        if len(runs):
            document.text(
                box[0] + box[2] - 1,
                box[1] + 3,
                "drift",
                7,
                bold=True,
                paint=marks.paints["fail"],
                align="right",
            )
    if limit:
        plot.curve(across, limit, marks.paints["fail"], 0.25)
    plot.curve(shown + 1, values[shown], RULE - 0.15, 0.15)
    marks.scatter(plot, np.column_stack([shown + 1, values[shown]]), verdicts)
