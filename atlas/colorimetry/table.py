"""A result in columns: what the commands print, and what the library returns for the same work."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Column: TypeAlias = Sequence[Any] | NDArray[Any]


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, by name. NaN or None stands for an empty cell.

    `errors` names the input that could not be used, and `warnings` what deserves a second look.
    """

    columns: Mapping[str, Column]
    errors: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getitem__(self, name: str) -> Any:
        return self.columns[name]

    def rows(self) -> Iterator[dict[str, Any]]:
        """Each row as a dictionary of plain Python values, with None for an empty cell."""
        for start in range(0, len(self), 10_000):
            chunk = [plain_values(column[start : start + 10_000]) for column in self.columns.values()]
            for values in zip(*chunk, strict=True):
                yield dict(zip(self.columns, values, strict=True))


def plain_values(column: Column) -> list[Any]:
    values = column.tolist() if isinstance(column, np.ndarray) else column
    return [None if value != value else value for value in values]


def split(names: str | Sequence[str], values: NDArray[Any]) -> dict[str, Column]:
    """The columns of an (n, k) array under k names; a string names them by its letters."""
    return dict(zip(names, values.T, strict=True))
