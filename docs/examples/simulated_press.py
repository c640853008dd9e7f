"""A simulation of printing and measuring an atlas's chart: python simulated_press.py ATLAS OUT.csv

The press is the atlas's own CMYK profile, with a smooth drift in each ink's dot gain. The instrument adds
noise of 0.1 to each of L*, a* and b*.
"""

import sys
from pathlib import Path

import numpy as np

import atlas
from atlas.colorimetry.adaptation import ICC_WHITE, adapt, adapted_Lab

DRIFT = [0.25, -0.15, 0.2, 0.1]  # Four times the change in each ink at 50%.


def simulated_print(book, seed):
    """The Lab that would be measured on each chip, under the atlas's white."""
    white = book.conditions.white
    inks = book.profile.to_device(adapted_Lab(book.printed_XYZ, white))
    Lab = book.profile.to_Lab(inks + DRIFT * inks * (1 - inks))
    Lab += np.random.default_rng(seed).normal(0, 0.1, Lab.shape)
    return atlas.XYZ_to_Lab(adapt(atlas.Lab_to_XYZ(Lab, ICC_WHITE), ICC_WHITE, white), white)


if __name__ == "__main__":
    book = atlas.load_atlas(sys.argv[1])
    rows = zip(book.names, simulated_print(book, seed=len(book.corrections)), strict=True)
    lines = [f"{name},{L:.3f},{a:.3f},{b:.3f},{book.conditions.label}\n" for name, (L, a, b) in rows]
    Path(sys.argv[2]).write_text("# Simulated measurements\nname,L,a,b,white\n" + "".join(lines))
