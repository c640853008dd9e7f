"""The smoothest reflectance between 0 and 1 that has a given XYZ.

It minimises the sum of squared slopes. One general quadratic program for each colour would take minutes
for an atlas, so all colours go through one interior-point iteration whose matrix is tridiagonal; the tests
hold it against scipy's solver.
"""

import numpy as np
from numpy.typing import ArrayLike

from atlas.arrays import Floats
from atlas.colorimetry.conditions import Conditions
from atlas.colorimetry.weights import weighting_table

# Missing the colour is allowed at this (inverse) price, so a colour out of reach still gets an answer.
_SLACK = 1e-10


def smoothest_reflectance(XYZ: ArrayLike, conditions: Conditions, wavelengths: ArrayLike) -> Floats:
    """Reflectances (n, wavelengths) for colours (n, 3), on an evenly spaced grid.

    A colour outside the solid, or too near its surface for the grid, gets a reflectance that comes
    close: compare its XYZ with the aim to find out.
    """
    weights = weighting_table(np.asarray(wavelengths, dtype=float), conditions.generators) / conditions.white
    aims = np.asarray(XYZ, dtype=float).reshape(-1, 3) / conditions.white
    size = max(20_000 // len(weights), 1)  # Small enough to stay in the processor's cache.
    return np.concatenate([_solve(aims[i : i + size], weights) for i in range(0, len(aims), size)])


def _solve(aims: Floats, weights: Floats) -> Floats:
    from scipy.linalg.lapack import dptsv

    count, bands = len(aims), len(weights)
    stiffness = bands / 36  # The same curve costs the same on every grid.
    degree = stiffness * np.array([1.0, *[2.0] * (bands - 2), 1.0])
    coupling = np.tile(np.append(np.full(bands - 1, -stiffness), 0.0), count)
    result = np.empty((count, bands))
    active = np.arange(count)
    r, price = np.full((count, bands), 0.5), np.zeros((count, 3))
    room = 1 - r
    floor, ceiling = np.full_like(r, 0.3), np.full_like(r, 0.3)
    length = np.ones((count, 1))
    for _ in range(200):
        slope = stiffness * np.diff(r)
        gradient = -price @ weights.T
        gradient[:, 1:] += slope
        gradient[:, :-1] -= slope
        miss = aims[active] - r @ weights - _SLACK * price
        gap = (r * floor + room * ceiling).mean(axis=1, keepdims=True)
        result[active] = r
        going = (gap[:, 0] > 1e-9 / bands) | (np.abs(miss).max(axis=1) > 1e-9)
        if not going.any():
            break
        active, r, room, price, floor, ceiling, gradient, miss, gap, length = (
            a[going] for a in (active, r, room, price, floor, ceiling, gradient, miss, gap, length)
        )
        gap *= 0.1 + 0.5 * (1 - length) ** 2  # After a short step, aim less far ahead.
        low, high = gap / r, gap / room
        sides = np.empty((4, *r.shape))
        sides[0], sides[1:] = low - high - gradient, weights.T[:, None]
        diagonal = degree + floor / r + ceiling / room + 1e-12
        solved = dptsv(diagonal.ravel(), coupling[: r.size - 1], sides.reshape(4, -1).T, overwrite_b=True)[2]
        solved = solved.T.reshape(sides.shape)
        seen = np.moveaxis(solved @ weights, 0, -1)
        d_price = np.linalg.solve(seen[..., 1:] + _SLACK * np.eye(3), (miss - seen[..., 0])[..., None])[
            ..., 0
        ]
        d_r = solved[0] + np.einsum("knb,nk->nb", solved[1:], d_price)
        d_floor, d_ceiling = low - floor - floor / r * d_r, high - ceiling + ceiling / room * d_r
        shrink = np.maximum(
            np.maximum(-d_r / r, d_r / room), -np.minimum(d_floor / floor, d_ceiling / ceiling)
        )
        length = 0.95 / np.maximum(shrink.max(axis=1, keepdims=True), 0.95)
        r, room, price = r + length * d_r, room - length * d_r, price + length * d_price
        floor, ceiling = floor + length * d_floor, ceiling + length * d_ceiling
    return np.clip(result, 0, 1)
