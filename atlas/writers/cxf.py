"""CxF3 (ISO 17972): an atlas's chips with their computed spectra."""

import re
from collections.abc import Iterator
from xml.sax.saxutils import escape, quoteattr

from atlas.colorimetry.samples import Samples

# The schema requires a date on each object; a fixed one keeps the file the same from run to run.
_DATE = "2000-01-01T00:00:00Z"
_ILLUMINANTS = re.compile(r"A|B|C|D50|D55|D60|D65|D75|E|F(2|3|7|9|10|11|12)")


def xml_safe(text: str) -> str:
    """Without the characters that XML cannot hold in any form."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def cxf_text(chips: Samples, description: str) -> Iterator[str]:
    (spectra,) = chips.spectra
    start, step = spectra.wavelengths[0], spectra.wavelengths[1] - spectra.wavelengths[0]
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n<cc:CxF '
        'xmlns:cc="http://colorexchangeformat.com/CxF3-core">\n'
        "<cc:FileInformation><cc:Creator>colour-atlas</cc:Creator>"
        f"<cc:Description>{escape(xml_safe(description))}</cc:Description></cc:FileInformation>\n"
        "<cc:Resources>\n<cc:ObjectCollection>\n"
    )
    for row, (name, (L, a, b)) in enumerate(zip(chips.names, chips.Lab.tolist(), strict=True)):
        values = " ".join(f"{value:.7f}" for value in spectra.values[row].tolist())
        yield (
            f'<cc:Object ObjectType="Standard" Name={quoteattr(xml_safe(name))} Id="c{row + 1}">'
            f"<cc:CreationDate>{_DATE}</cc:CreationDate><cc:ColorValues>"
            f'<cc:ReflectanceSpectrum StartWL="{start:g}" '
            f'ColorSpecification="computed">{values}</cc:ReflectanceSpectrum>'
            f'<cc:ColorCIELab ColorSpecification="computed"><cc:L>{L:.4f}</cc:L><cc:A>{a:z.4f}</cc:A>'
            f"<cc:B>{b:z.4f}</cc:B>"
            "</cc:ColorCIELab></cc:ColorValues></cc:Object>\n"
        )
    light = re.sub(r"^FL(?=\d)", "F", chips.conditions.illuminant.name)
    stated = f"<cc:Illuminant>{light}</cc:Illuminant>"
    if not _ILLUMINANTS.fullmatch(light):
        X, Y, Z = chips.conditions.white
        name = quoteattr(xml_safe(chips.conditions.illuminant.name))
        stated = f'<cc:Illuminant Name={name} X="{X:.4f}" Y="{Y:.4f}" Z="{Z:.4f}">Custom</cc:Illuminant>'
    yield (
        '</cc:ObjectCollection>\n<cc:ColorSpecificationCollection><cc:ColorSpecification Id="computed">\n'
        f"<cc:TristimulusSpec>{stated}<cc:Observer>{chips.conditions.observer}_Degree</cc:Observer>"
        f"<cc:Method>{'E308_1nm' if step == 1 else 'E308_Table5'}</cc:Method></cc:TristimulusSpec>\n"
        "<cc:MeasurementSpec><cc:MeasurementType>Spectrum_Reflectance</cc:MeasurementType>"
        "<cc:GeometryChoice><cc:UnknownGeometry>Computed, not measured</cc:UnknownGeometry>"
        "</cc:GeometryChoice>"
        f'<cc:WavelengthRange StartWL="{start:g}" Increment="{step:g}"/></cc:MeasurementSpec>\n'
        "</cc:ColorSpecification></cc:ColorSpecificationCollection>\n</cc:Resources>\n</cc:CxF>\n"
    )
