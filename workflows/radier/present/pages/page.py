"""A report as one HTML page, which asks nothing of the network."""

import base64
import datetime
import io
import warnings
from typing import NamedTuple

import jinja2
import matplotlib

from radier.kinds.presenter import Picture
from radier.present.style.figures import HALF_WIDTH, SAVING
from radier.present.tables.document import Subject

LARGEST_SVG = 400_000  # bytes; past this, pixels are smaller and quicker to show
MOST_VERTICES = 5000  # of one set of contours; more are drawn as pixels, under the text


class Image(NamedTuple):
    address: str
    inches: float
    narrow: bool


def page_of(subject: Subject) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("radier.present.pages"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.filters |= {"image": _image, "form": lambda block: type(block).__name__}
    document, study = subject.document(), subject.study
    return templates.get_template("page.html").render(
        title=study.title or f"{study.kind.capitalize()} study",
        about=document.about,
        answer=document.answer,
        sections=[section for section in document.sections if section.blocks],
        version=subject.version,
        date=datetime.date.today().isoformat(),
    )


def _image(picture: Picture) -> Image:
    """A picture as an image for the page.

    Text stays text, so that the browser can draw any script in it.
    """
    drawn = picture.draw()
    for shapes in (shapes for axes in drawn.axes for shapes in axes.collections):
        if sum(len(path) for path in shapes.get_paths()) > MOST_VERTICES:
            shapes.set_rasterized(True)
    for form, media in (("svg", "svg+xml"), ("png", "png")):
        file = io.BytesIO()
        with (
            matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "radier"}),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", "Glyph .* missing")
            drawn.savefig(file, format=form, **SAVING)
        address = f"data:image/{media};base64,{base64.b64encode(file.getvalue()).decode()}"
        if file.tell() <= LARGEST_SVG:
            break
    return Image(address, drawn.get_figwidth(), drawn.get_figwidth() <= HALF_WIDTH)
