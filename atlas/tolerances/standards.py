"""Batches side by side with their standards."""

from dataclasses import dataclass

import numpy as np

from atlas.arrays import Ints
from atlas.colorimetry.samples import CONDITION, STANDARD, Samples, join_samples, require_same_conditions
from atlas.errors import AtlasError
from atlas.formulas.index import ColourIndex
from atlas.formulas.interface import Formula
from atlas.matching.nearest import defined
from atlas.matching.pairing import (
    AMBIGUOUS,
    NONE,
    conditions_clash,
    linked_standards,
    own_standards,
    pair_by_name,
)


@dataclass(frozen=True, eq=False)
class Pairs:
    """Row i of `standards` is the standard of row i of `batches`, which is row `rows[i]` of the input.

    A batch without a usable standard has one with NaN for XYZ, and a message in `errors`.
    """

    batches: Samples
    standards: Samples
    rows: Ints
    errors: dict[int, str]
    warnings: list[str]
    bad_standards: list[str]

    def all_errors(self) -> tuple[str, ...]:
        return (*self.bad_standards, *(self.errors[row] for row in sorted(self.errors)))


def pair_up(
    samples: Samples, standard: Samples | None, chips: tuple[Samples, Formula] | None = None
) -> Pairs:
    """Pair with `standard` if given; else with the file's own links; else with the nearest of `chips`."""
    marked = own_standards(samples)
    links = linked_standards(samples)
    marked[links[links >= 0]] = True
    rows = np.arange(len(samples)) if marked.all() else np.flatnonzero(~marked)
    batches, warnings = samples.take(rows), []
    if standard is None:
        pool, found = samples, np.where(marked[rows], NONE, links[rows])
        unlinked = np.flatnonzero((found == NONE) & np.array([not link for link in batches.text(STANDARD)]))
        if chips and len(unlinked):
            require_same_conditions(chips[0].conditions, samples.conditions)
            usable = chips[0].take(defined(chips[0], chips[1])[0])
            nearest = ColourIndex(chips[1], usable.XYZ).nearest(batches.XYZ[unlinked])[0][:, 0]
            found[unlinked] = np.where(nearest >= 0, nearest + len(pool), NONE)
            pool = join_samples([pool, usable])
    else:
        require_same_conditions(standard.conditions, samples.conditions)
        pool = standard.take(own) if (own := own_standards(standard)).any() else standard
        found = pair_by_name(batches, pool)
        if others := sorted(set(batches.text(STANDARD)) - {"", *pool.names}) if len(pool) == 1 else []:
            warnings.append(
                f"batches that their file links to {others[0]!r} were judged against {pool.names[0]!r}, "
                "as asked"
            )
    blank = Samples([""], np.full((1, 3), np.nan), samples.conditions)
    standards = join_samples([pool, blank]).take(np.where(found < 0, len(pool), found))

    errors = dict(batches.errors)
    wanted = batches.text(STANDARD)
    for row in standards.errors:
        if found[row] >= 0:
            cause = f"its standard {standards.names[row]!r} cannot be read"
        elif found[row] == AMBIGUOUS:
            cause = "several standards have its name; give each a name of its own"
        elif standard is not None or wanted[row]:
            cause = f"there is no standard named {wanted[row] or batches.names[row]!r}"
        else:
            cause = "it has no standard; give one with --standard"
        errors.setdefault(row, f"{batches.place(row)}: {cause}")
    stated = list(zip(standards.text(CONDITION), batches.text(CONDITION), strict=True))
    for pair in sorted(set(stated)):
        if conditions_clash(*pair):
            warnings.append(
                f"{batches.place(stated.index(pair))}: measured under different conditions: "
                f"{stated.count(pair)} sample(s) as {pair[1]}, against a standard as {pair[0]}"
            )
    unreadable = [text for row, text in samples.errors.items() if marked[row] and not marked.all()]
    return Pairs(
        batches,
        standards,
        rows,
        errors,
        warnings,
        [*unreadable, *(() if standard is None else pool.errors.values())],
    )


def single_standard(pairs: Pairs, purpose: str) -> Samples:
    """The one standard that all usable batches share."""
    usable = np.flatnonzero(pairs.standards.readable)
    if not len(usable):
        raise AtlasError(pairs.all_errors()[0])
    if np.ptp(pairs.standards.XYZ[usable], axis=0).any():
        raise AtlasError(
            f"{purpose} is for one standard, and these batches have several; keep one standard's batches"
        )
    return pairs.standards.take(usable[:1])
