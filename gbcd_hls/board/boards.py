"""Boards, each described by one YAML file. Its keys are the fields of `Board`; docs/boards.md has an example."""

import re
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import Any

from gbcd_hls.board.families import FAMILIES, Backend, Family
from gbcd_hls.board.pll import Pll, fastest_within
from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.config import MIN_MULTIPLIERS
from gbcd_hls.io.yamlfile import as_choice, as_float, as_int, as_list, check_version, match_keys, read_yaml, suggest
from gbcd_hls.limits import check_integer
from gbcd_hls.resources import FPGA

VERSION = 1
LED_COUNT = 4


@dataclass(frozen=True)
class Board:
    name: str  # that of the file
    part: str  # the ordering code
    clock_mhz: float  # the default for --clock
    multipliers: int  # the most DSPs that a schedule may use
    oscillator: str
    oscillator_mhz: float
    uart_rx: str
    uart_tx: str
    loader: str | None = None  # the name in `openFPGALoader --list-boards`, which `program` needs
    button: str | None = None  # the pin of a reset button
    button_active_low: bool = False
    leds: tuple[str, ...] = ()  # a list of pins, of which the first four are used
    leds_active_low: bool = False
    hold_high: tuple[str, ...] = ()  # a list of pins that are driven high
    io_standard: str = "LVCMOS33"
    logic_multipliers: int = 0  # the most multipliers that `synth` may build of LUTs

    @property
    def family(self) -> Family:
        for family in FAMILIES.values():
            if family.backend and re.fullmatch(family.backend.part_pattern, self.part):
                return family
        raise InputError(
            "part must be the ordering code of an ECP5 or a GW2A-18, "
            f"such as LFE5U-45F-6BG381C or GW2AR-LV18QN88C8/I7, not '{self.part}'"
        )

    @property
    def backend(self) -> Backend:
        assert self.family.backend is not None
        return self.family.backend

    @property
    def part_fields(self) -> re.Match[str]:
        """The ordering code, taken apart by the family's pattern."""
        found = re.fullmatch(self.backend.part_pattern, self.part)
        assert found is not None
        return found

    @property
    def pins(self) -> dict[str, str]:
        """The pin of each port of the top level."""
        pins = {"oscillator": self.oscillator, "uart_rx": self.uart_rx, "uart_tx": self.uart_tx}
        pins |= {"button": self.button} if self.button else {}
        pins |= {f"led{index}": pin for index, pin in enumerate(self.leds)}
        return pins | {f"high{index}": pin for index, pin in enumerate(self.hold_high)}

    def pll(self, mhz: float | None = None) -> Pll:
        """The PLL's fastest setting up to `mhz`, which is by default the board's usual clock."""
        return fastest_within(self.backend.pll_settings(self.oscillator_mhz), self.clock_mhz if mhz is None else mhz)


def board_names() -> list[str]:
    return sorted(path.stem for path in (FPGA / "boards").glob("*.yaml"))


def load_board(name_or_path: str | Path) -> Board:
    """One of our boards, or the user's own file."""
    if (name := str(name_or_path).lower()) in board_names():
        return _read_board(FPGA / "boards" / f"{name}.yaml")
    if not Path(name_or_path).is_file():
        raise InputError(
            f"there is no board '{name_or_path}'.{suggest(name_or_path, board_names())} "
            f"Choose one of {', '.join(board_names())}, or give the path of a board file"
        )
    return _read_board(Path(name_or_path))


def _read_board(path: Path) -> Board:
    content = read_yaml(path)
    check_version(next((content[key] for key in content if str(key).lower() == "version"), None), VERSION, str(path))
    keys = [entry for entry in fields(Board) if entry.name != "name"]
    required = [entry.name for entry in keys if entry.default is MISSING]
    entries = match_keys(content, ["version", *(entry.name for entry in keys)], str(path), required)
    try:
        values = {
            key: _READERS[key](value, key) for key, value in entries.items() if key in _READERS and value is not None
        }
        # The name ends up in Verilog comments and in a folder's name.
        board = Board(name=re.sub(r"[^\w.-]", "_", path.stem, flags=re.ASCII), **values)
        _check_board(board)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    return board


def _check_board(board: Board) -> None:
    check_integer("multipliers", board.multipliers, MIN_MULTIPLIERS)
    if not 10 <= board.oscillator_mhz <= 400:
        raise InputError(f"oscillator_mhz must be from 10 to 400, not {board.oscillator_mhz:g}")
    board.pll()
    pins = list(board.pins.values())
    if repeated := [pin for pin in pins if pins.count(pin) > 1]:
        raise InputError(f"the pin {repeated[0]} is used twice")


def _word(value: object, where: str, pattern: str, example: str) -> str:
    """Text from the file goes into makefiles and constraints, so only plain words pass."""
    text = str(value).strip()
    if not re.fullmatch(pattern, text, flags=re.ASCII):
        raise InputError(f"{where} must be {example}, not {value!r:.60}")
    return text


def _pin(value: object, where: str) -> str:
    return _word(value, where, r"[A-Za-z]{0,2}\d{1,3}", "a pin such as G2 or 70").upper()


def _pins(value: object, where: str) -> tuple[str, ...]:
    return tuple(_pin(entry, f"each of {where}") for entry in as_list(value, where))


def _flag(value: object, where: str) -> bool:
    return as_choice(value, ("true", "false"), where) == "true"


_READERS: dict[str, Any] = {
    "part": lambda value, _: str(value).strip().upper(),
    "clock_mhz": as_float,
    "multipliers": as_int,
    "logic_multipliers": lambda value, where: check_integer(where, as_int(value, where), 0),
    "oscillator": _pin,
    "oscillator_mhz": as_float,
    "uart_rx": _pin,
    "uart_tx": _pin,
    "loader": lambda value, where: _word(value, where, r"\w[\w.-]*", "a name from openFPGALoader --list-boards"),
    "button": _pin,
    "button_active_low": _flag,
    "leds": lambda value, where: _pins(value, where)[:LED_COUNT],
    "leds_active_low": _flag,
    "hold_high": _pins,
    "io_standard": lambda value, where: _word(value, where, r"\w+", "a name such as LVCMOS33").upper(),
}
