"""What one cell of text can mean: a number, a wavelength, a white, a measuring condition."""

import math
import re
from collections.abc import Sequence

_MISSING = re.compile(r"-*|n/?a|nan|null|none|#n/a|\*+", re.IGNORECASE)
_WAVELENGTH = re.compile(
    r"(?:%?[rt]%?|x|w|wl|nm|λ|lambda|wavelength|(?:refl|trans)[a-z]*"
    r"|spec[a-z]*(?:[ _](?:nm|data|r|t|pct|dec))?)?[ _.(\[]*"
    r"(\d{3,4}(?:[.,]\d+)?(?:e\+?0+)?|\d[.,]\d+e\+?0*[23])"
    r"[ _]*[(\[]?(?:nm|нм)?[)\]]?\s*(?:%|[(\[]%[)\]])?",
    re.IGNORECASE,
)
# Percent as a unit: at the end of a heading, as %R or %T, in brackets, or beside the quantity's own name.
_PERCENT = re.compile(
    r"(?:^|[^\d\s])\s*+%\W*+$|(?<!\d)%\s*+(?:[rt]\d*+\b|refl|trans)|[(\[]\s*+(?:%|percent|pct)"
    r"|^\W*+(?:(?:refl|trans|spec)[a-z]*+|[rt])?[\W_]*+(?:percent|pct)(?:[\W_]*+(?:refl|trans|\d{3}).*)?\W*+$"
    r"|^[rt]%",
    re.IGNORECASE,
)
_ILLUMINANT = re.compile(
    r"(?<![\w*-])(D\d\d|[ACE]|B|FL?0?\d{1,2}(?:\.\d+)?|LED-[A-Z]+\d|HP\d|ID\d\d|CWF|TL8[34]|U3[05]0*)(?![a-z\d*])",
    re.IGNORECASE,
)
_OBSERVER = re.compile(r"(?<![\w.])(2|10)(?![\d.])|(1931|1964)")


def number(text: str) -> float:
    """A finite number written with a point or a comma, or NaN."""
    try:
        value = float(text.replace(",", ".").replace("−", "-").replace("–", "-").strip().removesuffix("%"))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) and "_" not in text else math.nan


def is_number(text: str) -> bool:
    return math.isfinite(number(text))


def filled(row: Sequence[str]) -> int:
    """A row's length without its trailing empty cells."""
    return next((i for i in range(len(row), 0, -1) if row[i - 1].strip()), 0)


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text.strip()))


def wavelength(text: str) -> float | None:
    """Nanometres from `380`, `380nm`, `SPECTRAL_NM_380` and the like."""
    text = text.strip()
    match = _WAVELENGTH.fullmatch(text) if len(text) < 50 else None
    value = number(match[1]) if match else 0
    return value if 100 <= value <= 3300 else None


def says_percent(heading: str) -> bool:
    """True for `%R` or `Reflectance (%)`, but not for a sample named `50% tint` or `Red 50pct`."""
    return bool(_PERCENT.search(heading))


def illuminant_in(text: str) -> str:
    match = _ILLUMINANT.search(text.replace("_", " "))
    return match[1].upper() if match else ""


def observer_in(text: str) -> str:
    match = _OBSERVER.search(_ILLUMINANT.sub("", text.replace("_", " ")))
    return (match[1] or {"1931": "2", "1964": "10"}[match[2]]) if match else ""


def white_label(illuminant: str, observer: str) -> str:
    """`D50/2`, `D50`, `/2` or nothing, as far as a file says."""
    return f"{illuminant}/{observer}" if observer else illuminant


def condition_in(text: str) -> str:
    """The measuring conditions that a description names: specular mode, ISO 13655 mode and UV filter."""
    text = " ".join(text.replace("_", " ").upper().split())
    text = re.sub(r"SC[IE]\s*[+/&]\s*SC[IE]", "", text)  # "SCI+SCE" does not say which a row is.
    found = []
    if specular := re.search(r"\b(?:S[CP]([IE])|SPIN|SPEX|SPEC(?:ULAR)?\W*(?:COMPONENT )?([IE])[NX]C)", text):
        whole_word = specular[2] or not text[specular.end() : specular.end() + 1].isalpha()
        if whole_word:
            found.append("SC" + (specular[1] or specular[2] or specular[0][2]))
    if mode := re.search(r"\bM[0-3]\b", text):
        found.append(mode[0])
    elif uv := re.search(r"\bUV ?(INC|EXC|CAL|4\d\d)|\b(4\d\d) NM\b", text):
        found.append("UV" + (uv[1] or uv[2]).lower())
    return " ".join(found)


def plain_text(cell: str) -> str:
    """A cell's text without the apostrophe that keeps a spreadsheet from running it."""
    cell = cell.strip()
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell
