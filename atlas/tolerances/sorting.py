"""Shade sorting: which batches can be cut, sewn or laid together."""

from collections import defaultdict

import numpy as np

from atlas import formulas
from atlas.arrays import Floats, Ints
from atlas.colorimetry.cielab import Lab_to_XYZ, signed_differences
from atlas.colorimetry.samples import STANDARD, Samples
from atlas.colorimetry.table import Table, split
from atlas.errors import AtlasError
from atlas.formulas.interface import Formula
from atlas.matching.nearest import defined
from atlas.readers.documents import require_positive
from atlas.tolerances.standards import pair_up

# Every pair is compared, so memory grows with the square.
MAX_BATCHES = 8000


def sort_shades(
    samples: Samples,
    standard: Samples | None = None,
    *,
    limit: float = 1.0,
    formula: str = "ciede2000",
    block: tuple[float, float, float] = (0.5, 0.5, 0.5),
) -> Table:
    """A 555 code and a group for each batch. No two batches in a group differ by more than `limit`.

    The code's digits count blocks of dL, dC and dH from the standard, which is 555; with no standard, from
    the batches' median. A batch beyond 1 to 9 has no code. Groups never mix standards, and the largest is 1.
    """
    for value in (limit, *block):
        require_positive(value, "a limit or block size")
    white, warnings = samples.conditions.white, []
    measure = formulas.formula(formula, white)
    if standard is None and not any(samples.text(STANDARD)) and samples.readable.any():
        standard = Samples(
            ["median"], Lab_to_XYZ(np.nanmedian(samples.Lab, axis=0), white)[None], samples.conditions
        )
    pairs = pair_up(samples, standard)
    usable, undefined = defined(pairs.batches, measure)
    for row, text in zip(np.flatnonzero(~usable).tolist(), undefined, strict=True):
        pairs.errors.setdefault(row, text)
    usable[list(pairs.errors)] = False
    batches, standards = pairs.batches.take(usable), pairs.standards.take(usable)

    parts = signed_differences(standards.Lab, batches.Lab)
    digits = (5 + np.sign(parts) * np.ceil(np.abs(parts) / block - 0.5 - 1e-9)).astype(int)
    codes = ["".join(map(str, row)) if min(row) >= 1 and max(row) <= 9 else None for row in digits.tolist()]
    if beyond := codes.count(None):
        warnings.append(
            f"{beyond} batch(es) lie more than four blocks from the standard and have no 555 code; see "
            "--block"
        )
    families: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(standards.names):
        families[name].append(row)
    group, widest = np.zeros(len(batches), dtype=np.int64), np.zeros(len(batches))
    for rows in families.values():
        labels, widest[rows] = _groups(batches.XYZ[rows], measure, limit)
        group[rows] = labels + group.max() + 1
    columns = {
        "name": batches.names,
        "group": group,
        "code": codes,
        "standard": standards.names,
        "delta": measure.difference(standards.XYZ, batches.XYZ),
        **split(("dL", "dC", "dH"), parts),
        "group_size": np.bincount(group)[group],
        "widest_in_group": widest,
    }
    return Table(columns, pairs.all_errors(), (*pairs.warnings, *warnings))


def _groups(XYZ: Floats, formula: Formula, limit: float) -> tuple[Ints, Floats]:
    """Complete-linkage groups from 0, largest first, and each batch's largest difference within its group."""
    if len(XYZ) > MAX_BATCHES:
        raise AtlasError(
            f"{len(XYZ):,} batches of one standard are more than the {MAX_BATCHES:,} that can be grouped "
            "at once"
        )
    if len(XYZ) == 1:
        return np.zeros(1, dtype=np.int64), np.zeros(1)
    from sklearn.cluster import AgglomerativeClustering

    points = formula.coordinates(XYZ)
    apart = np.array([formula.between(point, points) for point in points])
    np.maximum(apart, apart.T, out=apart)  # In CMC and CIE94 either batch may be the standard.
    clustering = AgglomerativeClustering(
        None, metric="precomputed", linkage="complete", distance_threshold=limit * (1 + 1e-12)
    )
    _, first, labels, sizes = np.unique(
        clustering.fit_predict(apart), return_index=True, return_inverse=True, return_counts=True
    )
    widest = np.array([row[labels == label].max() for row, label in zip(apart, labels, strict=True)])
    return np.argsort(np.lexsort((first, -sizes)))[labels], widest
