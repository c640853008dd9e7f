"""The criteria that a tolerance combines.

Each reports how much of itself a sample uses: 0 on target, 1 at the limit, and NaN if it cannot tell.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from atlas import formulas
from atlas.arrays import Floats
from atlas.colorimetry.cielab import Lab_to_XYZ, XYZ_to_Lab, signed_differences
from atlas.colorimetry.conditions import Conditions
from atlas.colorimetry.illuminants import Illuminant
from atlas.colorimetry.samples import Samples
from atlas.errors import AtlasError
from atlas.readers.documents import is_number, require_positive

BOX_AXES = ("dL", "da", "db", "dC", "dH")


def _numbers(values: object, shape: tuple[int, ...], message: str) -> Floats:
    try:
        array = np.array(values, dtype=object)
    except ValueError:
        raise AtlasError(message) from None
    if array.shape != shape or not all(map(is_number, array.ravel().tolist())):
        raise AtlasError(f"{message}, not {values!r}")
    return array.astype(float)


def _require_formula(name: object) -> None:
    if not isinstance(name, str):
        raise AtlasError(f"a formula is a name in quotes, not {name!r}")
    formulas.formula(name, [100, 100, 100])


@dataclass(frozen=True)
class Limit:
    """The largest difference allowed in a formula."""

    limit: float
    formula: str = "ciede2000"

    def __post_init__(self) -> None:
        require_positive(self.limit, "a limit")
        _require_formula(self.formula)

    def usage(self, standard: Floats, sample: Floats, white: Floats) -> dict[str, Floats]:
        return {str(self): self.span(standard, sample, white)}

    def span(self, first: Floats, second: Floats, white: Floats) -> Floats:
        """The difference between two XYZ as a share of the criterion's half-width."""
        return formulas.formula(self.formula, white).difference(first, second) / self.limit

    def __str__(self) -> str:
        name = "cmc:2:1" if self.formula.lower() == "cmc" else self.formula  # The trade always states l:c.
        return f"{name} limit {self.limit:.4g}"


@dataclass(frozen=True)
class Box:
    """Lower and upper limits on any of `dL`, `da`, `db`, `dC` and `dH`, as in `{"dL": (-0.5, 1.0)}`."""

    ranges: Mapping[str, Sequence[float]]

    def __post_init__(self) -> None:
        if not self.ranges or not set(self.ranges) <= set(BOX_AXES):
            raise AtlasError(f"a box limits one or more of {', '.join(BOX_AXES)}")
        for axis, ends in self.ranges.items():
            low, high = _numbers(ends, (2,), f"the box's {axis} must be two numbers, such as [-0.5, 1.0]")
            if not low < high:
                raise AtlasError(f"the box's {axis} must have its lower limit first, below the upper")

    def usage(self, standard: Floats, sample: Floats, white: Floats) -> dict[str, Floats]:
        used = {}
        for axis, offset in self._offsets(standard, sample, white).items():
            low, high = self.ranges[axis]
            aim = 0.0 if low < 0 < high else (low + high) / 2
            used[f"box {axis} {low:g} to {high:g}"] = np.maximum(
                (offset - aim) / (high - aim), (offset - aim) / (low - aim)
            )
        return used

    def span(self, first: Floats, second: Floats, white: Floats) -> Floats:
        offsets = self._offsets(first, second, white)
        return np.max([2 * np.abs(offsets[axis]) / np.ptp(self.ranges[axis]) for axis in offsets], axis=0)

    def _offsets(self, standard: Floats, sample: Floats, white: Floats) -> dict[str, Floats]:
        first, second = XYZ_to_Lab(standard, white), XYZ_to_Lab(sample, white)
        parts = np.concatenate([second - first, signed_differences(first, second)[..., 1:]], axis=-1)
        return {axis: parts[..., BOX_AXES.index(axis)] for axis in self.ranges}

    def __str__(self) -> str:
        return "box " + ", ".join(f"{axis} {low:g} to {high:g}" for axis, (low, high) in self.ranges.items())


