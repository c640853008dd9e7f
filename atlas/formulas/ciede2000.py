"""CIEDE2000, with parametric factors as `ciede2000:kL:kC:kH`.

Equation numbers are those of Sharma, Wu and Dalal (2005). colour-science offers neither k_C nor k_H.
"""

import numpy as np

from atlas.arrays import Floats
from atlas.formulas.cie76 import Cie76

# The tree stretches L*, so that one ball fits the formula's ellipsoids better. Any value is exact.
_STRETCH = 3.0
# The maximum of T in (15) is 1.573.
_T_MAX = 1.58
_CHROMA_SCALE = 25.0**7


def _saturation(C: Floats) -> Floats:
    """√(C⁷ / (C⁷ + 25⁷)), as in (4) and (17)."""
    cube = C * C * C
    power = cube * cube * C
    return np.sqrt(power / (power + _CHROMA_SCALE))


def _most_stretch(C: Floats) -> Floats:
    """The most that 1 + G can be for a colour of this chroma, since a pair's mean is at least half of it."""
    return 1.5 - _saturation(C / 2) / 2


def _S_L(from_middle: Floats) -> Floats:
    return 1 + 0.015 * from_middle**2 / np.sqrt(20 + from_middle**2)  # (18)


def _rotation(from_blue: Floats, C: Floats) -> Floats:
    """-R_T / 2, from (16), (17) and (21), for a mean hue this many degrees from 275."""
    return np.sin(np.pi / 3 * np.exp(-((from_blue / 25) ** 2))) * _saturation(C)


class Ciede2000(Cie76):
    defaults = (1.0, 1.0, 1.0)

    def between(self, standard: Floats, sample: Floats) -> Floats:
        k_L, k_C, k_H = self.parameters
        L1, a1, b1 = np.moveaxis(standard, -1, 0)
        L2, a2, b2 = np.moveaxis(sample, -1, 0)
        stretch = 1.5 - _saturation((np.sqrt(a1**2 + b1**2) + np.sqrt(a2**2 + b2**2)) / 2) / 2  # (2)-(4)
        a1, a2 = a1 * stretch, a2 * stretch
        C1, C2 = np.sqrt(a1**2 + b1**2), np.sqrt(a2**2 + b2**2)
        h1, h2 = np.arctan2(b1, a1), np.arctan2(b2, a2)
        h1, h2 = h1 + 2 * np.pi * (h1 < 0), h2 + 2 * np.pi * (h2 < 0)  # (7)
        # Exactly opposite hues count as not wrapping, whichever way their last bits round.
        wraps = np.abs(h2 - h1) > np.pi + 1e-13
        dH = 2 * np.sqrt(C1 * C2) * np.sin((h2 - h1) / 2) * (1 - 2 * wraps)  # (10), (11)
        hue = (h1 + h2) / 2 + np.pi * wraps  # (14); beside a grey dH is 0 and the hue is not used.
        hue = hue - 2 * np.pi * (hue >= 2 * np.pi)
        C = (C1 + C2) / 2
        x = (C2 - C1) / (k_C * (1 + 0.045 * C))  # (19)
        y = dH / (k_H * (1 + 0.015 * C * _T(hue)))  # (20)
        z = (L2 - L1) / (k_L * _S_L((L1 + L2) / 2 - 50))
        return np.sqrt(x * x + y * y + z * z - 2 * _rotation(np.degrees(hue) - 275, C) * x * y)  # (22)

    def tree_points(self, coordinates: Floats) -> Floats:
        return coordinates * np.array([_STRETCH / self.parameters[0], 1, 1])

    def search_radius(self, samples: Floats, delta: Floats, standards: Floats) -> Floats:
        """The proof is in docs/matching.md. Each pass uses the bounds of the last, so each is valid."""
        k_L, k_C, k_H = self.parameters
        L, a, b = samples.T
        C = np.sqrt(a**2 + b**2)
        stretch, theirs = _most_stretch(C), np.sqrt(standards[:, 1] ** 2 + standards[:, 2] ** 2)
        own, shift = C * stretch, np.arcsin((stretch - 1) / (stretch + 1))
        from_blue = np.abs((np.degrees(np.arctan2(b, a)) - 275 + 180) % 360 - 180) - np.degrees(shift)
        mean_C = (own + (theirs * _most_stretch(theirs)).max()) / 2
        from_middle = (np.abs(L - 50) + np.abs(standards[:, 0] - 50).max()) / 2
        r = _rotation(np.maximum(from_blue - 90, 0), mean_C)
        for _ in range(3):
            spread = delta / np.sqrt(1 - r * r)  # The most that |x| or |y| can be.
            s = k_C * spread / 2
            mean_C = np.minimum(mean_C, (own + s) / np.maximum(1 - 0.045 * s, 1e-9))
            least = np.maximum(C / 2, (C - s) / (1 + 0.045 * s)) + 1e-9
            unequal = np.minimum(s * (1 / least + 0.045), 1)
            sine = k_H * spread * (1 / least + 0.015 * _T_MAX) / 2
            sine = np.where(unequal < 1, sine / np.sqrt(np.maximum(1 - unequal**2, 1e-30)), 1.0)
            r = _rotation(np.maximum(from_blue - np.degrees(np.arcsin(np.minimum(sine, 1))), 0), mean_C)
            from_middle = np.minimum(from_middle, np.abs(L - 50) + delta * k_L * _S_L(from_middle) / 2)
        S_C, S_H = k_C * (1 + 0.045 * mean_C), k_H * (1 + 0.015 * _T_MAX * mean_C)
        largest = (S_C**2 + S_H**2) / 2 + np.sqrt(((S_C**2 - S_H**2) / 2) ** 2 + (r * S_C * S_H) ** 2)
        return delta * np.maximum(np.sqrt(largest / (1 - r * r)), _STRETCH * _S_L(from_middle))


def _T(hue: Floats) -> Floats:
    """(15), with its multiple angles built from one sine and one cosine."""
    c1, s1 = np.cos(hue), np.sin(hue)
    c2, s2 = 2 * c1 * c1 - 1, 2 * s1 * c1
    c3, s3 = c2 * c1 - s2 * s1, s2 * c1 + c2 * s1
    c4, s4 = 2 * c2 * c2 - 1, 2 * s2 * c2
    (p1, p3, p4), (q1, q3, q4) = np.cos(np.radians([30, 6, 63])), np.sin(np.radians([30, 6, 63]))
    return (
        1 - 0.17 * (c1 * p1 + s1 * q1) + 0.24 * c2 + 0.32 * (c3 * p3 - s3 * q3) - 0.20 * (c4 * p4 + s4 * q4)
    )
