"""The atlas as a book."""

from atlas.arrays import Progress, silent
from atlas.layout.model import Atlas
from atlas.layout.section import sections
from atlas.pdf.cross_pages import chroma_pages, lightness_page
from atlas.pdf.edition import Edition
from atlas.pdf.front_pages import hue_circle, title_page
from atlas.pdf.hue_pages import HuePages
from atlas.pdf.listing import listing
from atlas.pdf.solid_pages import solid_page
from atlas.solid.zonohedron import Solid

# After the title, the hue circle and the solid: a left-hand sheet.
_FIRST_HUE_SHEET = 4


def book_pdf(atlas: Atlas, progress: Progress = silent) -> bytes:
    progress("Drawing", 0, 1)
    edition, solid = Edition(atlas, atlas.recipe.paper, facing=True), Solid(atlas.conditions)
    document, cuts = edition.document, sections(atlas, solid)
    hues = HuePages(edition, cuts)
    starts = {
        sheet.page: number
        for number, sheet in reversed(list(enumerate(hues.sheets, _FIRST_HUE_SHEET)))
        if sheet
    }
    after = _FIRST_HUE_SHEET + len(hues.sheets)
    total = after + 2 * edition.rows

    title_page(edition)
    hue_circle(
        edition,
        starts,
        {
            "The solid": 3,
            "Hue pages": _FIRST_HUE_SHEET,
            "Equal lightness": after,
            "Equal chroma": after + edition.rows,
        },
    )
    solid_page(document, solid)
    document.bookmark("The object colour solid")
    for sheet in hues.sheets:
        document.new_sheet()
        if document.sheet == _FIRST_HUE_SHEET:
            document.bookmark("Hue pages")
        if sheet:
            if starts[sheet.page] == document.sheet:
                document.bookmark(f"H{sheet.page:02d} {edition.page_captions[sheet.page - 1][0]}", 1)
            hues.draw(sheet, _FIRST_HUE_SHEET)
        progress("Drawing", document.sheet, total)
    for row in range(edition.rows, 0, -1):
        lightness_page(edition, cuts, row)
        if row == edition.rows:
            document.bookmark("Equal lightness")
        document.bookmark(f"L{row:02d}", 1)
        progress("Drawing", document.sheet, total)
    chroma_pages(edition)
    _chip_table(edition)
    data = document.finish()
    progress("Drawing", total, total)
    return data


def _chip_table(edition: Edition) -> None:
    document, table = edition.document, edition.atlas.table()
    y = document.new_sheet(
        "All chips",
        "λd is the dominant wavelength in nm, negative for purples, and pc the colorimetric purity. R, G, "
        "B are CIE 1931 RGB.",
    )
    document.bookmark("All chips")
    headings = {
        "L": "L*",
        "a": "a*",
        "b": "b*",
        "C": "C*",
        "dominant_nm": "λd",
        "colorimetric_purity": "pc",
        "hex": "sRGB",
    }
    keys = ("name", *"XYZxyLabCh", "dominant_nm", "colorimetric_purity", *"RGB", "hex")
    decimals = dict.fromkeys(("L*", "a*", "b*", "C*", "h", "λd", *"RGB"), 1) | {"x": 4, "y": 4}
    swatches = [list(zip(edition.paints, edition.true, strict=True))]
    listing(
        document, y - 3, {headings.get(key, key): table[key] for key in keys}, decimals, swatches, size=6.2
    )