@dataclass(frozen=True)
class Ellipsoid:
    """An ellipsoid in dL*, da*, db* from the standard. Row i of `directions` points along semi-axis i."""

    semi_axes: Sequence[float]
    centre: Sequence[float] = (0.0, 0.0, 0.0)
    directions: Sequence[Sequence[float]] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))

    def __post_init__(self) -> None:
        _numbers(self.centre, (3,), "the ellipsoid's centre must be three numbers: dL, da, db")
        if (_numbers(self.semi_axes, (3,), "the ellipsoid's semi_axes must be three numbers") <= 0).any():
            raise AtlasError("the ellipsoid's semi_axes must be above 0")
        rows = _numbers(
            self.directions, (3, 3), "the ellipsoid's directions must be three rows of three numbers"
        )
        if not rows.any(axis=1).all() or np.abs(self._axes @ self._axes.T - np.eye(3)).max() > 0.02:
            raise AtlasError("the ellipsoid's three directions must be at right angles to each other")

    @property
    def _axes(self) -> Floats:
        return np.divide(self.directions, np.linalg.norm(self.directions, axis=1, keepdims=True))

    def radius(self, offset: Floats) -> Floats:
        """1 on the surface, for offsets in Lab from the standard."""
        return np.linalg.norm((offset - self.centre) @ self._axes.T / self.semi_axes, axis=-1)

    def usage(self, standard: Floats, sample: Floats, white: Floats) -> dict[str, Floats]:
        return {"ellipsoid": self.radius(XYZ_to_Lab(sample, white) - XYZ_to_Lab(standard, white))}

    def span(self, first: Floats, second: Floats, white: Floats) -> Floats:
        return self.radius(XYZ_to_Lab(second, white) - XYZ_to_Lab(first, white) + self.centre)

    def __str__(self) -> str:
        axes, centre = (", ".join(f"{value:.2f}" for value in part) for part in (self.semi_axes, self.centre))
        return f"ellipsoid with semi-axes {axes}, centred on dL, da, db = {centre}"


@dataclass(frozen=True)
class Metamerism:
    """A limit on how much the difference changes under further illuminants; both colours need spectra.

    This is the special metamerism index with the additive correction: the mismatch under the main
    illuminant is first taken away, in CIELAB.
    """

    illuminants: Sequence[Illuminant]
    limit: float
    formula: str = "ciede2000"

    def __post_init__(self) -> None:
        require_positive(self.limit, "the metamerism limit")
        _require_formula(self.formula)
        if not self.illuminants or not all(isinstance(light, Illuminant) for light in self.illuminants):
            raise AtlasError("a metamerism limit needs at least one further illuminant")

    def spectral_usage(self, standards: Samples, samples: Samples) -> dict[str, Floats]:
        used = {}
        for light in self.illuminants:
            other = Conditions(light, samples.conditions.observer)
            corrected = XYZ_to_Lab(samples.XYZ_under(other), other.white) - (samples.Lab - standards.Lab)
            index = formulas.formula(self.formula, other.white).difference(
                standards.XYZ_under(other), Lab_to_XYZ(corrected, other.white)
            )
            used[f"metamerism under {light.name} limit {self.limit:.4g}"] = index / self.limit
        return used

    def __str__(self) -> str:
        return (
            f"metamerism limit {self.limit:.4g} ({self.formula}) under "
            f"{', '.join(i.name for i in self.illuminants)}"
        )


Region: TypeAlias = Limit | Box | Ellipsoid
Criterion: TypeAlias = Region | Metamerism


@dataclass(frozen=True, eq=False)
class Tolerance:
    """Criteria that must all be met. A sample that uses more than `warn_at` of one is a `warn`.

    It may also hold the standard, and the conditions that it is meant for.
    """

    criteria: Sequence[Criterion]
    warn_at: float = 1.0
    standard: Samples | None = None
    conditions: Conditions | None = None

    def __post_init__(self) -> None:
        if not self.criteria:
            raise AtlasError(
                "a tolerance needs at least one criterion: a limit, a box, an ellipsoid or a metamerism limit"
            )
        if not (is_number(self.warn_at) and 0 < self.warn_at <= 1):
            raise AtlasError(
                f"the warning band starts at a share of the tolerance between 0 and 1, not {self.warn_at!r}"
            )
        if self.standard is not None:
            if len(self.standard.whole("a standard")) != 1:
                raise AtlasError("a tolerance holds one standard")
            object.__setattr__(self, "conditions", self.conditions or self.standard.conditions)

    @property
    def regions(self) -> list[Region]:
        """The criteria that depend on colour alone."""
        return [criterion for criterion in self.criteria if not isinstance(criterion, Metamerism)]

    @property
    def formula(self) -> str:
        """The formula in which differences are reported."""
        return next(
            (criterion.formula for criterion in self.criteria if isinstance(criterion, Limit)), "ciede2000"
        )

    def region_usage(self, standard: Floats, sample: Floats, white: Floats) -> Floats:
        """The largest share of any of `regions` that each sample (XYZ) uses."""
        used = [share for region in self.regions for share in region.usage(standard, sample, white).values()]
        return np.max([np.zeros(sample.shape[:-1]), *used], axis=0)
