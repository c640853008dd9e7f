"""Everything that an atlas can be written as."""

from pathlib import Path

from atlas.arrays import Progress, silent
from atlas.errors import AtlasError
from atlas.layout.model import Atlas
from atlas.layout.storage import FILE_NAME, atlas_json
from atlas.printing.chart import chart_order
from atlas.printing.spectra import with_spectra
from atlas.writers.ase import ase_bytes
from atlas.writers.cgats import cgats_text, computed_note, device_columns
from atlas.writers.cxf import cxf_text
from atlas.writers.files import Content, write_files
from atlas.writers.tables import csv_text
from atlas.writers.workbook import workbook_bytes


def atlas_files(atlas: Atlas, folder: Path, progress: Progress = silent) -> dict[Path, Content]:
    files: dict[Path, Content] = {
        folder / FILE_NAME: atlas_json(atlas),
        folder / "chips.csv": csv_text(atlas.table()),
    }
    if not (atlas.recipe.no_pdf or atlas.measured):
        from atlas.pdf.book import book_pdf

        files[folder / "atlas.pdf"] = book_pdf(atlas, progress)
    return files


def save_atlas(atlas: Atlas, folder: str | Path, *, progress: Progress = silent) -> None:
    """Write `atlas.json`, `chips.csv` and, unless the recipe says `no_pdf`, `atlas.pdf`."""
    write_files(atlas_files(atlas, Path(folder), progress))


def export_atlas(atlas: Atlas, to: str, path: str | Path, *, interval: int | None = None) -> tuple[str, ...]:
    """Write the chips as `cgats`, `cxf`, `ase` or `xlsx`, and return any warnings about their spectra."""
    if to == "ase":
        write_files({Path(path): ase_bytes(atlas)})
        return ()
    if to not in ("cgats", "cxf", "xlsx"):
        raise AtlasError(f"unknown export format {to!r}; choose from cgats, cxf, ase, xlsx")
    chips, note = with_spectra(atlas.chips, interval), computed_note(atlas)
    content: Content
    if to == "cgats":
        content = cgats_text(chips, note, device_columns(atlas))
    else:
        content = cxf_text(chips, note) if to == "cxf" else workbook_bytes(atlas, chips, note)
    write_files({Path(path): content})
    return chips.warnings


def save_target(atlas: Atlas, path: str | Path, *, paper: str | None = None, patch: float = 12.0) -> None:
    """Write a measuring chart with patches `patch` mm wide and, beside it as `.txt`, its CGATS list."""
    from atlas.pdf.target import target_pdf

    if Path(path).suffix.lower() != ".pdf":
        raise AtlasError(f"{path}: the chart's name must end in .pdf")
    if atlas.measured:
        raise AtlasError("this atlas holds one copy's measurements; make the chart from the atlas as built")
    order = chart_order(len(atlas))
    pdf, places = target_pdf(atlas, order, paper or atlas.recipe.paper, patch)
    extra = {
        "SAMPLE_LOC": places,
        **{key: [column[i] for i in order] for key, column in device_columns(atlas).items()},
    }
    note = (
        f"Aim values of the atlas {atlas.recipe.name} in the measuring chart's reading order: computed, "
        "not measured"
    )
    write_files(
        {
            Path(path): pdf,
            Path(path).with_suffix(".txt"): cgats_text(atlas.chips.take(order), note, extra),
        }
    )
