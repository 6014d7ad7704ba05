"""The commands as one typer application."""

import importlib
from collections.abc import Sequence
from typing import Annotated

import typer


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        try:
            print(f"gbcd-hls {metadata.version('gbcd-hls')}")
        except metadata.PackageNotFoundError:
            print("gbcd-hls (a checkout that is not installed)")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Generate, check and run a soft-output massive MIMO detector, by Gram block coordinate descent (GBCD).

    `gbcd-hls COMMAND --help` lists a command's flags. Start with docs/tutorial.md; docs/algorithm.md defines the terms.
    """


def build_app(commands: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,  # plain messages can be searched and piped; boxed ones are wrapped
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
    )
    for name in commands:
        command = getattr(importlib.import_module(f"{__package__}.{name}"), name)
        # The list of commands would otherwise cut a long summary short, and not wrap it.
        app.command(name, short_help=(command.__doc__ or "").split("\n\n")[0])(command)
    return app
