"""Tables as CSV and JSON, produced in pieces so that a million rows are never whole in memory as text."""

import csv
import io
import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from atlas.colorimetry.table import Column, Table, plain_values

_CHUNK = 10_000
_EXACT = ("X", "Y", "Z")
_PLAIN_NUMBER = re.compile(r"[+-]\d+(\.\d+)?")


def neutralised(text: str) -> str:
    """With an apostrophe before anything that a spreadsheet would run."""
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return "'" + text if risky and not _PLAIN_NUMBER.fullmatch(text) else text


def cell_texts(column: Column, decimals: int) -> list[str]:
    """Each value as text: empty for a missing one, and never a negative zero."""
    if isinstance(column, np.ndarray) and column.dtype.kind == "f":
        form = f"{{:z.{decimals}f}}".format
        return [form(value) if value == value else "" for value in column.tolist()]
    return [value if type(value) is str else _text(value, decimals) for value in plain_values(column)]


def _text(value: Any, decimals: int) -> str:
    if isinstance(value, list):
        return " ".join(f"{item:g}" if isinstance(item, float) else item for item in value)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:z.{decimals}f}" if isinstance(value, float) else str(value)


def is_text(column: Column) -> bool:
    if isinstance(column, np.ndarray) and column.dtype.kind in "fiu":
        return False
    return any(isinstance(value, str | list | bool) for value in plain_values(column[:_CHUNK]))


def csv_text(table: Table) -> Iterator[str]:
    """XYZ to 8 decimals and other numbers to 6."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(neutralised, table.columns))
    for start in range(0, max(len(table), 1), _CHUNK):
        texts = []
        for key, column in table.columns.items():
            part = column[start : start + _CHUNK]
            cells = cell_texts(part, 8 if key in _EXACT else 6)
            texts.append(
                [neutralised(c) if c and not c[0].isalnum() else c for c in cells] if is_text(part) else cells
            )
        writer.writerows(zip(*texts, strict=True))
        yield buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()


def json_text(table: Table, about: Mapping[str, Any] | None = None, key: str = "rows") -> Iterator[str]:
    """A list of rows; or, with `about`, an object with those facts and the rows under `key`, if
    there is one."""
    if about is not None:
        yield "{\n" + ",\n".join(
            f'"{name}": {json.dumps(value, ensure_ascii=False)}' for name, value in about.items()
        )
        yield f',\n"{key}": ' if key else "\n}\n"
        if not key:
            return
    yield "["
    for number, row in enumerate(table.rows()):
        finite = {
            name: None if isinstance(value, float) and math.isinf(value) else value
            for name, value in row.items()
        }
        yield (",\n" if number else "\n") + json.dumps(finite, ensure_ascii=False)
    yield "\n]\n" if about is None else "\n]\n}\n"
