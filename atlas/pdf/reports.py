"""One call that writes the PDF for any result that has one."""

from pathlib import Path

from atlas.colorimetry.samples import Samples
from atlas.errors import AtlasError
from atlas.pdf.certificate import certificate_pdf
from atlas.pdf.check_report import check_pdf
from atlas.pdf.compare_report import compare_pdf
from atlas.pdf.sensor_report import bodies_pdf, region_pdf
from atlas.pdf.solid_pages import solid_pdf
from atlas.pdf.spectra_plot import samples_pdf
from atlas.printing.verifying import Verification
from atlas.sensors.lights import MetamerRegion
from atlas.sensors.surfaces import MetamerBodies
from atlas.solid.zonohedron import Solid
from atlas.tolerances.checking import Inspection
from atlas.uniformity.comparing import Comparison
from atlas.writers.files import write_files

Reportable = Inspection | Verification | Comparison | MetamerRegion | MetamerBodies | Samples | Solid


def report_pdf(result: Reportable) -> bytes:
    match result:
        case Inspection():
            return check_pdf(result)
        case Verification():
            return certificate_pdf(result)
        case Comparison():
            return compare_pdf(result)
        case MetamerRegion():
            return region_pdf(result)
        case MetamerBodies():
            return bodies_pdf(result)
        case Samples():
            return samples_pdf(result)
        case Solid():
            return solid_pdf(result)
    raise AtlasError(f"a {type(result).__name__} has no report")


def save_report(result: Reportable, path: str | Path) -> None:
    """Write the PDF for the result of `check`, `verify`, `compare`, `metamer_region` or `metamer_bodies`,
    the plot of `Samples`, or the MacAdam limits of a `Solid`."""
    write_files({Path(path): report_pdf(result)})
