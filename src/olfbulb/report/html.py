"""What the pages share: their templates, and figures that need no file beside them."""

import base64
import io
from typing import Any

from jinja2 import Environment, PackageLoader

_TEMPLATES = Environment(loader=PackageLoader("olfbulb.report"), autoescape=True)


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(values)


def embedded_png(figure: Any) -> str:
    """A Matplotlib figure as the base64 of a PNG."""
    figure.savefig(png := io.BytesIO(), format="png", dpi=130)
    return base64.b64encode(png.getvalue()).decode()
