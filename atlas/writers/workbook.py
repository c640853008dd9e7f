"""An atlas as an Excel workbook: one row for each chip, with a swatch and its computed spectrum."""

import io
import re
import zipfile
from typing import Any

from atlas.colorimetry.samples import Samples
from atlas.layout.model import Atlas
from atlas.writers.cxf import xml_safe


def workbook_bytes(atlas: Atlas, chips: Samples, description: str) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import PatternFill

    book = Workbook(write_only=True)
    book.properties.creator, book.properties.description = "colour-atlas", xml_safe(description)
    sheet = book.create_sheet("chips")
    sheet.freeze_panes = "B2"
    sheet.column_dimensions["A"].width = 14

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, xml_safe(value))
        text.data_type = "s"  # Or a leading = would make it a formula.
        return text

    (spectra,) = chips.spectra
    table = atlas.table()
    sheet.append([*table.columns, "swatch", "spectrum", *(f"{nm:g}nm" for nm in spectra.wavelengths)])
    for chip, values in zip(table.rows(), spectra.values, strict=True):
        swatch = WriteOnlyCell(sheet)
        if len(atlas) <= 60_000:  # Excel holds about 64,000 styles.
            swatch.fill = PatternFill("solid", start_color="FF" + chip["hex"][1:].upper())
        sheet.append([*map(cell, chip.values()), swatch, "computed", *values.tolist()])
    saved = io.BytesIO()
    book.save(saved)
    return _undated(saved)


def _undated(saved: io.BytesIO) -> bytes:
    """The same workbook without its clock times, so that the same atlas gives the same bytes."""
    result = io.BytesIO()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            if name == "docProps/core.xml":
                data = re.sub(rb"<dcterms:(created|modified).*?</dcterms:\1>", b"", data)
            target.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return result.getvalue()
