"""From a recipe to an atlas."""

from collections.abc import Callable

import numpy as np

from atlas.arrays import Floats, Progress, silent
from atlas.colorimetry.icc import Profile, parse_profile
from atlas.errors import AtlasError
from atlas.formulas import layout_formula
from atlas.formulas.interface import LayoutFormula
from atlas.layout.chart import edge_chroma, page_hues, path_length
from atlas.layout.covering import covering_distance
from atlas.layout.even import thin
from atlas.layout.full import Lattice, full_lattice
from atlas.layout.model import Atlas
from atlas.layout.recipe import MAX_CHIPS, Recipe
from atlas.readers import conditions, exists
from atlas.readers.source import read_bytes
from atlas.solid.gamuts import GAMUTS, Gamut, named_gamut, printer_gamut
from atlas.solid.zonohedron import Solid

_TRIALS = 24


def load_gamut(
    name: str, solid: Solid, tolerance: float = Recipe.gamut_tolerance
) -> tuple[Gamut, Profile | None]:
    """The gamut with this name, or that of the ICC profile at this path."""
    if name.lower() in GAMUTS or not exists(name):
        return named_gamut(name.lower() if name.lower() in GAMUTS else name, solid), None
    profile = parse_profile(read_bytes(name), name)
    return printer_gamut(profile, solid, tolerance), profile


def require_separable(recipe: Recipe, profile: Profile | None) -> None:
    if recipe.colour_space == "cmyk" and (profile is None or profile.space != "cmyk"):
        raise AtlasError(
            "--colour-space cmyk needs a CMYK printer's ICC profile, given as --gamut or --profile"
            + ("; for this RGB printer, write lab and let its driver separate" if profile else "")
        )


def build_atlas(recipe: Recipe, *, progress: Progress = silent) -> Atlas:
    """Lay out an atlas. It reads the lamp or profile that the recipe names, and writes nothing."""
    lit = conditions(recipe.illuminant, recipe.observer)
    formula, solid = layout_formula(recipe.formula, lit.white), Solid(lit)
    gamut, profile = load_gamut(recipe.gamut, solid, recipe.gamut_tolerance)
    if recipe.profile:
        named = parse_profile(read_bytes(recipe.profile), recipe.profile)
        if profile and profile.data != named.data:
            raise AtlasError("the gamut is already another printer's profile; leave out --profile")
        profile = named
    require_separable(recipe, profile)
    hues = page_hues(formula, named_gamut("solid", solid), recipe.hues)
    estimate = _estimator(formula, gamut, recipe)

    def lay_out(step: float) -> Lattice:
        # The even layout starts from the full one, which may be a few times larger than what it keeps.
        if (expected := estimate(step, recipe.layout)) > 1.3 * MAX_CHIPS or estimate(
            step, "full"
        ) > 20 * MAX_CHIPS:
            raise _too_many(step, f"about {float(f'{max(expected, 1.3 * MAX_CHIPS):.2g}'):,.0f}")
        lattice = full_lattice(formula, gamut, hues, recipe.y_range, step, recipe.lightness_step or step)
        return thin(lattice, formula, step) if recipe.layout == "even" else lattice

    progress("Laying out", 0, _TRIALS)
    if recipe.step:
        step, lattice = recipe.step, lay_out(recipe.step)
    else:
        step, lattice = _step_for(
            recipe.chips or 1000, lambda s: estimate(s, recipe.layout), lay_out, progress
        )
    if lattice.count > MAX_CHIPS:
        raise _too_many(step, f"{lattice.count:,}")
    if not len(lattice.lightness):
        raise AtlasError(
            f"no row's grey lies inside the gamut {gamut.name}; change --y-range or lower the step"
        )
    if not lattice.kept.any():
        raise AtlasError(
            f"a step of {step:g} in {formula.name} is wider than the gamut, so there would be only greys; "
            "lower it"
        )

    rows = np.arange(len(lattice.lightness))
    page, row, column = np.nonzero(lattice.kept)
    greys = formula.to_XYZ(formula.from_chart(lattice.lightness, 0.0, 0.0))[:, 1:2] * lit.white / 100
    colours = formula.to_XYZ(
        formula.from_chart(lattice.lightness[row], hues[page], lattice.chroma[page, column])
    )
    XYZ = np.vstack([greys, colours])
    covering = covering_distance(formula, XYZ, gamut, recipe.y_range) if recipe.layout == "even" else None
    progress("Laying out", _TRIALS, _TRIALS)
    return Atlas(
        recipe=recipe,
        conditions=lit,
        step=step,
        lightness_step=recipe.lightness_step or step,
        page=np.append(0 * rows, page + 1),
        row=np.append(rows, row) + 1,
        column=np.append(0 * rows, column + 1),
        XYZ=XYZ,
        page_hues=hues,
        row_lightness=lattice.lightness,
        covering_distance=covering,
        profile=profile,
        warnings=(*lit.illuminant.warnings, *_shortfalls(lattice, recipe, gamut)),
    )


