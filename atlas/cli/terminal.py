"""Tables for reading: aligned text, with swatches where the terminal has colour.

rich's own tables take about a millisecond a row, which is too slow for an instrument's file.
"""

from collections.abc import Iterator, Mapping, Sequence

from rich.cells import cell_len
from rich.color import ColorSystem
from rich.console import COLOR_SYSTEMS, Console
from rich.style import Style

from atlas.arrays import Floats
from atlas.cli.console import inert
from atlas.colorimetry.rgb import Display, to_hex
from atlas.colorimetry.table import Table
from atlas.writers.tables import cell_texts, is_text

_CHUNK = 20_000
_DECIMALS = {"x": 4, "y": 4, "duv": 4, "cct": 0, "dominant_nm": 1, "h": 1, "stress": 1}
_FINE = (
    "P1",
    "P2",
    "P3",
    "zonal_R",
    "zonal_G",
    "zonal_B",
    "purity",
    "_cv",
    "_rate",
    "_covered",
    "bary_a",
    "bary_b",
)
_HEADINGS = {
    "dominant_nm": "dominant",
    "excitation_purity": "exc.purity",
    "colorimetric_purity": "col.purity",
}
_VERDICT_STYLES = {"warn": "yellow", "fail": "bold red", "error": "bold magenta", "missing": "bold magenta"}


def _decimals(key: str, column: Sequence[object]) -> int:
    if key in _DECIMALS or key.endswith(_FINE):
        return _DECIMALS.get(key, 3)
    # Schrödinger's differences are hundredths.
    sizes = [abs(value) for value in column[:1000] if isinstance(value, float) and value == value]
    small = key.startswith(("delta", "match_", "nyberg_", "reached")) or key.endswith("_mean")
    return 4 if small and sizes and sorted(sizes)[len(sizes) // 2] < 0.2 else 2


def table_text(
    table: Table, keys: Sequence[str], swatches: Mapping[str, Floats], white: Floats | None, colour: bool
) -> Iterator[str]:
    """The `keys` columns that have anything in them. `swatches` gives XYZ to show before some of them."""
    console = Console()
    system = COLOR_SYSTEMS.get(console.color_system or "") if colour and not console.no_color else None
    decimals = {key: _decimals(key, table[key]) for key in keys}
    for start in range(0, max(len(table), 1), _CHUNK):
        part = slice(start, start + _CHUNK)
        columns = []
        for key in keys:
            cells, wordy = cell_texts(table[key][part], decimals[key]), is_text(table[key][part])
            if cells and not any(cells):
                continue
            cells = [_HEADINGS.get(key, key), *cells]
            cells = [cell if cell.isprintable() else inert(cell) for cell in cells]
            lengths = [len(cell) if cell.isascii() else cell_len(cell) for cell in cells]
            width = min(max(lengths), 60)
            padded = [
                cell + " " * (width - n) if wordy else " " * (width - n) + cell
                for cell, n in zip(cells, lengths, strict=True)
            ]
            if system and key == "verdict":
                padded = [_styled(text, _VERDICT_STYLES.get(text.strip(), ""), system) for text in padded]
            if system and key in swatches and white is not None:
                XYZ = swatches[key][part]
                known = (XYZ == XYZ).all(axis=1)
                hexes = iter(to_hex(Display(white).encode(XYZ[known])))
                patches = [
                    "  ",
                    *(_styled("  ", f"on {next(hexes)}", system) if ok else "  " for ok in known),
                ]
                padded = [f"{patch} {text}" for patch, text in zip(patches, padded, strict=True)]
            columns.append(padded)
        yield "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def _styled(text: str, style: str, system: ColorSystem) -> str:
    return Style.parse(style).render(text, color_system=system) if style else text
