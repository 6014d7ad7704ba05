"""What the commands that talk to a board share."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from gbcd_hls.cli.options import resolve_design
from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.design_file import DesignFile

if TYPE_CHECKING:
    from gbcd_hls.board.serial_core import SerialCore

Flags = Mapping[str, int | str | None]
Baud = Annotated[int, Option("--baud", help="The speed of the board's UART, as given to `synth`.")]


@contextmanager
def open_board(port: str, baud: int, config: Path | None, flags: Flags) -> Iterator["SerialCore"]:
    """The board at `port`, if it holds what --config and the flags ask for. What they leave open may be anything."""
    from gbcd_hls.board.serial_core import SerialCore

    with SerialCore(port, baud) as core:
        _check_design(core, config, flags)
        yield core
        if core.link.repeats:
            warnings.warn(f"{core.link.repeats} requests were repeated; check the cable on {port}", stacklevel=1)


def board_design(core: "SerialCore", config: Path | None, flags: Flags) -> DesignFile:
    """The board's own design, with the parameter table that --config names."""
    return DesignFile(core.design, resolve_design(config, **flags).parameters if config else None)


def _check_design(core: "SerialCore", config: Path | None, flags: Flags) -> None:
    expected: dict[str, object] = {name: value for name, value in flags.items() if value is not None}
    if config is not None:
        expected = asdict(resolve_design(config, **flags).design)
        del expected["schedule"]  # it changes no output bit
    # A budget is a limit, which the board's schedule only has to keep.
    budget = expected.pop("multipliers", None)
    held = asdict(core.design)
    differences = _differences(held, expected)
    if isinstance(budget, int) and core.schedule.multipliers > budget:
        differences.append(f"{core.schedule.multipliers} multipliers, not at most {budget}")
    if differences:
        raise InputError(
            f"the board on {core.link.port} holds another design: it has {'; '.join(differences)}. "
            "Run synth and program for the design that you mean"
        )


def _differences(held: dict, expected: dict, prefix: str = "") -> list[str]:
    found = []
    for name, value in expected.items():
        if isinstance(value, dict):
            found += _differences(held[name], value, f"{name}.")
        elif held[name] != value:
            found.append(f"{prefix}{name} = {held[name]}, not {value}")
    return found
