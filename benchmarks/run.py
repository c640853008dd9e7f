"""Every speed and memory figure, as ratios measured in one run: python benchmarks/run.py [WORD...]

Words pick the benchmarks whose names contain them. Each benchmark runs in a process of its own. All data
are simulated. It needs a POSIX system, for the peak memory of a process.
"""

import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from pathlib import Path

import numpy as np

import atlas
from atlas.colorimetry.library import colour_science
from atlas.formulas.index import ColourIndex

ATLAS = [sys.executable, "-m", "atlas"]
IMPORT = [sys.executable, "-c", "import colour"]
BYTES_PER_UNIT = 1 if sys.platform == "darwin" else 1024
# A child's peak memory starts from its parent's, so commands are started by a parent that holds nothing.
LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(status))
"""
NM = np.arange(400, 701, 10)
RANDOM = np.random.default_rng(0)


def seconds(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process(command, repeats=3):
    """The best time and the peak memory in MB."""
    runs = [
        subprocess.check_output([sys.executable, "-c", LAUNCHER, *map(str, command)]).split()
        for _ in range(repeats)
    ]
    if any(int(status) not in (0, 1) for _, _, status in runs):
        raise RuntimeError(f"{command} failed")
    return min(float(run[0]) for run in runs), max(int(run[1]) for run in runs) * BYTES_PER_UNIT / 1e6


def faster(work, against, ratio, target):
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * BYTES_PER_UNIT / 1e6
    return work, against, f"{ratio:,.0f} times faster", f"{target}", f"{peak:,.0f}", ratio >= target


def beside_import(work, arguments, target, most_MB=None):
    pairs = [(process(IMPORT, 1)[0], *process([*ATLAS, *arguments], 1)) for _ in range(5)]
    baseline, took, peak = np.min(pairs, axis=0)
    met = took / baseline <= target and peak <= (most_MB or np.inf)
    return (
        work,
        "`import colour`",
        f"{took / baseline:.2f} times as long",
        f"{target}" + (f"; {most_MB} MB" if most_MB else ""),
        f"{peak:,.0f}",
        met,
    )


def tenfold(work, usual, large, most_MB=np.inf):
    (time_1, peak_1), (time_10, peak_10) = process([*ATLAS, *usual]), process([*ATLAS, *large], 1)
    met = time_10 <= 10 * time_1 and peak_10 <= min(10 * peak_1, most_MB)
    target = "10" + (f"; {most_MB:,} MB" if most_MB < np.inf else "")
    return (
        work,
        "a tenth of that",
        f"{time_10 / time_1:.1f} times the time, {peak_10 / peak_1:.1f} the memory",
        target,
        f"{peak_10:,.0f}",
        met,
    )


def surfaces(count):
    """Smooth reflectances that range over ordinary surface colours."""
    waves = np.cos(np.outer(np.arange(5), np.linspace(0, np.pi, len(NM))))
    return 1 / (1 + np.exp(1 - RANDOM.normal(0, [1.1, 1.1, 1.1, 0.5, 0.3], (count, 5)) @ waves))


def save(name, headings, values):
    np.savetxt(
        name,
        np.column_stack([np.arange(len(values)), values]),
        ["lot%d", *["%.4f"] * len(headings)],
        ",",
        header=",".join(map(str, ["name", *headings])),
        comments="",
    )
    return name


def solid_inside():
    conditions, points = atlas.conditions("E"), RANDOM.uniform(0, 100, (100_000, 3))
    ours = seconds(lambda: atlas.Solid(conditions).contains(points))
    with colour_science() as colour:
        cmfs = (
            colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"]
            .copy()
            .align(colour.SpectralShape(360, 780, 5))
        )
        colour.is_within_visible_spectrum(points[:10] / 100, cmfs)  # Its set-up is not counted.
        theirs = (
            seconds(lambda: colour.is_within_visible_spectrum(points[:3000] / 100, cmfs), 1)
            / 3000
            * len(points)
        )
    yield faster(
        "inside the solid, 100,000 points, with set-up",
        "`is_within_visible_spectrum` at 5 nm",
        theirs / ours,
        50,
    )


def solid_rays():
    from scipy.optimize import linprog

    conditions = atlas.conditions()
    origins, directions = (
        RANDOM.uniform(0.03, 0.9, (10_000, 1)) * conditions.white,
        RANDOM.normal(size=(10_000, 3)),
    )
    ours = seconds(lambda: atlas.Solid(conditions).reach(origins, directions))

    def programs():
        for origin, direction in zip(origins[:100], directions, strict=False):
            linprog(
                [0] * 471 + [-1],
                A_eq=np.column_stack([conditions.generators.T, -direction]),
                b_eq=origin,
                bounds=[(0, 1)] * 471 + [(0, None)],
            )

    yield faster(
        "optimal colours, 10,000 rays", "a scipy linear program each", 100 * seconds(programs) / ours, 100
    )


def brute_force(book, Lab):
    parts = np.split(Lab[:1000, None], 100)
    with colour_science() as colour:
        return (
            len(Lab)
            / 1000
            * seconds(lambda: [colour.delta_E(book.chips.Lab, part).argmin(axis=1) for part in parts])
        )


def match():
    conditions = atlas.conditions()
    samples = atlas.Samples([""] * 100_000, conditions.spectra_to_XYZ(NM, surfaces(100_000)), conditions)
    targets = {"ciede2000": 30, "nyberg": 100, "schrodinger": 100, "euclidean": 100}
    books = {name: atlas.build_atlas(atlas.Recipe(formula=name, chips=2700)) for name in targets}
    theirs = brute_force(books["ciede2000"], samples.Lab)
    for (name, target), book in zip(targets.items(), books.values(), strict=True):
        ours = seconds(lambda book=book: ColourIndex(book.formula, book.XYZ).nearest(samples.XYZ))
        yield faster(
            f"nearest of {len(book):,} chips, {name}",
            "brute-force ciede2000 in colour-science",
            theirs / ours,
            target,
        )


def match_anywhere():
    """Many of these lie outside the solid, where the proven radius is widest."""
    book, Lab = (
        atlas.build_atlas(atlas.Recipe(chips=2700)),
        RANDOM.uniform([10, -60, -60], [95, 60, 60], (100_000, 3)),
    )
    XYZ = atlas.Lab_to_XYZ(Lab, book.conditions.white)
    ratio = brute_force(book, Lab) / seconds(lambda: ColourIndex(book.formula, book.XYZ).nearest(XYZ))
    yield faster("the same in ciede2000, for any a\\*, b\\* within 60", "the same", ratio, 30)


def spectra():
    values = surfaces(100_000)
    ours = seconds(lambda: atlas.conditions().spectra_to_XYZ(NM, values))
    with colour_science() as colour:
        some, cmfs = (
            colour.MultiSpectralDistributions(values[:200].T, NM),
            colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"],
        )
        theirs = 500 * seconds(
            lambda: colour.msds_to_XYZ(some, cmfs, colour.SDS_ILLUMINANTS["D65"], method="ASTM E308")
        )
    yield faster("100,000 spectra to XYZ", "`msds_to_XYZ`, ASTM E308", theirs / ours, 100)


def sensor():
    def filters(nm):
        return np.exp(-(((nm[:, None] - np.linspace(430, 660, 5)) / 40) ** 2))

    nm = np.linspace(400, 700, 52)
    curves, reading = filters(nm), filters(nm).sum(axis=0)
    ours = seconds(lambda: atlas.metamer_region(atlas.Sensor("", nm, curves), reading))
    lines = np.fromiter(combinations(range(52), 5), (np.int8, 5))

    def enumerate_all():
        return sum(
            (np.linalg.solve(curves[part].transpose(0, 2, 1), reading[:, None]) >= 0).all(axis=1).sum()
            for part in np.array_split(lines, 100)
        )

    yield faster(
        "metamer region, 5 channels, 52 wavelengths",
        "the vectorised enumeration",
        seconds(enumerate_all, 1) / ours,
        20,
    )
    fine = np.arange(380.0, 781)
    np.savetxt("sensor.txt", np.column_stack([fine, filters(fine)]), "%.8f")
    yield beside_import("`sensor`, 5 channels at 1 nm", ["sensor", "sensor.txt", "--reading", "1,1,1,1,1"], 3)


def commands():
    yield beside_import("`atlas --help`", ["--help"], 0.35)
    check = ["check", save("one.csv", NM, surfaces(1)), "--standard", "lab:50,0,0", "--limit", 1]
    yield beside_import("one `check`", check, 1.5)
    yield beside_import("default `build` with its PDF", ["build"], 4, 500)
    yield beside_import("`export`, 1,010 spectra", ["export", "output/default", "--to", "cgats"], 5)
    yield beside_import("`compare`, three atlases", ["compare", "output/default", "munsell", "ostwald"], 10)


def scaling():
    yield tenfold(
        "`build` with its PDF, 10,000 chips", ["build"], ["build", "--chips", 10_000, "--out", "large"]
    )
    process([*ATLAS, "build", "--chips", 2700, "--no-pdf"], 1)
    conditions = atlas.conditions()
    Lab = atlas.XYZ_to_Lab(conditions.spectra_to_XYZ(NM, surfaces(1_000_000)), conditions.white)
    matches = (
        ["match", "output/default", save(f"{n}.csv", "Lab", Lab[:n]), "--format", "csv"]
        for n in (100_000, 1_000_000)
    )
    yield tenfold("`match`, 1,000,000 Lab rows", *matches, most_MB=1000)
    checks = (
        [
            "check",
            save(f"s{n}.csv", NM, surfaces(n)),
            "--standard",
            "lab:50,0,0",
            "--limit",
            1,
            "--format",
            "csv",
        ]
        for n in (10_000, 100_000)
    )
    yield tenfold("`check`, 100,000 spectral batches", *checks, most_MB=500)


def in_scratch_folder(benchmark):
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        rows = list(benchmark())
        os.chdir(Path(folder).parent)
    return rows


if __name__ == "__main__":
    print("| work | against | result | target | peak MB | met |\n" + "| --- " * 6 + "|")
    for benchmark in (solid_inside, solid_rays, match, match_anywhere, spectra, sensor, commands, scaling):
        if not sys.argv[1:] or any(word in benchmark.__name__ for word in sys.argv[1:]):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                for *cells, met in pool.submit(in_scratch_folder, benchmark).result():
                    print("| " + " | ".join([*cells, "yes" if met else "NO"]) + " |", flush=True)
