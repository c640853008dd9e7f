"""The report of a check: a summary to sign, a sheet for each standard, and every verdict."""

from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from atlas.arrays import Ints
from atlas.colorimetry.samples import CONDITION
from atlas.colorimetry.table import Column
from atlas.pdf.check_charts import Marks, difference_plots, run_chart, spectra_plot, tolerance_surface
from atlas.pdf.document import GROUND, QUIET, Document
from atlas.pdf.listing import facts, listing, remarks, section, signatures
from atlas.pdf.spectra_plot import spread_out
from atlas.printing.inks import Inks
from atlas.tolerances.checking import Inspection
from atlas.tolerances.criteria import Limit
from atlas.tolerances.drift import FEWEST, control, run_lengths

_VERDICTS = ("pass", "warn", "fail", "error")
_PARTS = ("dL", "dC", "dH")
_MOST_STANDARDS = 150
_MOST_LISTED = 5000


def _groups(inspection: Inspection) -> dict[tuple[str, bytes], Ints]:
    """The judged rows of each standard; or one group of all, if nearly every batch has a standard
    of its own."""
    groups: dict[tuple[str, bytes], list[int]] = defaultdict(list)
    judged = np.flatnonzero(inspection["verdict"] != "error")
    for row in judged.tolist():
        groups[inspection.standards.names[row], inspection.standards.XYZ[row].tobytes()].append(row)
    if len(groups) > _MOST_STANDARDS or len(groups) > max(12, len(judged) / 2):
        return {(f"{len(groups):,} standards together", b""): judged}
    return {key: np.array(rows) for key, rows in groups.items()}


def _drifts(inspection: Inspection, rows: Ints) -> str:
    limits = {key: control(inspection[key][rows]) for key in ("delta", *_PARTS)}
    return ", ".join(key for key, found in limits.items() if found and found.drifting.any())


def check_pdf(inspection: Inspection) -> bytes:
    batches, tolerance = inspection.batches, inspection.tolerance
    files = ", ".join(Path(source).name for source in dict.fromkeys(batches.sources)) or "samples"
    document = Document(
        f"Colour check · {files} · {batches.conditions.label}", Inks(batches.conditions.white)
    )
    marks, groups, counts = Marks(document), _groups(inspection), Counter(inspection["verdict"])
    y = document.new_sheet("Colour check")
    document.bookmark("Summary")
    width = (document.right - document.left + 3) / 4
    for index, verdict in enumerate(_VERDICTS):
        x = document.left + index * width
        document.rectangle(x, y - 3, width - 3, 17, GROUND)
        document.text(
            x + 4,
            y + 6,
            f"{counts[verdict]:,}",
            17,
            bold=True,
            paint=marks.paints[verdict] if counts[verdict] else QUIET,
        )
        document.text(x + 4, y + 11, f"{verdict}, {counts[verdict] / len(inspection):.0%}", 8, paint=QUIET)
    delta = inspection["delta"][inspection["verdict"] != "error"]
    modes = ", ".join(sorted(set(batches.text(CONDITION)) - {""})) or "not stated"
    items = [
        ("Batches", f"{len(inspection):,}, from {files[:300]}"),
        (
            "Conditions",
            f"illuminant {batches.conditions.illuminant.name}, {batches.conditions.observer}° observer; "
            f"measuring mode {modes}",
        ),
        (
            "Tolerance",
            "; ".join(map(str, tolerance.criteria))
            + (f"; warn above {tolerance.warn_at:.0%} of it" if tolerance.warn_at < 1 else ""),
        ),
    ]
    if len(delta):
        items.append(
            (
                "Differences",
                f"{inspection.formula}: median {np.median(delta):.2f}, mean {delta.mean():.2f}, largest "
                f"{delta.max():.2f}",
            )
        )
    y = signatures(document, facts(document, y + 22, items) - 2, ("Checked by", "Approved by", "Date"))
    y = remarks(document, y, "Could not be judged", inspection.errors)
    y = remarks(
        document,
        y,
        "Warnings",
        list(dict.fromkeys([*batches.warnings, *inspection.standards.warnings, *inspection.warnings])),
    )
    if groups:
        _summary(document, section(document, y, "By standard"), inspection, groups)
    for index, ((name, colour), rows) in enumerate(groups.items()):
        _standard_sheet(marks, inspection, name, rows, pooled=not colour)
        if not index:
            document.bookmark("Standards")
        document.bookmark(name, 1)
    _every_verdict(document, inspection)
    return document.finish()


def _summary(
    document: Document, y: float, inspection: Inspection, groups: dict[tuple[str, bytes], Ints]
) -> None:
    members = list(groups.values())
    XYZ = inspection.standards.XYZ[[rows[0] for rows in members]]
    columns: dict[str, Column] = {
        "standard": [name for name, _ in groups],
        "batches": [len(rows) for rows in members],
        **{
            verdict: [int((inspection["verdict"][rows] == verdict).sum()) for rows in members]
            for verdict in _VERDICTS[:3]
        },
        "median": [float(np.median(inspection["delta"][rows])) for rows in members],
        "largest": [float(inspection["delta"][rows].max()) for rows in members],
        "drift in": [_drifts(inspection, rows) for rows in members],
    }
    listing(
        document,
        y - 3,
        columns,
        swatches=[document.swatches(XYZ)] if all(colour for _, colour in groups) else (),
    )


