"""Jinja, set up for source code."""

from functools import cache

import jinja2

from gbcd_hls.resources import TEMPLATES


@cache
def environment(target: str) -> jinja2.Environment:
    """The templates of one target, such as `rtl`. A misspelt name is an error, not an empty string."""
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES / target),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
