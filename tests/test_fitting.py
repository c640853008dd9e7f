"""Tolerances learnt from simulated histories."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import atlas

STANDARD = np.array([55.0, 20, -15])


def history(seed, count=300):
    """Simulated batches round a tilted, off-centre region, and which of them truly lie in it."""
    random = np.random.default_rng(seed)
    tilt, centre = Rotation.random(random_state=seed).as_matrix(), random.uniform(-0.4, 0.4, 3)
    offsets = random.normal(0, 0.8, (count + 5000, 3))
    inside = np.linalg.norm((offsets - centre) @ tilt / [2.0, 1.1, 0.7], axis=1) <= 1
    return offsets[:count], inside[:count] ^ (random.random(count) < 0.03), offsets[count:], inside[count:]


def fit(lab, offsets, verdicts=None, **options):
    fields = {} if verdicts is None else {"verdict": ["Yes" if verdict else "no" for verdict in verdicts]}
    return atlas.fit_tolerance(lab(STANDARD + offsets, **fields), lab([STANDARD]), **options)


def passes(lab, result, offsets):
    return atlas.check(lab(STANDARD + offsets), result.tolerance)["verdict"] == "pass"


@pytest.mark.parametrize("seed", range(6))
def test_the_true_region_is_recovered(lab, seed):
    offsets, verdicts, fresh, truth = history(seed)
    result = fit(lab, offsets, verdicts)
    assert (passes(lab, result, fresh) == truth).mean() >= 0.92
    wrong = result["false_accepts"] + result["false_rejects"]
    assert 0.01 * 300 <= wrong[0] < wrong[1]


@pytest.mark.parametrize("coverage", [0.8, 0.95])
def test_accepted_batches_alone_with_strays(lab, coverage):
    random = np.random.default_rng(0)
    cloud = random.normal(size=(5400, 3)) @ [[0.6, 0.3, 0], [0, 0.2, 0.1], [0, 0, 0.3]] + 0.3
    result = fit(lab, np.vstack([cloud[:400], random.normal(6, 3, (30, 3))]), coverage=coverage)
    assert passes(lab, result, cloud[400:]).mean() == pytest.approx(coverage, abs=0.04)


def test_one_sided_rejections_still_give_a_closed_region(lab):
    offsets = np.random.default_rng(0).normal(0, 0.5, (200, 3)) * [2, 1, 1]
    result = fit(lab, offsets, offsets[:, 0] < 0.8)
    assert "one side" in result.warnings[0]
    assert not passes(lab, result, np.vstack([np.eye(3), -np.eye(3)]) * 6).any()


def test_little_data(lab):
    offsets = np.random.default_rng(0).normal(0, 0.5, (40, 3))
    assert isinstance(fit(lab, offsets[:10]).tolerance.criteria[0], atlas.Limit)
    assert "only 2 batch(es) were rejected" in fit(lab, offsets, np.arange(40) > 1).warnings[0]
    assert max(fit(lab, offsets * 0).tolerance.criteria[0].semi_axes) < 0.05
    for few in ({"offsets": offsets[:4]}, {"offsets": offsets, "verdicts": [False] * 40}):
        with pytest.raises(atlas.AtlasError, match="at least 5 accepted"):
            fit(lab, **few)


def test_from_history_to_check(cli, write):
    offsets, verdicts, *_ = history(0, 150)
    rows = "".join(
        f"{L},{a},{b},{int(v)}\n" for (L, a, b), v in zip(STANDARD + offsets, verdicts, strict=True)
    )
    outcome = cli(
        "fit",
        write(f"L,a,b,Verdict\n{rows}55,20,-15,maybe\n"),
        "--standard",
        "lab:55,20,-15",
        "--illuminant",
        "A",
        "--out",
        "t.toml",
    )
    assert (outcome.status, "line 152" in outcome.err) == (2, True)
    assert [
        cli("check", typed, "--tolerance", "t.toml").status for typed in ("lab:55,20,-15", "lab:59,20,-15")
    ] == [0, 1]
    assert (
        "is for A/2, not D65/2"
        in cli("check", "lab:55,20,-15", "--tolerance", "t.toml", "--illuminant", "D65").err
    )
