"""A standard-cell library: each cell's area and logic function, as Yosys reads them from the Liberty file."""

import json
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gbcd_hls.errors import InputError
from gbcd_hls.tools import eda

LIBERTY = "cells.lib"  # its name in a work folder
MOST_INPUTS = 6  # so that a truth table is one 64-bit word

_READ = f"""read_liberty -ignore_miss_func -ignore_miss_dir {LIBERTY}
opt_clean
write_json cells.json"""
_HEADING = re.compile(r'^\s*library\s*\(\s*"?([^")]*)', re.MULTILINE)
_PLAIN_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)  # names go into Verilog and Tcl as they are
_SPECIAL = re.compile(r"^\s*(statetable|latch|latch_bank|ff_bank|bus|bundle)\s*\(", re.MULTILINE)
_GATES: dict[str, Callable[..., int]] = {
    "$_BUF_": lambda a: a,
    "$_NOT_": operator.invert,
    "$_AND_": operator.and_,
    "$_OR_": operator.or_,
    "$_XOR_": operator.xor,
    "$_ANDNOT_": lambda a, b: a & ~b,
    "$_ORNOT_": lambda a, b: a | ~b,
}


def _input_table(position: int, inputs: int) -> int:
    return sum(1 << row for row in range(1 << inputs) if row >> position & 1)


NOT, NAND, XOR3, MAJORITY = 0b01, 0b0111, 0b10010110, 0b11101000


@dataclass(frozen=True)
class Cell:
    """Bit n of an output's truth table is for the inputs that spell n. A flip-flop's tables hold after its clock."""

    name: str
    area: float
    inputs: tuple[str, ...]
    outputs: dict[str, int]
    clock: str | None

    @property
    def pins(self) -> tuple[str, ...]:
        """Without the clock."""
        return (*self.inputs, *self.outputs)


@dataclass(frozen=True)
class Library:
    file: str
    text: str
    cells: dict[str, Cell]

    @property
    def name(self) -> str:
        found = _HEADING.search(self.text)
        assert found
        return found[1].strip()

    @property
    def volts(self) -> float | None:
        found = re.search(r"\bnom_voltage\s*:\s*\"?(\d+(\.\d*)?)", self.text)
        return float(found[1]) if found else None

    def smallest(self, inputs: int, *tables: int) -> Cell | None:
        """The smallest gate with exactly these outputs."""
        gates = (cell for cell in self.cells.values() if not cell.clock and len(cell.inputs) == inputs)
        suited = [cell for cell in gates if sorted(cell.outputs.values()) == sorted(tables)]
        return min(suited, key=lambda cell: cell.area, default=None)

    @property
    def inverter(self) -> Cell:
        inverter = self.smallest(1, NOT)
        assert inverter
        return inverter

    @property
    def gate_area(self) -> float:
        """One gate equivalent."""
        nand = self.smallest(2, NAND)
        assert nand
        return nand.area

    def unusable(self, reason: str) -> InputError:
        return _unusable(self.file, reason)


def read_library(path: Path, native: bool = False) -> Library:
    try:
        text = path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Give a Liberty (.lib) file") from error
    if not _HEADING.search(text):
        raise _unusable(str(path), "it has no `library` group")
    try:
        written = eda.run_yosys(_READ, {LIBERTY: _without_special_cells(text)}, ["cells.json"], native)
    except eda.FlowError as error:
        raise _unusable(str(path), f"Yosys cannot read it ({error.complaints[0].strip():.200})") from error
    modules = json.loads(written["cells.json"])["modules"]
    cells = {name: cell for name, module in modules.items() if (cell := _cell(name, module))}
    library = Library(str(path), text, cells)
    needed = {
        "inverter": library.smallest(1, NOT),
        "two-input NAND gate": library.smallest(2, NAND),
        "D flip-flop": any(cell.clock for cell in cells.values()),
    }
    if missing := [name for name, found in needed.items() if not found]:
        raise library.unusable(f"it has no {', no '.join(missing)} with a function and an area")
    for group, what in (("cell_rise", "delay"), ("internal_power", "power")):
        if not re.search(rf"\b{group}\s*\(", text):
            raise library.unusable(f"it has no {what} tables")
    return library


def _without_special_cells(text: str) -> str:
    """Yosys gives up on a whole library over one cell that it cannot model, such as a bank of flip-flops."""
    heading, *cells = re.split(r"(?m)^(?=[ \t]*cell\s*\()", text)
    kept = [cell for cell in cells if not _SPECIAL.search(cell)]
    return "".join([heading, *kept, "}" if cells and _SPECIAL.search(cells[-1]) else ""])


def _unusable(file: str, reason: str) -> InputError:
    return InputError(
        f"{file} is not a usable standard-cell library: {reason}. Give an uncompressed Liberty file that has the "
        "gates and the flip-flops"
    )


def _cell(name: str, module: Mapping[str, Any]) -> Cell | None:
    """None for what the core has no use for, such as a latch, a three-state driver or a macro."""
    ports = {port: found["bits"][0] for port, found in module["ports"].items() if len(found["bits"]) == 1}
    if len(ports) < len(module["ports"]) or not all(map(_PLAIN_NAME.fullmatch, [name, *ports])):
        return None
    gates = list(module["cells"].values())
    clocks = [gate["connections"]["C"][0] for gate in gates if gate["type"].startswith("$_DFF")]
    clock = next((port for port, net in ports.items() if [net] == clocks), None)
    inputs = tuple(port for port in ports if module["ports"][port]["direction"] == "input" and port != clock)
    if len(inputs) > MOST_INPUTS or (clocks and not clock):
        return None

    known = {"0": 0, "1": -1} | {ports[port]: _input_table(n, len(inputs)) for n, port in enumerate(inputs)}
    drivers = {(gate["connections"].get("Y") or gate["connections"].get("Q", [None]))[0]: gate for gate in gates}

    def table(net: int | str) -> int:
        if net not in known:
            gate = drivers.pop(net)  # so that feedback, as in a flip-flop with an enable, ends in a KeyError
            pins = gate["connections"]
            if gate["type"].startswith("$_DFF"):  # any asynchronous set or reset is tied off
                known[net] = table(pins["D"][0])
            else:
                known[net] = _GATES[gate["type"]](*(table(pins[pin][0]) for pin in "AB" if pin in pins))
        return known[net]

    try:
        area = float(module["attributes"]["area"])
        outputs = (port for port in ports if module["ports"][port]["direction"] == "output")
        tables = {port: table(ports[port]) % (1 << (1 << len(inputs))) for port in outputs}
    except (KeyError, ValueError):
        return None
    return Cell(name, area, inputs, tables, clock) if area > 0 and tables else None
