"""Repeat readings of one sample: their mean, and their scatter about it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from atlas.arrays import Floats, Ints
from atlas.colorimetry.samples import CONDITION, ROLE, STANDARD, Samples, Spectra


@dataclass(frozen=True, eq=False)
class Repeats:
    """`means` has a row for each sample; reading i belongs to its row `group[i]`."""

    readings: Samples
    means: Samples
    group: Ints

    @property
    def counts(self) -> Ints:
        return np.bincount(self.group)

    def scatter(self, difference: Callable[[Floats, Floats], Floats]) -> Floats:
        """The standard deviation of each sample's readings about their mean; NaN for a single reading."""
        squares = np.bincount(self.group, difference(self.means.XYZ[self.group], self.readings.XYZ) ** 2)
        return np.sqrt(squares / np.where(self.counts > 1, self.counts - 1, np.nan))


def merge_repeats(samples: Samples) -> Repeats:
    """Merge rows with the same name, standard and measuring condition. A bad row stays a row of its own."""
    keys = zip(
        samples.names, samples.text(STANDARD), samples.text(CONDITION), samples.text(ROLE), strict=True
    )
    numbers: dict[object, int] = {}
    group = np.array(
        [
            numbers.setdefault(row if row in samples.errors else key, len(numbers))
            for row, key in enumerate(keys)
        ],
        dtype=np.int64,
    )
    counts = np.bincount(group)

    def mean(rows: Ints, values: Floats) -> Floats:
        total = np.zeros((len(counts), values.shape[1]))
        np.add.at(total, group[rows], values)
        return total / counts[:, None]

    spectra = []
    for block in samples.spectra:
        # A mean spectrum exists only where every reading is on the same grid.
        whole = np.flatnonzero(np.bincount(group[block.rows], minlength=len(counts)) == counts)
        spectra.append(Spectra(whole, block.wavelengths, mean(block.rows, block.values)[whole]))
    first = samples.take(np.unique(group, return_index=True)[1])
    return Repeats(
        samples, replace(first, XYZ=mean(np.arange(len(samples)), samples.XYZ), spectra=tuple(spectra)), group
    )
