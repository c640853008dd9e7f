"""Spectra that run down a grid: a column of wavelengths, and a column for each sample, lamp or channel."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from atlas.colorimetry.samples import CONDITION, TIME, VERDICT
from atlas.errors import AtlasError
from atlas.readers import cells, limits
from atlas.readers.headings import unrounded
from atlas.readers.records import Records, Wanted

Row: TypeAlias = tuple[int, Sequence[str]]
"""A line number and the cells on that line."""

_WAVELENGTH_WORD = re.compile(
    r"\W*(wave.*|wl|wvl|nm|λ.*|lambda.*|wellenl.*|longueur.*|длина.*|lines?)(\W+nm)?\W*", re.I
)
_NAME_WORD = re.compile(r"\W*((sample|batch)\W*)?(name|id)?s?\W*", re.I)
_QUANTITY = re.compile(r"\W*((refl|trans)[a-z]*|[rt]|value|power|intensity|spd|data|relative.*)?\W*", re.I)
_NOT_REFLECTANCE = re.compile(r"\W*(abs|absorbance|k/s|od|optical density)\W*", re.I)


@dataclass
class _Block:
    above: list[Row]
    wavelengths: list[float] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


def names_wavelengths(row: Sequence[str], column: int) -> bool:
    return column < len(row) and bool(_WAVELENGTH_WORD.fullmatch(row[column]))


def _wavelength(row: Sequence[str], column: int) -> float | None:
    return cells.wavelength(row[column]) if column < len(row) else None


def find_wavelength_column(head: Sequence[Row], index: int, wanted: Wanted) -> int | None:
    """The column in which a run of wavelengths starts at this row, if one does."""
    run = [row for _, row in head[index : index + 4]]
    for column in (1, 0):
        named = any(names_wavelengths(row, column) for _, row in head[max(index - 3, 0) : index])
        found = [nm for row in run if (nm := _wavelength(row, column))]
        if (column and not named) or not run or not _wavelength(run[0], column):
            continue
        if (
            not any(math.isfinite(cells.number(text)) for row in run for text in row[column + 1 : column + 3])
            and not named
        ):
            continue
        if len(run[0]) < column + 2:
            continue
        if wanted == "lines" or (named and len(found) > 1):
            return column
        # Serial numbers pass through the same values, but were already counting on the row above.
        before = cells.number(head[index - 1][1][0]) if index else math.nan
        if len(found) == 4 and found in (sorted(set(found)), sorted(set(found), reverse=True)):
            if abs(found[0] - before) <= 2 * abs(found[1] - found[0]):
                continue
            return column
    return None


def read_columns(above: Sequence[Row], rows: Iterable[Row], column: int, records: Records, stem: str) -> None:
    blocks = _blocks(list(above), rows, column, records)
    if (
        records.wanted != "samples"
        and len(blocks) > 1
        and all(len(b.rows[0][1]) == column + 2 for b in blocks)
    ):
        # A meter gives one light at two steps; a lamp is never taken on the coarser.
        steps = {round(abs(b.wavelengths[-1] - b.wavelengths[0]) / len(b.wavelengths), 1) for b in blocks}
        if len(steps) == len(blocks) and min(len(b.rows) for b in blocks) > 15:
            blocks = [max(blocks, key=lambda block: len(block.wavelengths))]
    for block in blocks:
        _read_block(block, column, records, stem)


def _blocks(between: list[Row], rows: Iterable[Row], column: int, records: Records) -> list[_Block]:
    """Split the rows where the wavelengths start again."""
    blocks: list[_Block] = []
    for line, row in rows:
        nm = _wavelength(row, column)
        if nm is None:
            if records.wanted == "lines":
                raise AtlasError(f"{records.source}, line {line}: expected a wavelength in nm and a power")
            between.append((line, row))
            continue
        seen = blocks[-1].wavelengths if blocks else []
        goes_on = len(seen) == 1 or (len(seen) > 1 and (nm - seen[-1]) * (seen[1] - seen[0]) > 0)
        if seen and records.wanted != "lines":
            if nm == seen[-1]:
                raise AtlasError(f"{records.source}, line {line}: {nm:g} nm is listed twice")
            if goes_on and between:
                raise AtlasError(
                    f"{records.source}, line {between[0][0]}: expected a wavelength and its values"
                )
            if not goes_on and not between and abs(nm - seen[0]) > 25:
                raise AtlasError(f"{records.source}, line {line}: {nm:g} nm is out of order")
        if not seen or not (goes_on or records.wanted == "lines"):
            blocks.append(_Block(between))
        between = []
        blocks[-1].wavelengths.append(nm)
        blocks[-1].rows.append((line, row))
        if len(seen) > limits.MAX_WAVELENGTHS:
            raise AtlasError(
                f"{records.source}: more than the limit of {limits.MAX_WAVELENGTHS:,} wavelengths"
            )
    if between and any(math.isfinite(cells.number(text)) for text in between[0][1]) and not records.emissive:
        records.warn("the wavelengths end before this line, and the rest was not read", between[0][0])
    return blocks


def _filled(row: Sequence[str]) -> int:
    return max((i + 1 for i, text in enumerate(row) if text.strip()), default=0)


def _read_block(block: _Block, column: int, records: Records, stem: str) -> None:
    width = max(_filled(row) for _, row in block.rows)
    near = [row for _, row in block.above[-4:] if len(row) > column + 1]
    titled = [row for row in near if names_wavelengths(row, column) or _NAME_WORD.fullmatch(row[column])]
    named = [row for row in titled if not all(map(_QUANTITY.fullmatch, row[column + 1 :]))]
    headings = (named or titled or [row for row in near[-1:] if _filled(row) == width > column + 2] or [[]])[
        0
    ]
    widest = next(line for line, row in block.rows if _filled(row) == width)
    usual = sorted(len(row) for _, row in block.rows)[len(block.rows) // 2]
    if width > usual or (width > len(headings) > 0 and not any(" " in text.strip() for text in headings)):
        raise AtlasError(
            f"{records.source}, line {widest}: {width} cells where {min(usual, len(headings) or usual)} are "
            "expected; is the separator also the decimal mark?"
        )
    for line, row in block.rows:
        if len(row) < usual and usual > column + 2:
            raise AtlasError(f"{records.source}, line {line}: {len(row)} cells where {usual} are expected")
    if records.wanted != "samples":
        _require_one_decimal_mark(block, column, records)
    labelled = {row[column].strip().lower(): row for row in near}
    wavelengths = block.wavelengths if records.wanted == "lines" else unrounded(block.wavelengths)
    for i in range(column + 1, max(width, _filled(headings))):
        texts = [row[i] if i < len(row) else "" for _, row in block.rows]
        name = cells.plain_text(headings[i]) if i < len(headings) else ""
        if not name and not any(texts):
            continue
        if names_wavelengths(headings, i):
            if [cells.wavelength(text) for text in texts] != block.wavelengths:
                raise AtlasError(
                    f"{records.source}: column {i + 1} lists other wavelengths; keep one grid in a table"
                )
            continue
        units = [row[i] for row in titled if i < len(row)] + list(headings[i : i + 1])
        if _QUANTITY.fullmatch(name) and (width == column + 2 or not name):
            name = stem if width == column + 2 else str(i - column)
        bad = [
            line for (line, _), text in zip(block.rows, texts, strict=True) if math.isnan(cells.number(text))
        ]
        line = next((n for n in bad if n > block.rows[0][0]), block.rows[0][0])
        fields = {
            key: row[i].strip() for key in (CONDITION, VERDICT, TIME) if i < len(row := labelled.get(key, []))
        }
        if records.wanted == "samples" and any(map(_NOT_REFLECTANCE.fullmatch, units)):
            records.reject(name, line, "it holds absorbance or K/S; export reflectance or transmittance")
            continue
        scale = 100.0 if any(map(cells.says_percent, units)) else None
        records.add(name, line, records.form("spectrum", wavelengths, scale=scale), texts, fields)


def _require_one_decimal_mark(block: _Block, column: int, records: Records) -> None:
    """A lamp's counts may reach thousands, and 1,234 beside 987.5 is then not 1.234."""
    texts = [(line, text) for line, row in block.rows for text in row[column + 1 :]]
    marked = {mark: [(line, text) for line, text in texts if mark in text] for mark in ".,"}
    grouped = [
        mark
        for mark, found in marked.items()
        if found and all(re.fullmatch(r"\s*[1-9]\d{0,2}[.,]\d{3}\s*", t) for _, t in found)
    ]
    whole_hundreds = any(re.fullmatch(r"\s*\d{3}\s*", text) for _, text in texts)
    if all(marked.values()) or ("," in grouped and whole_hundreds):
        line, text = marked[","][0]
        raise AtlasError(
            f"{records.source}, line {line}: in {text.strip()!r} the comma could be a decimal mark or could "
            "mark thousands; save the table with one decimal mark and no thousands separator"
        )
