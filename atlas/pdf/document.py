"""Drawing on sheets, in millimetres from the top left corner."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from reportlab.lib import pagesizes
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from atlas.arrays import Floats
from atlas.errors import AtlasError
from atlas.pdf import colour_space
from atlas.printing.inks import Inks

Paint: TypeAlias = str | float
"""A colour from `Document.paints`, or a neutral from 0 (black) to 1 (paper)."""
Swatch: TypeAlias = tuple[str, bool] | None
Align: TypeAlias = Literal["left", "centre", "right"]

MARGIN = 15.0
INK, QUIET, RULE, GROUND = 0.1, 0.4, 0.72, 0.93
_PAPERS = {"a4": pagesizes.A4, "a3": pagesizes.A3, "letter": pagesizes.LETTER}
_SHIFT = {"left": 0.0, "centre": 0.5, "right": 1.0}


@cache
def _font(bold: bool) -> Any:
    name = "DejaVuSansCondensed" + "-Bold" * bold
    font = TTFont(name, str(Path(__file__).parent / "fonts" / f"{name}.ttf"))
    pdfmetrics.registerFont(font)
    return font


def _printable(text: str) -> str:
    """A character that the font lacks is spelt out, so that two such names never look alike."""
    if text.isascii() and text.isprintable():
        return text
    known = _font(False).face.charToGlyph
    return "".join(
        " " if c.isspace() else c if ord(c) in known and c.isprintable() else f"[U+{ord(c):04X}]"
        for c in text
    )


def text_width(text: str, size: float, bold: bool = False) -> float:
    return _font(bold).stringWidth(_printable(text), size) / mm


def shortened(text: str, size: float, width: float, bold: bool = False) -> str:
    """Cut in the middle, because the ends of a name tell most."""
    keep = min(len(text), 400)
    shown = text
    while keep > 2 and text_width(shown, size, bold) > width + 1e-6:
        keep -= max(keep // 20, 1)
        shown = text[: keep - keep // 2] + "…" + text[len(text) - keep // 2 :]
    return shown


class Document:
    """A PDF being drawn. Text is always text: nothing in it is read as markup."""

    def __init__(self, title: str, inks: Inks, paper: str = "a4", facing: bool = False) -> None:
        if paper not in _PAPERS:
            raise AtlasError(f"the paper is one of {', '.join(_PAPERS)}, not {paper!r}")
        self.title, self.inks, self.facing = title, inks, facing
        self.width, self.height = (side / mm for side in _PAPERS[paper])
        self.left, self.right, self.bottom = MARGIN, self.width - MARGIN, self.height - MARGIN - 4
        self.sheet = 0
        self._canvas = Canvas(
            None,
            _PAPERS[paper],
            invariant=1,
            pdfVersion=(1, 7),
            initialFontName=_font(False).fontName,
            lang="en-GB",
        )
        self._canvas.setTitle(title.encode(errors="replace").decode())
        self._canvas.setAuthor("")
        self._canvas.setSubject("")
        self._canvas.setCreator("colour-atlas")
        if facing:
            self._canvas.setCatalogEntry("PageLayout", "/TwoPageRight")
        colour_space.register(self._canvas, inks)
        self._bookmarks = 0

    def new_sheet(self, heading: str = "", remark: str = "", footer: bool = True) -> float:
        """Start a sheet, and return the height at which its body may begin."""
        if self.sheet:
            self._canvas.showPage()
        self.sheet += 1
        colour_space.use_on_page(self._canvas, self.inks)
        self._canvas.bookmarkPage(f"sheet{self.sheet}")
        self._canvas.addLiteral("1 j")
        if footer:
            outer, inner = (self.left, self.right) if self.is_left else (self.right, self.left)
            self.text(outer, self.height - 9, str(self.sheet), 7, align="left" if self.is_left else "right")
            self.text(
                inner,
                self.height - 9,
                self.title,
                6.5,
                paint=QUIET,
                align="right" if self.is_left else "left",
                width=self.width - 45,
            )
        self.text(self.left, MARGIN + 5, heading, 14, bold=True, width=self.right - self.left)
        return self.paragraph(self.left, MARGIN + 11, remark, 8, paint=QUIET) + 3

    @property
    def is_left(self) -> bool:
        return self.facing and self.sheet % 2 == 0

    def bookmark(self, title: str, level: int = 0) -> None:
        self._bookmarks += 1
        self._canvas.bookmarkPage(f"mark{self._bookmarks}")
        self._canvas.addOutlineEntry(
            title.encode(errors="replace").decode(), f"mark{self._bookmarks}", level, closed=True
        )

    def link(self, x: float, y: float, width: float, height: float, sheet: int) -> None:
        box = (x * mm, (self.height - y - height) * mm, (x + width) * mm, (self.height - y) * mm)
        self._canvas.linkRect("", f"sheet{sheet}", box, Border="[0 0 0]")

    def paints(self, XYZ: Floats, exact: bool = True) -> list[str]:
        """The paint for each colour (n, 3)."""
        return [
            colour_space.fill_operator(self.inks, values) for values in self.inks.values(XYZ, exact).tolist()
        ]

    def pens(self, XYZ: Floats, lightest: float = 40) -> list[str]:
        """Paints for lines: a colour with Y above `lightest` is darkened, to show on paper."""
        return self.paints(XYZ * np.minimum(lightest / np.maximum(XYZ[:, 1:2], 1e-9), 1), exact=False)

    def swatches(self, XYZ: Floats) -> list[Swatch]:
        """For each colour (n, 3), its paint and whether that is true to it; None where it is NaN."""
        known = np.isfinite(XYZ.sum(axis=1))
        found = zip(self.paints(XYZ[known]), self.inks.shows(XYZ[known]).tolist(), strict=True)
        return [next(found) if usable else None for usable in known]

    def _style(self, fill: Paint | None, stroke: Paint | None, weight: float) -> tuple[str, str]:
        style = "" if fill is None else fill if isinstance(fill, str) else f"{fill:g} g"
        if stroke is not None:
            pen = (
                stroke.replace(" cs", " CS").replace(" sc", " SC").replace(" k", " K")
                if isinstance(stroke, str)
                else f"{stroke:g} G"
            )
            style += f" {pen} {weight * mm:.2f} w"
        return style, "S" if fill is None else "f" if stroke is None else "B"

    def rectangle(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        fill: Paint | None = None,
        stroke: Paint | None = None,
        weight: float = 0.12,
    ) -> None:
        style, operator = self._style(fill, stroke, weight)
        self._canvas.addLiteral(
            f"{style} {x * mm:.2f} {(self.height - y - height) * mm:.2f} {width * mm:.2f} "
            f"{height * mm:.2f} re {operator}"
        )

    def shape(
        self,
        points: ArrayLike,
        fill: Paint | None = None,
        stroke: Paint | None = None,
        weight: float = 0.12,
        closed: bool = True,
        dashed: bool = False,
    ) -> None:
        style, operator = self._style(fill, stroke, weight)
        first, *rest = (f"{x * mm:.2f} {(self.height - y) * mm:.2f}" for x, y in np.asarray(points).tolist())
        path = f"{style} {first} m {' '.join(f'{point} l' for point in rest)} {'h ' * closed}{operator}"
        self._canvas.addLiteral(f"[2 1.6] 0 d {path} [] 0 d" if dashed else path)

    def line(
        self, points: ArrayLike, stroke: Paint = INK, weight: float = 0.15, dashed: bool = False
    ) -> None:
        self.shape(points, None, stroke, weight, closed=False, dashed=dashed)

    def dot(
        self,
        x: float,
        y: float,
        radius: float,
        fill: Paint | None = None,
        stroke: Paint | None = None,
        weight: float = 0.12,
    ) -> None:
        self.shape(arc(x, y, radius, 0, 2 * np.pi, 16 if radius < 2 else 72)[:-1], fill, stroke, weight)

    def clip(self, box: tuple[float, float, float, float] | None) -> None:
        """Draw only inside x, y, width, height until called with None. Draw no text in between."""
        if box is None:
            self._canvas.addLiteral("Q")
        else:
            x, y, width, height = box
            self._canvas.addLiteral(
                f"q {x * mm:.2f} {(self.height - y - height) * mm:.2f} {width * mm:.2f} {height * mm:.2f} "
                "re W n"
            )

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = 8,
        *,
        bold: bool = False,
        paint: Paint = INK,
        align: Align = "left",
        width: float | None = None,
    ) -> None:
        """One line with its baseline at y, shortened if it is wider than `width`."""
        if text:
            self.lines(
                x,
                y,
                [shortened(text, size, width, bold) if width else text],
                size,
                0,
                bold=bold,
                paint=paint,
                align=align,
            )

    def lines(
        self,
        x: float,
        y: float,
        texts: Sequence[str],
        size: float,
        leading: float,
        *,
        bold: bool = False,
        paint: Paint = INK,
        align: Align = "left",
    ) -> None:
        self._canvas.addLiteral(self._style(paint, None, 0)[0])
        block = self._canvas.beginText(x * mm, (self.height - y) * mm)
        block.setFont(_font(bold).fontName, size, leading * mm)
        block.setLeading(leading * mm)  # setFont sets it only at the first glyph, too late for an empty line.
        indent = 0.0
        for text in texts:
            wanted = -_SHIFT[align] * text_width(text, size, bold) * mm if align != "left" else 0.0
            if abs(wanted - indent) > 0.005:
                block.moveCursor(wanted - indent, 0)
                indent = wanted
            block.textLine(_printable(text))
        self._canvas.drawText(block)

    def upright(self, x: float, y: float, text: str, size: float) -> None:
        """Text that reads upwards, centred on y."""
        self._canvas.saveState()
        self._canvas.translate(x * mm, (self.height - y) * mm)
        self._canvas.rotate(90)
        self.text(0, self.height, text, size, paint=QUIET, align="centre")
        self._canvas.restoreState()

    def paragraph(
        self,
        x: float,
        y: float,
        text: str,
        size: float = 8.5,
        *,
        width: float | None = None,
        paint: Paint = INK,
    ) -> float:
        """Wrapped text; returns the baseline of the line that would come next."""
        width, leading = width or self.right - x, size * 0.48
        wrapped: list[str] = []
        for word in text.split():
            if wrapped and text_width(f"{wrapped[-1]} {word}", size) <= width:
                wrapped[-1] += f" {word}"
            else:
                wrapped.append(shortened(word, size, width))
        self.lines(x, y, wrapped, size, leading, paint=paint)
        return y + leading * len(wrapped)

    def chip(self, x: float, y: float, width: float, height: float, paint: Paint, true: bool = True) -> None:
        """A patch of colour; one that the colour space cannot show has its corner cut off."""
        self.rectangle(x, y, width, height, paint)
        if not true:
            cut = min(3.2, 0.36 * min(width, height))
            self.shape([(x + width - cut, y), (x + width, y), (x + width, y + cut)], 1.0, INK, 0.1)

    def finish(self) -> bytes:
        if self._bookmarks:
            self._canvas.showOutline()
        self._canvas.showPage()
        return colour_space.finish(self._canvas)


def arc(x: float, y: float, radius: float, start: float, end: float, steps: int = 4) -> Floats:
    """Points on a circle; angles run anticlockwise from the right."""
    angle = np.linspace(start, end, steps + 1)
    return np.column_stack([x + radius * np.cos(angle), y - radius * np.sin(angle)])


def sector(x: float, y: float, inner: float, outer: float, start: float, end: float) -> Floats:
    steps = max(int(abs(end - start) * 12), 1)
    return np.vstack([arc(x, y, outer, start, end, steps), arc(x, y, inner, end, start, steps)])
