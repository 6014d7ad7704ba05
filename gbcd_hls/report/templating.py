"""Jinja, set up for HTML and SVG."""

from functools import cache

import jinja2

from gbcd_hls.tools.templating import environment


@cache
def _environment() -> jinja2.Environment:
    escaping = environment("report").overlay(autoescape=True)
    escaping.filters = {**escaping.filters, "grouped": "{:,}".format}
    return escaping


def render(template: str, **context: object) -> str:
    # A file's name need not be valid UTF-8, but the page must be.
    return _environment().get_template(template).render(context).encode(errors="replace").decode()
