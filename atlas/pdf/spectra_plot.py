"""Measured samples or lamps: their spectra, and their places on the chromaticity diagram."""

from collections.abc import Sequence

import numpy as np

from atlas.arrays import Floats, Ints
from atlas.colorimetry.cielab import XYZ_to_xy
from atlas.colorimetry.conditions import Conditions
from atlas.colorimetry.coordinates import lamp_colours
from atlas.colorimetry.illuminants import Illuminant
from atlas.colorimetry.observers import WAVELENGTHS
from atlas.colorimetry.samples import Samples
from atlas.colorimetry.table import split
from atlas.pdf.document import QUIET, Document
from atlas.pdf.listing import listing
from atlas.pdf.plot import Box, Plot, chromaticity_diagram
from atlas.printing.inks import Inks

MOST_DRAWN = 2000
_MOST_NUMBERED = 40


def spread_out(count: int, most: int = MOST_DRAWN) -> Ints:
    """At most `most` row numbers, evenly through the whole."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(np.int64))


def spectra_axes(
    document: Document, box: Box, curves: Sequence[tuple[Floats, Floats]], quantity: str, title: str
) -> Plot:
    low, high = max(min(nm[0] for nm, _ in curves), 360), min(max(nm[-1] for nm, _ in curves), 780)
    peak = max(float(values[(nm >= low) & (nm <= high)].max()) for nm, values in curves)
    return Plot(document, box, (low, high), (0, max(1.05 * peak, 1e-3)), ("wavelength, nm", quantity), title)


def samples_pdf(samples: Samples) -> bytes:
    good = samples.take(samples.readable)
    shown = good.take(spread_out(len(good)))
    curves = [(row, nm, 100 * values) for row, nm, values in shown.each_spectrum()]
    part = f" {len(shown):,} of them, evenly picked, are drawn." if len(shown) < len(good) else ""
    return _pdf(
        shown,
        shown.XYZ,
        curves,
        "reflectance or transmittance, %",
        f"{len(good):,} sample(s) under {good.conditions.label}.{part}",
    )


def lamps_pdf(lamps: Sequence[Illuminant], conditions: Conditions) -> bytes:
    curves = [(row, WAVELENGTHS, 100 * lamp.power / lamp.power.max()) for row, lamp in enumerate(lamps)]
    lights = lamp_colours(lamps, conditions)
    return _pdf(
        lights,
        lights.XYZ / 2,
        curves,
        "relative power",
        f"{len(lamps)} light(s), against the white of {conditions.label}.",
    )


def _pdf(
    samples: Samples, looks: Floats, curves: list[tuple[int, Floats, Floats]], quantity: str, remark: str
) -> bytes:
    conditions = samples.conditions
    document = Document(f"Measurements · {conditions.label}", Inks(conditions.white))
    y = document.new_sheet("Measurements", remark + " The cross is the white.") + 6
    paints, left = document.paints(looks), document.left + 10
    if curves:
        pens = document.pens(looks)
        plot = spectra_axes(
            document,
            (left, y, document.right - left, 72),
            [curve[1:] for curve in curves],
            quantity,
            "Spectra",
        )
        for row, nm, values in curves:
            plot.curve(nm, values, pens[row], 0.3 if len(curves) < 50 else 0.1)
        y += 90
    plot = chromaticity_diagram(document, left + (18 if curves else 0), y, 125 if curves else 170, conditions)
    xy = XYZ_to_xy(samples.XYZ, conditions.white)
    plot.dots(xy, paints, 1.1 if len(samples) < 200 else 0.6)
    if len(samples) <= _MOST_NUMBERED:
        for number, (x, y) in enumerate(plot.place(xy).tolist(), 1):
            document.text(x + 1.4, y - 0.8, str(number), 5.5, paint=QUIET)
    columns = {
        "no.": np.arange(1, len(samples) + 1),
        "name": samples.names,
        **split("xy", xy),
        "Y": samples.XYZ[:, 1],
        **split(("L*", "a*", "b*"), samples.Lab),
    }
    swatches = [document.swatches(looks)]
    listing(
        document,
        document.new_sheet("Key", "A cut corner marks a colour beyond sRGB."),
        columns,
        {"x": 4, "y": 4},
        swatches,
    )
    return document.finish()
