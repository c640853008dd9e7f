"""The report of a comparison: the figures, histograms, and maps of where each atlas is dense or thin."""

import numpy as np

from atlas.arrays import Bools, Floats
from atlas.colorimetry.cielab import Lab_to_XYZ
from atlas.pdf.document import QUIET, Document
from atlas.pdf.listing import listing, room, section
from atlas.pdf.plot import Box, Plot, histogram
from atlas.printing.inks import Inks
from atlas.uniformity.comparing import Comparison

# A cell's mean distance to a chip over the atlas's own mean: the upper edge of each class but the last.
_CLASSES = (0.7, 0.82, 0.94, 1.06, 1.2, 1.4)
_CLASS_LAB = ((45, 2, -40), (63, -5, -28), (80, -6, -14), (92, 0, 0), (82, 8, 24), (66, 26, 46), (46, 46, 44))
_CELL = 10.0


def compare_pdf(comparison: Comparison) -> bytes:
    conditions, (low, high) = comparison.conditions, comparison.lightness_range
    document = Document(f"Atlases compared · {conditions.label} · {comparison.gamut}", Inks(conditions.white))
    y = document.new_sheet(
        "Atlases compared",
        f"Under {conditions.label}, for chips inside the gamut {comparison.gamut} and "
        f"{len(comparison.probes):,} random colours in it with L* from {low:g} to {high:g}. cv is standard "
        "deviation over mean; scaled figures are for 1,000 chips. Lower is better, except for cover.",
    )
    document.bookmark("Figures")
    for title, table in comparison.sections().items():
        y = listing(
            document,
            section(document, y, title) - 3,
            table.columns,
            dict.fromkeys([key for key in table.columns if "cv" in key], 3),
            size=6.8,
        )
    paints = document.paints(Lab_to_XYZ(_CLASS_LAB, conditions.white))
    for formula in dict.fromkeys(comparison["formula"]):
        rows = [row for row, name in enumerate(comparison["formula"]) if name == formula]
        y = document.new_sheet(
            f"In {formula}",
            "The maps look down on a*, b* in three slices of lightness. Each cell shows how far its "
            "colours are from a chip, over the same atlas's mean; an even atlas is grey throughout.",
        )
        document.bookmark(f"In {formula}")
        for index, paint in enumerate(paints):
            document.rectangle(document.left + 12 + 9 * index, y - 3, 9, 3, paint)
        for index, edge in enumerate(_CLASSES, 1):
            document.text(
                document.left + 12 + 9 * index, y + 2.6, f"{edge:g}", 6, paint=QUIET, align="centre"
            )
        document.text(document.left, y - 0.6, "dense", 7, paint=QUIET)
        document.text(document.left + 77, y - 0.6, "thin", 7, paint=QUIET)
        tops = [
            1.1 * max(float(np.percentile(distances[row], 99.5)) for row in rows)
            for distances in (comparison.neighbour_distances, comparison.match_distances)
        ]
        y += 4
        for row in rows:
            y = _atlas_block(document, room(document, y, 108), comparison, row, tops, paints)
    return document.finish()


def _atlas_block(
    document: Document, y: float, comparison: Comparison, row: int, tops: list[float], paints: list[str]
) -> float:
    y = section(document, y, f"{comparison['atlas'][row]}: {comparison['chips'][row]:,} chips") + 3
    span, formula, distance = (
        document.right - document.left,
        comparison["formula"][row],
        comparison.match_distances[row],
    )
    histogram(
        document,
        (document.left + 10, y, span / 2 - 13, 24),
        comparison.neighbour_distances[row],
        tops[0],
        (formula, "% of chips"),
        f"Chip to nearest chip: cv {comparison['neighbour_cv'][row]:.3f}",
    )
    histogram(
        document,
        (document.left + span / 2 + 13, y, span / 2 - 13, 24),
        distance,
        tops[1],
        (formula, "% of colours"),
        f"Colour to nearest chip: 99th percentile {comparison['match_p99'][row]:.3g}",
    )
    side, probes = (span - 36) / 3, comparison.probes
    edges = np.linspace(*comparison.lightness_range, 4)
    for index in range(3):
        chosen = (probes[:, 0] >= edges[index]) & (probes[:, 0] <= edges[index + 1])
        box = (document.left + 10 + index * (side + 13), y + 38, side, side)
        _map(
            document,
            box,
            probes,
            chosen,
            distance / distance.mean(),
            paints,
            f"L* {edges[index]:.0f} to {edges[index + 1]:.0f}",
        )
    return y + side + 45


def _map(
    document: Document,
    box: Box,
    probes: Floats,
    chosen: Bools,
    relative: Floats,
    paints: list[str],
    title: str,
) -> None:
    low, high = probes[:, 1:].min(axis=0), probes[:, 1:].max(axis=0)
    (a, b), half = (low + high) / 2, float((high - low).max()) / 2 + _CELL
    plot = Plot(document, box, (a - half, a + half), (b - half, b + half), ("a*", "b*"), title)
    cells, which, counts = np.unique(
        np.round(probes[chosen, 1:] / _CELL), axis=0, return_inverse=True, return_counts=True
    )
    means = np.bincount(which.ravel(), relative[chosen]) / counts
    size = _CELL / (2 * half) * box[2]
    for (x, y), mean, count in zip(plot.place(cells * _CELL).tolist(), means, counts, strict=True):
        if count >= 4:
            document.rectangle(
                x - size / 2, y - size / 2, size, size, paints[int(np.searchsorted(_CLASSES, mean))]
            )
