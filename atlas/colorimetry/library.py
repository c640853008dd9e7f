"""The one door to colour-science: imported late, kept quiet, and held to its reference scale."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np


@contextmanager
def colour_science() -> Iterator[Any]:
    """Yield the `colour` module, whatever scale the calling program has switched it to."""
    # The import sets numpy's print options, which belong to the calling program.
    with warnings.catch_warnings(), np.printoptions(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        import colour

        warnings.simplefilter("ignore")  # The import puts filters of its own in front.
        with colour.domain_range_scale("reference"):
            yield colour
