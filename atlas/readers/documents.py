"""The project's own TOML and JSON files: loading, and the checks that all of them need."""

import difflib
import json
import math
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from atlas.errors import AtlasError
from atlas.readers.source import Source, read_bytes


def load_toml(path: str | Path) -> dict[str, Any]:
    try:
        return tomllib.loads("".join(Source(str(path), read_bytes(path)).chunks()))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise AtlasError(f"{path}: not valid TOML: {error}") from error


def parse_json(source: Source) -> Any:
    try:
        return json.loads("".join(source.chunks()))
    except (ValueError, RecursionError) as error:
        raise AtlasError(f"{source.name}: not valid JSON: {error}") from error


def require_version(document: Mapping[str, Any], newest: int) -> None:
    version = document.get("format_version")
    if type(version) is not int or version < 1:
        raise AtlasError(
            f"format_version is missing or not a whole number; this release writes format_version = {newest}"
        )
    if version > newest:
        raise AtlasError(
            f"its format_version is {version}, and this release reads up to {newest}; upgrade colour-atlas"
        )


def require_keys(table: Any, known: Collection[str], where: str = "") -> None:
    """A mistyped key must not be dropped silently."""
    if not isinstance(table, Mapping):
        raise AtlasError(f"{where} must be a table of keys")
    for key in table:
        if key not in known:
            close = difflib.get_close_matches(key, known, n=1)
            mend = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
            raise AtlasError(f"unknown key {key!r}{where and ' in ' + where}; {mend}")


def is_number(value: object) -> bool:
    return (
        isinstance(value, int | float)
        and not isinstance(value, bool)
        and abs(value) < 1e300
        and math.isfinite(value)
    )


def require_positive(value: object, name: str) -> None:
    if not (is_number(value) and value > 0):  # type: ignore[operator]
        raise AtlasError(f"{name} must be a number above 0, not {value!r}")