def _standard_sheet(marks: Marks, inspection: Inspection, name: str, rows: Ints, pooled: bool) -> None:
    document, tolerance = marks.document, inspection.tolerance
    batches, standards, all_verdicts = (
        inspection.batches.take(rows),
        inspection.standards.take(rows),
        inspection["verdict"][rows],
    )
    worst_first = np.argsort(-inspection["used"][rows], kind="stable")
    shown = np.union1d(spread_out(len(rows), 1500), worst_first[:100])
    verdicts, counts = list(all_verdicts[shown]), Counter(all_verdicts)
    L, a, b = standards.Lab[0]
    y = document.new_sheet(
        name,
        ("" if pooled else f"Standard L* {L:.2f}, a* {a:.2f}, b* {b:.2f}. ")
        + f"{len(rows):,} batch(es): {counts['pass']:,} pass, {counts['warn']:,} warn, {counts['fail']:,} "
        "fail. "
        + (f"{len(shown):,} are drawn, with the worst. " if len(shown) < len(rows) else "")
        + "Swatches: the standard above each batch"
        + (", for the nine worst" if len(rows) > 9 else "")
        + "; a cut corner is beyond sRGB.",
    )
    picked = np.sort(worst_first[:9])
    width = (document.right - document.left + 2) / 9
    for level, XYZ in enumerate((standards.XYZ[picked], batches.XYZ[picked])):
        for index, swatch in enumerate(filter(None, document.swatches(XYZ))):
            document.chip(document.left + index * width, y - 3 + 8 * level, width - 2, 8.05, *swatch)
    for index, row in enumerate(picked.tolist()):
        x = document.left + index * width
        document.text(x, y + 16, batches.names[row], 5.5, width=width - 2)
        document.text(
            x,
            y + 19,
            f"{all_verdicts[row]} {inspection['delta'][rows[row]]:.2f}",
            6.5,
            bold=True,
            paint=marks.paints[all_verdicts[row]],
        )

    shares = [] if pooled else [1.0, tolerance.warn_at][: 1 + (tolerance.warn_at < 1)]
    surfaces = [
        tolerance_surface(tolerance, standards.XYZ[0], batches.conditions.white, share) for share in shares
    ]
    document.text(document.left, y + 27, "Differences from the standard", 7.5, bold=True)
    for index, verdict in enumerate(_VERDICTS[:3]):
        marks.draw(document.right - 42 + 15 * index, y + 26.2, verdict)
        document.text(document.right - 40 + 15 * index, y + 27, verdict, 7, paint=QUIET)
    y = difference_plots(marks, y + 29.5, (batches.Lab - standards.Lab)[shown], verdicts, surfaces)
    note = (
        "Each standard has an outline of its own, so none is drawn."
        if pooled
        else "The outline is the tolerance's shadow: a batch inside it in one view can still fail."
    )
    document.text(
        document.left,
        y + 1,
        note + (" The dashed one starts the warning band." if len(surfaces) > 1 else ""),
        6.5,
        paint=QUIET,
    )

    left = document.left + 10
    chosen = worst_first[:1] if pooled else np.arange(len(rows))
    title = (
        "Spectra of the worst batch and, in black, its standard"
        if pooled
        else "Spectra; the standard is black"
    )
    spectra_plot(
        marks,
        (left, y + 10, document.right - left, 32),
        standards.take(chosen[:1]),
        batches.take(chosen),
        list(all_verdicts[chosen]),
        title,
    )
    y += 56
    drift = _drifts(inspection, rows)
    state = (
        f"control limits need {FEWEST} batches"
        if len(rows) < FEWEST
        else f"drift in {drift}"
        if drift
        else "no drift"
    )
    document.text(document.left, y, f"Run chart: {state}", 7.5, bold=True)
    one_side, one_way = run_lengths(len(rows))
    rules = (
        f"dashed: mean ± 3σ from moving ranges; shaded: {one_side} in a row on one side, or {one_way} "
        "moving one way"
    )
    document.text(document.right, y, rules, 6.5, paint=QUIET, align="right")
    limit = min(
        (
            c.limit
            for c in tolerance.criteria
            if isinstance(c, Limit) and c.formula.lower() == inspection.formula
        ),
        default=None,
    )
    pitch = (document.bottom - y - 2) / 4
    for index, key in enumerate(("delta", *_PARTS)):
        box = (left, y + 2.5 + index * pitch, document.right - left, pitch - 5)
        run_chart(
            marks,
            box,
            inspection[key][rows],
            shown,
            verdicts,
            key if index else inspection.formula,
            None if index else limit,
            last=index == 3,
        )


def _every_verdict(document: Document, inspection: Inspection) -> None:
    rows = np.arange(len(inspection))
    remark = (
        "Standard and batch are side by side at the left. Used is the share of the deciding criterion; "
        "above 1 fails."
    )
    if len(rows) > _MOST_LISTED:
        rows = np.sort(
            np.argsort(-np.nan_to_num(inspection["used"], nan=np.inf), kind="stable")[:_MOST_LISTED]
        )
        remark += f" Only the worst {_MOST_LISTED:,} are listed; the CSV output has all."
    y = document.new_sheet("Verdicts", remark)
    document.bookmark("Verdicts")
    sides = [document.swatches(samples.XYZ[rows]) for samples in (inspection.standards, inspection.batches)]
    keys = [
        "name",
        "standard",
        "verdict",
        "delta",
        *_PARTS,
        "used",
        *(k for k in ("readings", "scatter") if k in inspection.columns),
        "difference",
    ]
    keys += ["criterion"] * (len(set(inspection["criterion"])) > 1)
    columns = {key: np.asarray(inspection[key], dtype=object)[rows] for key in keys}
    columns["verdict"] = np.array([v if v == "pass" else v.upper() for v in columns["verdict"]])
    listing(document, y - 3, columns, swatches=sides, size=6.5)
