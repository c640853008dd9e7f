"""Named colours under one set of conditions, held column by column so that a million fit in memory."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from atlas.arrays import Bools, Floats, Ints
from atlas.colorimetry.cielab import XYZ_to_Lab
from atlas.colorimetry.conditions import Conditions
from atlas.errors import AtlasError

# The fields that readers fill in.
CONDITION = "condition"
STANDARD = "standard"
ROLE = "role"
VERDICT = "verdict"
TIME = "time"
UNREADABLE = "the colour is not a finite number"


@dataclass(frozen=True, eq=False)
class Spectra:
    """The reflectances (0-1) of those `rows` of a set that share one wavelength grid."""

    rows: Ints
    wavelengths: Floats
    values: Floats


@dataclass(frozen=True, eq=False)
class Samples:
    """Colours in the order read.

    A row that could not be read keeps its place, with NaN for XYZ and a message in `errors`. `fields` holds
    what else the file says of each row, as text: `condition` (SCI, M1, ...), `standard` (the name of the
    linked standard), `role` (`standard` for the file's own standards), `verdict` and `time`.
    """

    names: Sequence[str]
    XYZ: Floats
    conditions: Conditions
    fields: Mapping[str, Sequence[str]] = field(default_factory=dict)
    errors: Mapping[int, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    spectra: tuple[Spectra, ...] = ()
    sources: Sequence[str] = ()
    lines: Ints | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "XYZ", np.asarray(self.XYZ, dtype=float))
        if self.XYZ.shape != (len(self.names), 3):
            raise AtlasError(f"{len(self.names)} names need XYZ of shape ({len(self.names)}, 3)")
        unexplained = [row for row in np.flatnonzero(~self.readable).tolist() if row not in self.errors]
        if unexplained:
            found = {row: f"{self.place(row)}: {UNREADABLE}" for row in unexplained}
            object.__setattr__(self, "errors", {**self.errors, **found})

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def Lab(self) -> Floats:
        return XYZ_to_Lab(self.XYZ, self.conditions.white)

    @property
    def readable(self) -> Bools:
        return np.asarray(np.isfinite(self.XYZ).all(axis=1))

    def text(self, name: str) -> Sequence[str]:
        """A field's text for each row; empty strings if there is no such field."""
        return self.fields[name] if name in self.fields else [""] * len(self)

    def place(self, row: int) -> str:
        """Where a row came from, for messages."""
        line = 0 if self.lines is None else int(self.lines[row])
        return describe_place(self.sources[row] if self.sources else "", line, self.names[row])

    def take(self, rows: ArrayLike) -> "Samples":
        """The rows with these numbers, in this order, or those where a mask is true."""
        given = np.asarray(rows)
        chosen = np.flatnonzero(given) if given.dtype == bool else given.astype(np.int64)
        if np.array_equal(chosen, np.arange(len(self))):
            return self
        order = chosen.tolist()
        spectra = []
        for block in self.spectra:
            position = np.full(len(self), -1)
            position[block.rows] = np.arange(len(block.rows))
            if len(kept := np.flatnonzero(position[chosen] >= 0)):
                spectra.append(Spectra(kept, block.wavelengths, block.values[position[chosen[kept]]]))
        return replace(
            self,
            names=[self.names[row] for row in order],
            XYZ=self.XYZ[chosen],
            fields={key: [column[row] for row in order] for key, column in self.fields.items()},
            errors={new: self.errors[old] for new, old in enumerate(order) if old in self.errors},
            spectra=tuple(spectra),
            sources=[self.sources[row] for row in order] if self.sources else (),
            lines=None if self.lines is None else self.lines[chosen],
        )

    def whole(self, purpose: str) -> "Samples":
        """These samples, or an error if any is unreadable: for uses where one lost row changes the answer."""
        if self.errors:
            raise AtlasError(f"{self.errors[min(self.errors)]}; {purpose} needs every row")
        return self

    def XYZ_under(self, conditions: Conditions) -> Floats:
        """XYZ from the spectra under other conditions; NaN for rows without a spectrum."""
        XYZ = np.full((len(self), 3), np.nan)
        for block in self.spectra:
            XYZ[block.rows] = conditions.spectra_to_XYZ(block.wavelengths, block.values)
        return XYZ

    def each_spectrum(self) -> Iterator[tuple[int, Floats, Floats]]:
        """Row, wavelengths and reflectance of each sample that has a spectrum."""
        for block in self.spectra:
            for row, values in zip(block.rows.tolist(), block.values, strict=True):
                yield row, block.wavelengths, values


def describe_place(source: str, line: int, name: str) -> str:
    where = f"{source}, line {line}" if line else source
    return f"{where} ({name})" if where and name and name != where else where or name


def join_samples(parts: Sequence[Samples]) -> Samples:
    """Several sets, read under the same conditions, one after another."""
    if len(parts) == 1:
        return parts[0]
    placed = list(zip(np.cumsum([0, *map(len, parts[:-1])]).tolist(), parts, strict=True))
    keys = dict.fromkeys(key for part in parts for key in part.fields)
    return Samples(
        names=[name for part in parts for name in part.names],
        XYZ=np.concatenate([part.XYZ for part in parts]),
        conditions=parts[0].conditions,
        fields={key: [text for part in parts for text in part.text(key)] for key in keys},
        errors={start + row: text for start, part in placed for row, text in part.errors.items()},
        warnings=tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
        spectra=tuple(replace(b, rows=b.rows + start) for start, part in placed for b in part.spectra),
        sources=[source for part in parts for source in part.sources or [""] * len(part)],
        lines=np.concatenate(
            [np.zeros(len(p), dtype=np.int64) if p.lines is None else p.lines for p in parts]
        ),
    )


def require_same_conditions(first: Conditions, second: Conditions) -> None:
    """Colours under different lights cannot be compared."""
    if not first.same_as(second):
        raise AtlasError(
            f"colours under {first.label} cannot be compared with colours under {second.label}; "
            "read both under the same conditions"
        )
