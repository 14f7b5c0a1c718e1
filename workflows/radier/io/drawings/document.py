"""Opening a DXF file, and finding its unit of length."""

import codecs
import logging
import math
import re
from contextlib import suppress
from io import StringIO
from pathlib import Path
from typing import Any

from radier.errors import InputError
from radier.io.files.text import read_bytes
from radier.io.tables.headers import factor

MAX_BYTES = 100_000_000
UNITS_HINT = 'add units = "mm", or "m"'
_SURVEY_FOOT = 1200 / 3937
_UNITS = {  # by the value of $INSUNITS, with the size in m
    1: ("in", 0.0254),
    2: ("ft", 0.3048),
    3: ("miles", 1609.344),
    4: ("mm", 1e-3),
    5: ("cm", 1e-2),
    6: ("m", 1.0),
    7: ("km", 1e3),
    8: ("microinches", 2.54e-8),
    9: ("mils", 2.54e-5),
    10: ("yd", 0.9144),
    11: ("angstroms", 1e-10),
    12: ("nm", 1e-9),
    13: ("microns", 1e-6),
    14: ("dm", 0.1),
    15: ("dam", 10.0),
    16: ("hm", 100.0),
    17: ("gigametres", 1e9),
    18: ("astronomical units", 149_597_870_700.0),
    19: ("light years", 9_460_730_472_580_800.0),
    20: ("parsecs", 3.085677581491367e16),
    21: ("US survey feet", _SURVEY_FOOT),
    22: ("US survey inches", _SURVEY_FOOT / 12),
    23: ("US survey yards", _SURVEY_FOOT * 3),
    24: ("US survey miles", _SURVEY_FOOT * 5280),
}
_SURVEY_FEET = re.compile(r"(us[ _-]?)?survey[ _-]?(foot|feet|ft)|us[ _-]?ft|ft[ _-]?us")

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def is_drawing(path: Path) -> bool:
    if path.suffix.lower() == ".dwg":
        raise InputError("is a DWG drawing; save it as DXF")
    return path.suffix.lower() == ".dxf"


def read_document(path: Path) -> tuple[Any, bool]:
    """The document, and whether the file itself has a unit: ezdxf gives metres if it has no header.

    A damaged file is refused and not repaired, since a repair drops entities unseen.
    """
    from ezdxf import filemanagement

    raw = read_bytes(path, MAX_BYTES)
    if re.match(rb"AC10\d\d", raw):
        raise InputError("is a DWG drawing under another name; save it as DXF")
    try:
        if raw.startswith(b"AutoCAD Binary DXF"):
            document = filemanagement.readfile(path)
        else:
            document = filemanagement.read(StringIO(_text(raw)))
        document.modelspace()
    except InputError:
        raise
    except Exception as error:  # ezdxf passes on whatever a damaged file provokes
        reason = " ".join(str(error).split())[:200] or "it is damaged"
        hint = "save it again from a CAD program"
        raise InputError(f"is not a DXF drawing that can be read: {reason}; {hint}") from None
    return document, b"$INSUNITS" in raw.replace(b"\0", b"")


def unit_of(document: Any, units: Any) -> tuple[float, str]:
    """The size of the drawing's unit in m, and a phrase that names it. `units` overrules it."""
    stated, size = _UNITS.get(document.header.get("$INSUNITS", 0), ("", 0.0))
    if not units:
        if not stated:
            raise InputError(f"does not state its units; {UNITS_HINT}")
        return size, f"in {stated}"
    typed = str(units).strip().lower()
    named = {name.lower(): metres for name, metres in _UNITS.values()}
    scale = _SURVEY_FOOT if _SURVEY_FEET.fullmatch(typed) else named.get(typed)
    scale = scale or factor(str(units), "m")
    if not scale:
        raise InputError(f'units needs a unit of length, such as "mm", not {units!r}')
    overruled = stated and not math.isclose(size, scale)
    return scale, f"in {units}" + (f", though it says {stated}" if overruled else "")


def plain(text: str) -> str:
    """A name with the escapes of older DXF versions, such as \\U+00E7, turned into letters."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return decode_dxf_unicode(text).encode(errors="replace").decode().strip()


def _text(raw: bytes) -> str:
    """The file from its first section on, with plain line ends and no padding."""
    from ezdxf.filemanagement import dxf_stream_info

    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raw = raw.decode("utf-16").encode()
    lines = raw.removeprefix(codecs.BOM_UTF8).split(b"\n" if b"\n" in raw else b"\r")
    raw = b"\n".join(map(bytes.rstrip, lines)) + b"\n"
    start = re.search(rb"^[ \t]*0\nSECTION\n", raw, re.MULTILINE)
    if not start:
        raise InputError("is not a DXF drawing: it has no sections; save it as DXF")
    if not (end := re.search(rb"\n[ \t]*0\nEOF\b", raw)):
        raise InputError("is cut short: it has no EOF line; copy or save it again")
    raw = raw[start.start() : end.end()] + b"\n"
    with suppress(UnicodeDecodeError):  # whatever the header says: an editor may have saved it
        return raw.decode()
    header = raw[: raw.find(b"\nENDSEC\n") + 8].decode(errors="ignore")
    encoding = dxf_stream_info(StringIO(header)).encoding
    return raw.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
