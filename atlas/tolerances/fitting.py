"""A tolerance from past batches, with an honest estimate of how often it will be wrong."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from atlas import formulas
from atlas.arrays import Bools, Floats, Ints
from atlas.colorimetry.samples import VERDICT, Samples
from atlas.colorimetry.table import Table
from atlas.errors import AtlasError
from atlas.tolerances.criteria import Limit, Region, Tolerance
from atlas.tolerances.ellipsoids import from_accepted, from_verdicts
from atlas.tolerances.standards import pair_up, single_standard

_YES = "pass passed p yes y 1 1.0 true ok accept accepted approved good in go + ja gut i.o. oui да годен"
_NO = (
    "fail failed f no n 0 0.0 false nok ng reject rejected bad out no-go nogo nein schlecht n.i.o. non "
    "нет брак"
)
_WORDS = dict.fromkeys(_YES.split(), 1) | dict.fromkeys(_NO.split(), 0)
_FEWEST = 5
# An ellipsoid has nine numbers to learn.
_FEWEST_FOR_ELLIPSOID = 20
_FOLDS = 5
# Rejected batches that nearly all lie one way from the accepted show only that side of the region.
_ONE_SIDED = 0.75


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(Table):
    """The learnt `tolerance`, and a row of cross-validated errors for each model tried."""

    tolerance: Tolerance


def fit_tolerance(
    samples: Samples, standard: Samples | None = None, *, formula: str | None = None, coverage: float = 0.95
) -> Fit:
    """Learn from the samples' `verdict` field or, with too few rejections, from the accepted ones alone.

    The rival plain limit is in `formula`, or else in the best of ciede2000, cmc and cie76.
    """
    if not 0.5 <= coverage < 1:
        raise AtlasError(f"the coverage is a share from 0.5 to below 1, such as 0.95, not {coverage:g}")
    pairs = pair_up(samples, standard)
    standard, white = single_standard(pairs, "a fitted tolerance"), samples.conditions.white
    texts = pairs.batches.text(VERDICT)
    judged = any(text.strip("-") for text in texts)
    outcome = np.array([_WORDS.get(text.strip().lower(), -1) if judged else 1 for text in texts])
    for row in np.flatnonzero(outcome < 0).tolist():
        pairs.errors.setdefault(
            row, f"{pairs.batches.place(row)}: the verdict {texts[row]!r} is neither pass nor fail"
        )
    rows = np.setdiff1d(np.arange(len(outcome)), list(pairs.errors))
    XYZ, offsets, accepted = (
        pairs.batches.XYZ[rows],
        pairs.batches.Lab[rows] - standard.Lab,
        outcome[rows] == 1,
    )
    passes, fails = int(accepted.sum()), int((~accepted).sum())
    if passes < _FEWEST:
        reason = (
            f"; {len(pairs.errors)} row(s) could not be used, first {pairs.all_errors()[0]}"
            if pairs.errors
            else ""
        )
        raise AtlasError(
            f"a tolerance needs at least {_FEWEST} accepted batches, and there are {passes}{reason}"
        )

    warnings, both = pairs.warnings, fails >= _FEWEST
    if not both:
        why = (
            f"only {fails} batch(es) were rejected"
            if judged
            else "there is no verdict column, so all count as accepted"
        )
        warnings.append(
            f"{why}: the tolerance covers {coverage:.0%} of accepted batches, and shows what the process "
            "does, not what a customer allows"
        )

    def plain(train: Ints) -> Region:
        rivals = []
        for name in [formula] if formula else ["ciede2000", "cmc", "cie76"] if both else ["ciede2000"]:
            delta = np.nan_to_num(formulas.formula(name, white).difference(standard.XYZ, XYZ[train]), nan=1e9)
            rivals.append((*_best_limit(delta, accepted[train], None if both else coverage), name))
        _, limit, name = min(rivals, key=lambda rival: rival[0])
        return Limit(max(float(f"{limit:.4g}"), 1e-3), name)

    def ellipsoid(train: Ints) -> Region:
        return (
            from_verdicts(offsets[train], accepted[train])
            if both
            else from_accepted(offsets[train][accepted[train]], coverage)
        )

    models: dict[str, Callable[[Ints], Region]] = {"ellipsoid": ellipsoid, "limit": plain}
    if passes < _FEWEST_FOR_ELLIPSOID:
        del models["ellipsoid"]
        warnings.append(
            f"{passes} accepted batches are too few for an ellipsoid ({_FEWEST_FOR_ELLIPSOID} are needed), "
            "so this is a plain limit"
        )
    elif both and _one_sided(offsets, accepted):
        warnings.append(
            "the rejected batches lie mostly on one side; elsewhere the ellipsoid only follows the "
            "accepted ones"
        )
    said = np.array(
        [
            _cross_validated(
                learn,
                accepted,
                both,
                lambda region, test: next(iter(region.usage(standard.XYZ, XYZ[test], white).values())) <= 1,
            )
            for learn in models.values()
        ]
    )
    false_accepts, false_rejects = (said & ~accepted).sum(axis=1), (~said & accepted).sum(axis=1)
    wrong = false_accepts + false_rejects
    if both and wrong[0] > wrong[-1]:
        warnings.append("the plain limit made fewer mistakes than the ellipsoid; consider using it instead")
    if both and wrong[0] >= 0.8 * min(passes, fails):
        warnings.append(
            "colour hardly explains these verdicts: check the standard, and that pass and fail are not "
            "exchanged"
        )
    regions = [learn(np.arange(len(rows))) for learn in models.values()]
    columns = {
        "model": list(models),
        "false_accepts": false_accepts,
        "false_rejects": false_rejects,
        "false_accept_rate": false_accepts / (fails or np.nan),
        "false_reject_rate": false_rejects / passes,
        "accepted": [passes] * len(models),
        "rejected": [fails] * len(models),
        "chosen": [index == 0 for index in range(len(models))],
        "tolerance": list(map(str, regions)),
    }
    return Fit(
        columns, pairs.all_errors(), tuple(warnings), tolerance=Tolerance(regions[:1], standard=standard)
    )


def _best_limit(delta: Floats, accepted: Bools, coverage: float | None) -> tuple[int, float]:
    """The number of wrong verdicts, and the limit that gives the fewest or else covers the accepted."""
    if coverage:
        good = delta[accepted]
        good = good[good <= 4 * np.median(good)]  # Without strays.
        return 0, float(
            np.quantile(good, min(coverage * (len(good) + 1) / len(good), 1), method="higher")
        ) * 1.001
    values, which = np.unique(delta, return_inverse=True)
    wrong = accepted.sum() + np.cumsum(np.bincount(which, np.where(accepted, -1, 1)))
    best = int(wrong.argmin())
    return int(wrong[best]), float(values[best : best + 2].mean())


def _one_sided(offsets: Floats, accepted: Bools) -> bool:
    away = offsets[~accepted] - np.median(offsets[accepted], axis=0)
    return bool(
        np.linalg.norm((away / (np.linalg.norm(away, axis=1, keepdims=True) + 1e-12)).mean(axis=0))
        > _ONE_SIDED
    )


def _cross_validated(
    learn: Callable[[Ints], Region], accepted: Bools, both: bool, inside: Callable[[Region, Ints], Bools]
) -> Bools:
    """Each batch's verdict from a model that never saw it."""
    from sklearn.model_selection import KFold, StratifiedKFold

    said = np.empty(len(accepted), dtype=bool)
    for train, test in (StratifiedKFold if both else KFold)(_FOLDS, shuffle=True, random_state=0).split(
        accepted, accepted
    ):
        said[test] = inside(learn(train), test)
    return said
