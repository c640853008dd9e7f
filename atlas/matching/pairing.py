"""Which standard each sample is judged against."""

from collections import Counter, defaultdict

import numpy as np

from atlas.arrays import Bools, Ints
from atlas.colorimetry.samples import CONDITION, ROLE, STANDARD, Samples

NONE = -1
AMBIGUOUS = -2


def own_standards(samples: Samples) -> Bools:
    """The rows that a file marks as its standards."""
    return np.array([role.lower() == STANDARD for role in samples.text(ROLE)], dtype=bool)


def linked_standards(samples: Samples) -> Ints:
    """For each row, the row of the standard that its file links it to; or NONE, or AMBIGUOUS.

    Where a name is used for several standards, a batch follows the last one before it in the same file.
    """
    links, marked = samples.text(STANDARD), own_standards(samples)
    wanted = set(links)
    rows: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(samples.names):
        if name in wanted and (marked[row] or (not marked.any() and links[row] in ("", name))):
            rows[name].append(row)
    sources, conditions = samples.sources or [""] * len(samples), samples.text(CONDITION)
    found = np.full(len(samples), NONE)
    for row, link in enumerate(links):
        offered = rows.get(link, []) if link else []
        if len(offered) > 1:
            offered = [r for r in offered if sources[r] == sources[row]] or offered
            before = [r for r in offered if r < row and marked[r]]
            alike = [r for r in offered if conditions[r] == conditions[row]]
            offered = before[-1:] or alike or offered
        if offered:
            found[row] = offered[0] if len(offered) == 1 else AMBIGUOUS
    return found


def pair_by_name(samples: Samples, standards: Samples) -> Ints:
    """For each sample, its row in `standards`; or NONE, or AMBIGUOUS.

    One standard serves all samples, also when it is there once for each measuring condition. Otherwise a
    sample goes by its link or its name, and then by its condition; a name that both files repeat equally
    often is paired in order.
    """
    rows: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(standards.names):
        rows[name].append(row)
    theirs, ours = standards.text(CONDITION), samples.text(CONDITION)
    if len(rows) == 1:
        wanted = [standards.names[0]] * len(samples)
    else:
        wanted = [link or name for name, link in zip(samples.names, samples.text(STANDARD), strict=True)]
    keys = list(zip(wanted, ours, strict=True))
    totals = Counter(keys)
    seen: Counter[tuple[str, str]] = Counter()
    offers = {
        (name, condition): [r for r in rows.get(name, []) if theirs[r] == condition] or rows.get(name, [])
        for name, condition in totals
    }
    found = np.full(len(samples), NONE)
    for row, key in enumerate(keys):
        if len(offered := offers[key]) == 1:
            found[row] = offered[0]
        elif offered:
            found[row] = offered[seen[key]] if len(offered) == totals[key] else AMBIGUOUS
            seen[key] += 1
    return found


def conditions_clash(first: str, second: str) -> bool:
    """Whether two stated measuring conditions differ in something that both state."""
    kinds = {word[:1]: word for word in first.split()}
    return any(kinds.get(word[:1], word) != word for word in second.split())
