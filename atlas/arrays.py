"""Names for the array and callback types in the project's signatures."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Progress: TypeAlias = Callable[[str, int, int], None]
"""Called during long work with what is being done, the amount finished and the total."""


def silent(task: str, done: int, total: int) -> None:
    """The default `Progress`: report nothing."""
