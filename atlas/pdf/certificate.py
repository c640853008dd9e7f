"""The certificate of a printed copy."""

import numpy as np

from atlas.arrays import Ints
from atlas.pdf.check_charts import Marks
from atlas.pdf.document import GROUND, QUIET, Document
from atlas.pdf.edition import atlas_title
from atlas.pdf.front_pages import atlas_facts
from atlas.pdf.listing import facts, listing, remarks, room, section, signatures
from atlas.pdf.plot import histogram
from atlas.printing.inks import Inks
from atlas.printing.verifying import Verification


def certificate_pdf(result: Verification) -> bytes:
    atlas, summary = result.atlas, result.summary
    document = Document(f"Certificate · {atlas_title(atlas)}", Inks(atlas.conditions.white))
    marks = Marks(document)
    y = document.new_sheet("Certificate of a printed copy")
    document.bookmark("Certificate")
    document.rectangle(document.left, y - 3, document.right - document.left, 14, GROUND)
    document.text(
        document.left + 4,
        y + 6,
        "PASS" if summary["passed"] else "FAIL",
        16,
        bold=True,
        paint=marks.paints["pass" if summary["passed"] else "fail"],
    )
    within = summary["measured"] - summary["failed"]
    document.text(
        document.left + 36,
        y + 5.3,
        f"{within:,} of {len(atlas):,} chips are within {summary['limit']:.3g} ({summary['formula']})",
        10,
    )
    measured = [
        ("Atlas", atlas.recipe.name),
        *(item for item in atlas_facts(atlas) if item[0] not in ("White", "Covering distance")),
        ("Measurements", result.description),
        (
            "Error",
            f"mean {summary['mean']:.2f}, 95th percentile {summary['p95']:.2f}, worst "
            f"{summary['worst']:.2f} ({summary['worst_chip']})",
        ),
        (
            "Faults",
            f"{summary['failed']:,} over the limit; {summary['missing']:,} missing; "
            f"{summary['nearer_to_neighbour']:,} nearer to another chip's value than to their own",
        ),
    ]
    y = signatures(
        document, facts(document, y + 19, measured) - 2, ("Copy number", "Instrument", "Measured by", "Date")
    )
    y = remarks(document, y, "Warnings", [*result.errors, *result.warnings], most=5)
    delta = result["delta"]
    y = room(document, y + 9, 48)
    top = 1.15 * max(summary["worst"], summary["limit"])
    plot = histogram(
        document,
        (document.left + 10, y, document.right - document.left - 10, 34),
        delta[np.isfinite(delta)],
        top,
        (f"error, {summary['formula']}", "% of chips"),
        "Errors, and the limit",
    )
    plot.curve(summary["limit"], plot.up, marks.paints["fail"], 0.3)

    def table(y: float, rows: Ints) -> None:
        sides = [document.swatches(XYZ[rows]) for XYZ in (result.aims, result.measured)]
        listing(
            document,
            y - 3,
            {
                key.replace("_", " "): np.asarray(column, dtype=object)[rows]
                for key, column in result.columns.items()
            },
            swatches=sides,
        )

    table(
        section(document, y + 42, "The worst chips", 45),
        np.argsort(-np.nan_to_num(delta, nan=-1), kind="stable")[:10],
    )
    y = document.new_sheet("Every chip")
    document.bookmark("Every chip")
    document.text(
        document.left,
        y - 3,
        "Aim and measurement are side by side at the left; L, a, b are as measured.",
        8,
        paint=QUIET,
    )
    table(y + 4, np.arange(len(atlas)))
    return document.finish()
