"""The measuring chart: lettered strips of patches, for a hand-held or strip spectrophotometer."""

import numpy as np

from atlas.arrays import Ints
from atlas.errors import AtlasError
from atlas.layout.model import Atlas
from atlas.pdf.document import QUIET
from atlas.pdf.edition import Edition

_SPACER = 1.0
# A strip reader starts and stops on bare paper.
_RUN_UP = 8.0


def _letters(number: int) -> str:
    return (_letters(number // 26 - 1) if number >= 26 else "") + chr(ord("A") + number % 26)


def target_pdf(atlas: Atlas, order: Ints, paper: str, patch: float) -> tuple[bytes, list[str]]:
    """The chart, and the place (such as `B7`) of each patch in `order`."""
    if not 6 <= patch <= 40:
        raise AtlasError(f"a patch is from 6 to 40 mm wide, not {patch:g}")
    edition = Edition(atlas, paper, facing=False)
    document, L = edition.document, atlas.chips.Lab[:, 0]
    left, top = document.left + _RUN_UP, 40.0
    across, down = (
        int((document.right - left - _RUN_UP / 2) / (patch + _SPACER)),
        int((document.bottom - top) / (patch + 2)),
    )
    strips, places = np.split(order, range(across, len(order), across)), []
    for number, chips in enumerate(strips):
        if number % down == 0:
            document.new_sheet(
                f"Measuring chart {number // down + 1} of {-(-len(strips) // down)}",
                "Print at 100%, with the same paper and settings as the atlas. Read each strip from left "
                "to right, from the top down.",
            )
            document.bookmark(f"Strips from {_letters(number)}")
            for index in range(len(chips)):
                document.text(
                    left + index * (patch + _SPACER) + patch / 2,
                    top - 2,
                    str(index + 1),
                    6.5,
                    paint=QUIET,
                    align="centre",
                )
        y = top + number % down * (patch + 2)
        document.text(document.left - 1, y + patch / 2 + 1, _letters(number), 8, bold=True, align="right")
        for index, chip in enumerate(chips.tolist()):
            x = left + index * (patch + _SPACER)
            # Black or bare paper between patches, whichever differs more from both.
            pair = L[chips[max(index - 1, 0) : index + 1]]
            if pair.min() > 100 - pair.max():
                document.rectangle(x - _SPACER, y, _SPACER, patch, 0.0)
            document.rectangle(x, y, patch, patch, edition.paints[chip])
            places.append(f"{_letters(number)}{index + 1}")
        if L[chips[-1]] > 50:
            document.rectangle(x + patch, y, _SPACER, patch, 0.0)
    return document.finish(), places
