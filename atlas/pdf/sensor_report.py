"""Reports on a sensor: the region of one reading, or the bodies of surface colours."""

import numpy as np

from atlas.colorimetry.cielab import XYZ_to_Lab, XYZ_to_xy
from atlas.colorimetry.conditions import named_conditions
from atlas.layout.model import Atlas
from atlas.pdf.document import GROUND, INK, QUIET, Document
from atlas.pdf.listing import listing, room, section
from atlas.pdf.plot import Plot, chromaticity_diagram, histogram, shadow
from atlas.pdf.spectra_plot import spectra_axes, spread_out
from atlas.printing.inks import Inks
from atlas.sensors.lights import MetamerRegion
from atlas.sensors.surfaces import MetamerBodies

_CAVEAT = (
    "This is a theoretical worst case: it allows jagged spectra that ordinary lights, dyes and pigments "
    "do not have."
)
_MOST_BODIES = 24


def region_pdf(region: MetamerRegion) -> bytes:
    sensor, conditions = region.sensor, named_conditions("E", region.observer)
    reading = ", ".join(f"{value:g}" for value in region.reading)
    document = Document(f"Metamer region · {sensor.name}", Inks(conditions.white))
    y = document.new_sheet(
        "Metamer region",
        f"Every chromaticity of a light that gives the reading {reading}. Area {region.area:.5f}, with "
        f"{len(region.vertices)} vertices. {_CAVEAT}",
    )
    curves = [
        (sensor.wavelengths, values / np.abs(sensor.sensitivities).max()) for values in sensor.sensitivities.T
    ]
    plot = spectra_axes(
        document,
        (document.left + 10, y + 6, document.right - document.left - 10, 45),
        curves,
        "relative sensitivity",
        "Channels",
    )
    for number, (nm, values) in enumerate(curves, 1):
        plot.curve(nm, values)
        x, top = plot.place([np.clip(nm[values.argmax()], *plot.across), values.max()])
        document.text(x, top + 3.5, str(number), 7, bold=True, align="centre")
    plot = chromaticity_diagram(document, document.left + 20, y + 69, 145, conditions, white=False)
    plot.outline(np.vstack([region.vertices, region.vertices[:1]]), GROUND - 0.1, INK, 0.3)
    plot.dots(region.vertices, [INK] * len(region.vertices), 0.3 if region.area else 0.8)
    return document.finish()


def bodies_pdf(result: MetamerBodies) -> bytes:
    colours, delta, subject, atlas = result.colours, result["delta"], result.description, result.atlas
    white = colours.conditions.white
    document = Document(f"Metamer bodies · {subject}", Inks(white))
    shown = spread_out(len(colours), _MOST_BODIES)
    y = document.new_sheet(
        "Metamer bodies",
        f"For {subject}: each outline holds all surfaces that cannot be told from the colour at its dot"
        + (f" ({len(shown)} of {len(colours):,} are drawn)" if len(shown) < len(colours) else "")
        + f". The largest difference in {result.formula} has a median of {np.median(delta):.3g} and reaches "
        f"{delta.max():.3g}. {_CAVEAT}",
    )
    document.bookmark("Bodies")
    paints = document.paints(colours.XYZ)
    XYZ = colours.XYZ[shown]
    pens = document.pens(XYZ)
    bodies = [XYZ_to_Lab(result.bodies[row], white) for row in shown]
    everything = np.vstack(bodies)
    (_, a, b), half = (
        (everything.min(axis=0) + everything.max(axis=0)) / 2,
        float(np.ptp(everything[:, 1:], axis=0).max()) * 0.55 + 1,
    )
    side = (document.right - document.left - 24) / 2
    plan = Plot(
        document,
        (document.left + 10, y + 6, side, side),
        (a - half, a + half),
        (b - half, b + half),
        ("a*", "b*"),
        "From above",
    )
    elevation = Plot(
        document,
        (document.right - side, y + 6, side, side),
        (a - half, a + half),
        (0, 100),
        ("a*", "L*"),
        "From the side",
    )
    diagram = chromaticity_diagram(document, document.left + 10, y + side + 24, side + 22, colours.conditions)
    for body, row, pen in zip(bodies, shown, pens, strict=True):
        plan.outline(shadow(body[:, 1:]), stroke=pen)
        elevation.outline(shadow(body[:, [1, 0]]), stroke=pen)
        diagram.outline(shadow(XYZ_to_xy(result.bodies[row], white)), stroke=pen)
    for plot, points in (
        (plan, colours.Lab[shown, 1:]),
        (elevation, colours.Lab[shown][:, [1, 0]]),
        (diagram, XYZ_to_xy(XYZ, white)),
    ):
        plot.dots(points, [paints[row] for row in shown])
    top = 1.05 * float(delta[np.isfinite(delta)].max(initial=0))
    histogram(
        document,
        (document.right - side + 22, y + side + 24, side - 22, 50),
        delta,
        top,
        (result.formula, "% of colours"),
        "Largest difference",
    )
    if atlas and "trusted" in result.columns:
        _trust_map(document, result, atlas, paints)
    y = document.new_sheet(
        "Every colour",
        "A real reflectance is as far off as reached; delta is the bound, and accuracy the gap between "
        "the two.",
    )
    document.bookmark("Every colour")
    columns = {
        key.replace("_", " "): column
        for key, column in result.columns.items()
        if key[1:] not in ("_min", "_max")
    }
    listing(document, y, columns, swatches=[document.swatches(colours.XYZ)])
    return document.finish()


def _trust_map(document: Document, result: MetamerBodies, atlas: Atlas, paints: list[str]) -> None:
    trusted, confusable = result["trusted"], result["confusable"]
    y = document.new_sheet(
        "Which chips can be told apart",
        f"A whole patch is trusted ({int(trusted.sum()):,} of {len(trusted):,}): whatever gives its reading "
        "is nearer to it than to any other chip. A small patch is not. A small patch with a stroke through "
        f"it ({int((confusable > 0).sum()):,}) can give the very same reading as a surface of another "
        "chip's colour. Hue pages run across, and columns up.",
    )
    document.bookmark("Which chips can be told apart")
    numbers = {name: number for number, name in enumerate(atlas.names)}
    chips = np.array([numbers[name] for name in result["name"]])
    pages = len(atlas.page_hues)
    size = min((document.right - document.left - 8) / (pages + 1), 4.8)
    for row in range(len(atlas.row_lightness), 0, -1):
        members = np.flatnonzero(atlas.row[chips] == row)
        tallest = int(atlas.column[chips[members]].max(initial=1)) or 1
        tall = min(size, 200 / tallest)
        y = section(document, room(document, y, tallest * tall + 14) - 4, f"L{row:02d}", 0) - 3
        for member in members.tolist():
            x, top = (
                document.left + 8 + atlas.page[chips[member]] * size,
                y + (tallest - max(atlas.column[chips[member]], 1)) * tall,
            )
            inset = 0.04 if trusted[member] else 0.22
            document.rectangle(
                x + inset * size,
                top + inset * tall,
                (1 - 2 * inset) * size,
                (1 - 2 * inset) * tall,
                paints[member],
                0.75,
                0.05,
            )
            if confusable[member]:
                document.line(
                    [(x + 0.1 * size, top + 0.9 * tall), (x + 0.9 * size, top + 0.1 * tall)], INK, 0.12
                )
        y += tallest * tall + 2.2
        for page in range(0, pages + 1, -(-pages // 36)):
            document.text(
                document.left + 8 + (page + 0.5) * size,
                y,
                f"{page:02d}" if page else "N",
                5,
                paint=QUIET,
                align="centre",
            )
        y += 1
