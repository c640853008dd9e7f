"""Tolerance files, laid out for a person to edit."""

from pathlib import Path
from typing import Any

import numpy as np

from atlas.colorimetry.illuminants import Illuminant, named_illuminant
from atlas.colorimetry.samples import CONDITION
from atlas.tolerances.criteria import Box, Ellipsoid, Limit, Tolerance
from atlas.tolerances.storage import FORMAT_VERSION
from atlas.writers.files import write_files


def _stored(light: Illuminant) -> Any:
    named = named_illuminant(light.name)
    return (
        light.name
        if named and np.array_equal(named.power, light.power)
        else {"name": light.name, "power": light.power.tolist()}
    )


def _toml(value: Any) -> str:
    """One value on one line; tomli-w would give each number of a spectrum a line of its own."""
    import tomli_w

    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple | np.ndarray):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return tomli_w.dumps({"v": value.item() if isinstance(value, np.generic) else value})[4:-1]


def tolerance_toml(tolerance: Tolerance) -> str:
    """The text of a tolerance file."""
    lines = [
        f"format_version = {FORMAT_VERSION}",
        "# A sample that uses more than this share of a criterion is a warn; 1.0 means no warning band.",
        f"warn_at = {_toml(tolerance.warn_at)}",
    ]

    def section(heading: str, **values: Any) -> None:
        lines.extend(["", heading, *(f"{key} = {_toml(value)}" for key, value in values.items())])

    if tolerance.conditions:
        section(
            "[conditions]",
            illuminant=_stored(tolerance.conditions.illuminant),
            observer=tolerance.conditions.observer,
        )
    if (standard := tolerance.standard) is not None:
        colour: dict[str, Any] = {"lab": standard.Lab[0].round(8)}
        for _, wavelengths, values in standard.each_spectrum():
            colour = {"wavelengths": wavelengths, "reflectance": values.round(10)}
        if condition := standard.text(CONDITION)[0]:
            colour["condition"] = condition
        section("[standard]", name=standard.names[0], **colour)
    for criterion in tolerance.criteria:
        if isinstance(criterion, Limit):
            section("[[limit]]", formula=criterion.formula, limit=criterion.limit)
        elif isinstance(criterion, Box):
            section("[[box]]", **criterion.ranges)
        elif isinstance(criterion, Ellipsoid):
            section(
                "# In dL*, da*, db* from the standard. Each row of directions is one "
                "semi-axis's.\n[[ellipsoid]]",
                **vars(criterion),
            )
        else:
            section(
                "[[metamerism]]",
                **{**vars(criterion), "illuminants": list(map(_stored, criterion.illuminants))},
            )
    return "\n".join(lines) + "\n"


def save_tolerance(tolerance: Tolerance, path: str | Path) -> None:
    """Write a tolerance file, with its standard and conditions if it has them."""
    write_files({Path(path): [tolerance_toml(tolerance)]})