def _too_many(step: float, count: str) -> AtlasError:
    return AtlasError(
        f"a step of {step:g} gives {count} chips, and the limit is {MAX_CHIPS:,}; raise the step or use "
        "fewer hues"
    )


def _shortfalls(lattice: Lattice, recipe: Recipe, gamut: Gamut) -> list[str]:
    notes = []
    if lattice.rows_lost:
        notes.append(
            f"{lattice.rows_lost} row(s) were left out: their grey is too light or too dark for {gamut.name}"
        )
    if empty := int((~lattice.kept.any(axis=(1, 2))).sum()):
        notes.append(
            f"{empty} hue page(s) hold only greys; a smaller --step, with its own --lightness-step, "
            "fills them"
        )
    if recipe.chips and abs(lattice.count / recipe.chips - 1) > 0.15:
        notes.append(f"{lattice.count:,} chips is the nearest to {recipe.chips:,} that whole rows allow")
    return notes


def _estimator(formula: LayoutFormula, gamut: Gamut, recipe: Recipe) -> Callable[[float, str], float]:
    """The rough number of chips at any step, from a coarse survey, so that a refusal costs no layout."""
    low, high = formula.grey_lightness(np.array(recipe.y_range))
    lightness = np.linspace(low, high, 9)
    height = float(path_length(formula, formula.from_chart(lightness, 0.0, 0.0)))
    hues = np.linspace(0, 2 * np.pi, 12, endpoint=False)[:, None]
    chroma = edge_chroma(formula, gamut, lightness, hues)[..., None] * np.linspace(0, 1, 9)
    lengths = path_length(formula, formula.from_chart(lightness[:, None], hues[..., None], chroma))

    def estimate(step: float, layout: str) -> float:
        columns = lengths / max(step, 1e-30)
        per_row = (
            recipe.hues * columns if layout == "full" else np.minimum(recipe.hues, np.pi * columns) * columns
        )
        return (height / max(recipe.lightness_step or step, 1e-30) + 1) * (float(per_row.mean()) + 1)

    return estimate


def _step_for(
    chips: int, estimate: Callable[[float], float], lay_out: Callable[[float], Lattice], progress: Progress
) -> tuple[float, Lattice]:
    """The step, to four figures, whose count is nearest to `chips`.

    Counts move in jumps as rows come and go.
    """
    steps: Floats = np.geomspace(1e-5, 1e3, 400)
    step = next((float(s) for s in steps if estimate(s) <= chips), float(steps[-1]))
    tried: dict[float, Lattice] = {}
    small, large = 0.0, np.inf
    for trial in range(_TRIALS):
        step = float(f"{step:.4g}")
        if step in tried:
            break
        count = (tried.setdefault(step, lay_out(step))).count
        progress("Laying out", trial + 1, _TRIALS)
        if abs(count - chips) <= 0.002 * chips and count <= MAX_CHIPS:
            break
        small, large = (step, large) if count > chips else (small, step)
        step *= float(np.clip((count / chips) ** 0.5, 0.5, 2)) * (1.003 if count > chips else 0.997)
        if small and large < np.inf and (trial > 3 or not small < step < large):
            step = (small + large) / 2
    usable = [item for item in tried.items() if item[1].count <= MAX_CHIPS and item[1].kept.any()]
    return min(usable or tried.items(), key=lambda item: abs(item[1].count - chips))
