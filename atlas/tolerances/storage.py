"""Tolerance files: TOML that a person can edit. docs/formats.md describes them."""

from pathlib import Path
from typing import Any

import numpy as np

from atlas.colorimetry.conditions import Conditions
from atlas.colorimetry.illuminants import Illuminant, named_illuminant
from atlas.colorimetry.samples import CONDITION, Samples
from atlas.errors import AtlasError
from atlas.readers import conditions as read_conditions
from atlas.readers import exists
from atlas.readers.colours import to_samples
from atlas.readers.documents import load_toml, require_keys, require_version
from atlas.readers.records import Records
from atlas.tolerances.criteria import BOX_AXES, Box, Criterion, Ellipsoid, Limit, Metamerism, Tolerance

FORMAT_VERSION = 1


def load_tolerance(path: str | Path) -> Tolerance:
    """The tolerance in a TOML file."""
    document = load_toml(path)
    try:
        require_version(document, FORMAT_VERSION)
        require_keys(
            document,
            (
                "format_version",
                "warn_at",
                "conditions",
                "standard",
                "limit",
                "box",
                "ellipsoid",
                "metamerism",
            ),
        )
        return _from_document(document, Path(path).parent)
    except AtlasError as error:
        raise AtlasError(f"{path}: {error}") from error
    except (TypeError, ValueError) as error:
        raise AtlasError(f"{path}: a value has the wrong type or length ({error})") from error


def _sections(
    document: dict[str, Any], name: str, required: tuple[str, ...], optional: tuple[str, ...]
) -> list[dict[str, Any]]:
    """`[name]` once, or `[[name]]` any number of times."""
    found = document.get(name, [])
    tables = found if isinstance(found, list) else [found]
    for table in tables:
        require_keys(table, required + optional, f"[{name}]")
        if missing := [key for key in required if key not in table]:
            raise AtlasError(f"[{name}] needs {missing[0]}")
    if len(tables) > 1 and name in ("conditions", "standard"):
        raise AtlasError(f"there can be only one [{name}]")
    return tables


def _illuminant(stored: Any, folder: Path) -> Illuminant:
    if isinstance(stored, dict):
        require_keys(stored, ("name", "power"), "an illuminant")
        return Illuminant(str(stored.get("name", "lamp")), np.array(stored.get("power", []), dtype=float))
    return read_conditions(
        folder / stored if exists(folder / stored) and not named_illuminant(stored) else stored
    ).illuminant


def _from_document(document: dict[str, Any], folder: Path) -> Tolerance:
    criteria: list[Criterion] = [
        *(Limit(**table) for table in _sections(document, "limit", ("limit",), ("formula",))),
        *(Box(table) for table in _sections(document, "box", (), BOX_AXES)),
        *(
            Ellipsoid(**table)
            for table in _sections(document, "ellipsoid", ("semi_axes",), ("centre", "directions"))
        ),
    ]
    for table in _sections(document, "metamerism", ("illuminants", "limit"), ("formula",)):
        lights = table["illuminants"] if isinstance(table["illuminants"], list) else [table["illuminants"]]
        criteria.append(
            Metamerism(**{**table, "illuminants": [_illuminant(light, folder) for light in lights]})
        )
    conditions = standard = None
    for table in _sections(document, "conditions", ("illuminant", "observer"), ()):
        conditions = Conditions(_illuminant(table["illuminant"], folder), table["observer"])
    for table in _sections(
        document, "standard", (), ("name", "lab", "wavelengths", "reflectance", "condition")
    ):
        if conditions is None:
            raise AtlasError(
                "a [standard] needs [conditions], with the illuminant and observer that it is for"
            )
        standard = _standard(table, conditions)
    return Tolerance(criteria, document.get("warn_at", 1.0), standard, conditions)


def _standard(table: dict[str, Any], conditions: Conditions) -> Samples:
    if ("lab" in table) == ("reflectance" in table) or ("reflectance" in table) != bool(
        table.get("wavelengths")
    ):
        raise AtlasError("[standard] needs either lab, or wavelengths and reflectance")
    records = Records("[standard]")
    if "lab" in table:
        form, values = records.form("lab", white=conditions.label), table["lab"]
    else:
        form, values = (
            records.form("spectrum", list(map(float, table["wavelengths"])), scale=1.0),
            table["reflectance"],
        )
    records.add(
        str(table.get("name", "standard")),
        0,
        form,
        list(map(repr, values)),
        {CONDITION: str(table.get("condition", ""))},
    )
    return to_samples(records, conditions, None, None).whole("a standard")
