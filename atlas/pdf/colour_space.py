"""ICC-tagged and Lab colour, which reportlab lacks. This is the only use of its internals."""

from typing import Any

from reportlab import rl_config
from reportlab.pdfbase import pdfdoc

from atlas.colorimetry.adaptation import ICC_WHITE
from atlas.colorimetry.icc import built_in_profile
from atlas.printing.inks import LAB_RANGE, Inks

NAME = "Atlas"


def _profile(canvas: Any, data: bytes, channels: int) -> Any:
    stream = pdfdoc.PDFStream(pdfdoc.PDFDictionary({"N": channels}), data, filters=[pdfdoc.PDFZCompress])
    return canvas._doc.Reference(stream)


def register(canvas: Any, inks: Inks) -> None:
    """Add the colour space to the document; separations get their profile as the output intent."""
    if inks.space == "cmyk" and inks.profile:
        intent = {
            "Type": pdfdoc.PDFName("OutputIntent"),
            "S": pdfdoc.PDFName("GTS_PDFX"),
            "OutputConditionIdentifier": pdfdoc.PDFString("Custom"),
            "Info": pdfdoc.PDFString(inks.profile.description),
            "DestOutputProfile": _profile(canvas, inks.profile.data, 4),
        }
        catalog = canvas._doc.Catalog
        catalog.__NoDefault__ = [*catalog.__NoDefault__, "OutputIntents"]
        catalog.OutputIntents = pdfdoc.PDFArray([pdfdoc.PDFDictionary(intent)])
        return
    if inks.space == "lab":
        limits = {
            "WhitePoint": pdfdoc.PDFArray((ICC_WHITE / 100).tolist()),
            "Range": pdfdoc.PDFArray([-LAB_RANGE - 1, LAB_RANGE] * 2),
        }
        space = [pdfdoc.PDFName("Lab"), pdfdoc.PDFDictionary(limits)]
    else:
        space = [pdfdoc.PDFName("ICCBased"), _profile(canvas, built_in_profile("sRGB"), 3)]
    canvas._doc.Reference(pdfdoc.PDFArray(space), NAME)


def use_on_page(canvas: Any, inks: Inks) -> None:
    if inks.space != "cmyk":
        canvas._colorsUsed[NAME] = NAME
    if inks.space == "lab":
        # The values are what the sheet should measure, paper and all.
        canvas.addLiteral("/AbsoluteColorimetric ri")


def fill_operator(inks: Inks, values: list[float]) -> str:
    numbers = " ".join(f"{value:z.4f}" for value in values)
    return f"{numbers} k" if inks.space == "cmyk" else f"/{NAME} cs {numbers} sc"


def finish(canvas: Any) -> bytes:
    """The file's bytes.

    ASCII85 would make it a quarter larger and is slow, and only a global turns it off.
    """
    before, rl_config.useA85 = rl_config.useA85, 0
    try:
        return canvas.getpdfdata()
    finally:
        rl_config.useA85 = before
