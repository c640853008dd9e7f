"""Tables and lists of facts that flow from sheet to sheet."""

from collections.abc import Mapping, Sequence

from atlas.colorimetry.table import Column
from atlas.pdf.document import GROUND, INK, QUIET, RULE, Align, Document, Swatch, shortened, text_width
from atlas.writers.tables import cell_texts, is_text


def room(document: Document, y: float, needed: float) -> float:
    """`y` if so much still fits below it, else the top of a new sheet."""
    return y if y + needed <= document.bottom else document.new_sheet() - 8


def section(document: Document, y: float, title: str, needed: float = 25) -> float:
    y = room(document, y + 4, needed)
    document.text(document.left, y + 3, title, 9.5, bold=True)
    return y + 8


def facts(document: Document, y: float, items: Sequence[tuple[str, str]], size: float = 8.5) -> float:
    for label, value in items:
        y = room(document, y, 12)
        document.text(document.left, y, label, size, paint=QUIET)
        y = document.paragraph(document.left + 36, y, value, size) + 1
    return y


def remarks(document: Document, y: float, title: str, texts: Sequence[str], most: int = 12) -> float:
    if texts:
        y = section(document, y, title)
        for text in [*texts[:most], *([f"... and {len(texts) - most:,} more"] if len(texts) > most else [])]:
            y = document.paragraph(document.left, room(document, y, 14), text[:600], 7.5) + 0.8
    return y


def signatures(document: Document, y: float, roles: Sequence[str]) -> float:
    y = room(document, y + 14, 8)
    pitch = (document.right - document.left + 6) / len(roles)
    for index, role in enumerate(roles):
        x = document.left + index * pitch
        document.line([(x, y), (x + pitch - 6, y)], QUIET)
        document.text(x, y + 3.5, role, 7, paint=QUIET)
    return y + 6


def listing(
    document: Document,
    y: float,
    columns: Mapping[str, Column],
    decimals: Mapping[str, int] | None = None,
    swatches: Sequence[Sequence[Swatch]] = (),
    size: float = 7.0,
) -> float:
    """Draw a table across the page (2 decimals unless stated), after any columns of swatches.

    Returns the height below it.
    """
    texts = {key: cell_texts(column, (decimals or {}).get(key, 2)) for key, column in columns.items()}
    wordy = {key: is_text(column) for key, column in columns.items()}
    widths = {
        key: max([text_width(key, size), *(text_width(t, size) for t in sorted(set(cells), key=len)[-30:])])
        for key, cells in texts.items()
    }
    patch = 5.0 * len(swatches)
    span = document.right - document.left - patch - 2
    # Only words give way when the page is too narrow; a number is never cut.
    full = dict(widths)
    while sum(widths.values()) + 2 * len(widths) > span and (
        wide := [k for k in widths if wordy[k] and widths[k] > 14]
    ):
        widths[max(wide, key=widths.__getitem__)] -= 1
    gap = min((span - sum(widths.values())) / (len(widths) - (0 if patch else 1) or 1), 9)
    pitch, count, start = size * 0.52, len(next(iter(texts.values()))), 0
    while True:
        y = room(document, y, 3 * pitch)
        end = min(count, start + int((document.bottom - y) / pitch) - 1)
        for row in range(start, end):
            top = y + (row - start + 1) * pitch
            if (row - start) % 2:
                document.rectangle(document.left, top, document.right - document.left, pitch, GROUND + 0.03)
            for index, column in enumerate(swatches):
                if swatch := column[row]:
                    document.chip(document.left + 5 * index, top + 0.2, 5, pitch - 0.4, *swatch)
        x = document.left + patch + (gap if patch else 1)
        for key, cells in texts.items():
            align: Align = "left" if wordy[key] else "right"
            at = x if wordy[key] else x + widths[key]
            shown = (
                [shortened(t, size, widths[key]) for t in cells[start:end]]
                if widths[key] < full[key]
                else cells[start:end]
            )
            document.text(at, y + pitch * 0.65, key, size, paint=QUIET, align=align)
            document.lines(at, y + pitch * 1.75, shown, size, pitch, paint=INK, align=align)
            x += widths[key] + gap
        document.line([(document.left, y + pitch), (document.right, y + pitch)], RULE)
        y += (end - start + 1) * pitch
        if (start := end) >= count:
            return y + 2
        y = document.height
