"""What a hue page shows besides its chips: where the solid ends, and what stands in for an empty cell."""

from dataclasses import dataclass

import numpy as np

from atlas.arrays import Floats
from atlas.formulas.index import ColourIndex
from atlas.layout.chart import MAX_COLUMNS, column_chromas, edge_chroma
from atlas.layout.model import Atlas
from atlas.solid.gamuts import GAMUTS, named_gamut, printer_gamut
from atlas.solid.zonohedron import Solid


@dataclass(frozen=True, eq=False)
class Sections:
    limit: Floats
    """(page, row): the optimal colour's place along the row, in columns."""
    stand_ins: dict[tuple[int, int, int], int]
    """For each page, row and column that the even layout left empty, the number of the nearest chip."""


def sections(atlas: Atlas, solid: Solid) -> Sections:
    formula, hues, lightness = atlas.formula, atlas.page_hues, atlas.row_lightness
    edge = edge_chroma(formula, named_gamut("solid", solid), lightness, hues[:, None])
    walked = [np.zeros_like(hues)]
    for chroma in column_chromas(formula, hues, atlas.step):
        walked.append(chroma)
        if not (chroma < edge.max(axis=1)).any() or len(walked) > 5 * MAX_COLUMNS:
            break
    chromas = np.nan_to_num(np.stack(walked, axis=1), nan=1e9)
    limit = np.array([np.interp(e, c, np.arange(len(c))) for e, c in zip(edge, chromas, strict=True)])
    coloured = atlas.page > 0
    np.maximum.at(limit, (atlas.page[coloured] - 1, atlas.row[coloured] - 1), atlas.column[coloured])
    if atlas.recipe.layout != "even":
        return Sections(limit, {})

    page, row, column = np.nonzero(np.arange(1, chromas.shape[1]) <= limit[..., None])
    XYZ = formula.to_XYZ(formula.from_chart(lightness[row], hues[page], chromas[page, column + 1]))
    name = atlas.recipe.gamut.lower()
    if atlas.profile and name not in GAMUTS:
        gamut = printer_gamut(atlas.profile, solid, atlas.recipe.gamut_tolerance)
    else:
        gamut = named_gamut(name, solid)
    inside = gamut.contains(XYZ)
    cells = np.stack([page, row, column], axis=1)[inside] + 1
    nearest = ColourIndex(formula, atlas.XYZ).nearest(XYZ[inside])[0][:, 0]
    own = np.stack([atlas.page, atlas.row, atlas.column], axis=1)[nearest]
    empty = (own != cells).any(axis=1)
    return Sections(
        limit,
        {
            (p, r, c): chip
            for (p, r, c), chip in zip(cells[empty].tolist(), nearest[empty].tolist(), strict=True)
        },
    )
