"""Timing and power, from OpenSTA."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.backends.rtl import TOP
from gbcd_hls.errors import ToolError
from gbcd_hls.synth.asic.library import LIBERTY, Library
from gbcd_hls.synth.asic.netlist import ONE, UNCONNECTED, ZERO, Netlist
from gbcd_hls.synth.asic.simulator import Activity
from gbcd_hls.tools.templating import environment

PROBE, ANALYSIS = "probe.tcl", "analysis.tcl"
TRIAL_PERIOD_NS = 10.0
_ROWS = 1 << 16  # written at a time, which bounds the memory for text


@dataclass(frozen=True)
class Probe:
    version: str
    internal_scale: float  # the power that this OpenSTA reports inside cells, over what a library states


@dataclass(frozen=True)
class Analysis:
    """The arrays have an entry for each stage."""

    period_ns: float
    path_stage: str
    path_start: str
    path_end: str
    joules_per_cycle: NDArray[np.float64]
    leakage_watts: NDArray[np.float64]
    log: str


def write_inputs(folder: Path, netlist: Netlist, activity: Activity) -> None:
    """The netlist, whose cell number n is `cn`, and a line for each cell with its stage and its pins' activity."""
    rate, duty = activity.toggles / activity.cycles, activity.ones / activity.cycles
    # An SRAM has no timing model, so its pins become ports.
    srams = [sram.ports for sram in netlist.srams]
    inputs = [*netlist.inputs.values(), *(ports["read_data"] for ports in srams)]
    outputs = [*netlist.outputs.values(), *(x for ports in srams for name, x in ports.items() if name != "read_data")]
    sources = np.unique(np.concatenate(inputs))
    sinks = np.setdiff1d(np.concatenate(outputs), [*sources, ZERO, ONE, UNCONNECTED])
    sources = np.setdiff1d(sources, netlist.inputs["clk"])
    names = {ZERO: "1'b0", ONE: "1'b1", UNCONNECTED: "1'b0"}

    with (folder / "flat.v").open("w") as verilog, (folder / "activity.txt").open("w") as table:
        verilog.write(f"module {TOP} (clk" + "".join(f",\n  n{net}" for net in (*sources, *sinks)) + ");\ninput clk;\n")
        verilog.writelines([*(f"input n{net};\n" for net in sources), *(f"output n{net};\n" for net in sinks)])
        number = 0
        for group in netlist.instances:
            cell = group.cell
            ports = ", ".join([f".{pin}(%s)" for pin in cell.pins] + [f".{cell.clock}(clk)"] * bool(cell.clock))
            instance = f"{cell.name} c%d ({ports});\n"
            line = "%d" + "".join(f" {pin} %.4g %.3f" for pin in cell.pins) + "\n"
            for start in range(0, len(group.pins), _ROWS):
                pins, stages = group.pins[start : start + _ROWS], group.stages[start : start + _ROWS]
                for row in pins.tolist():
                    verilog.write(instance % (number, *(names.get(net) or f"n{net}" for net in row)))
                    number += 1
                figures = np.stack([rate[pins], duty[pins]], axis=-1).reshape(len(pins), -1)
                table.writelines(line % tuple(row) for row in np.column_stack([stages, figures]).tolist())
        verilog.write("endmodule\n")


def scripts() -> dict[str, str]:
    names = {"liberty": LIBERTY, "top": TOP, "period": TRIAL_PERIOD_NS}
    return {name: environment("asic").get_template(f"{name}.j2").render(names) for name in (PROBE, ANALYSIS)}


def read_probe(log: str, library: Library) -> Probe:
    if error := re.search(rf"^Error.*{LIBERTY}.*", log, re.MULTILINE):
        raise library.unusable(f"OpenSTA cannot read it ({error[0]:.200})")
    version, internal_scale = _results(log, "probe")[0]
    if not float(internal_scale) > 0:
        raise ToolError(f"OpenSTA {version} finds no power in a test cell. Use another version, such as Debian's")
    return Probe(version, float(internal_scale))


def _results(log: str, kind: str) -> list[list[str]]:
    """OpenSTA goes on after an error, and exits with 0."""
    if error := re.search(r"^Error.*", log, re.MULTILINE):
        raise ToolError(f"OpenSTA failed: {error[0]:.300}")
    if not (lines := re.findall(rf"^RESULT {kind} (.*)", log, re.MULTILINE)):
        raise ToolError("OpenSTA ended without its results:\n" + "\n".join(log.splitlines()[-10:]))
    return [line.split() for line in lines]


def read_results(log: str, probe: Probe, netlist: Netlist, library: Library) -> Analysis:
    power = np.zeros((len(netlist.stages), 3))
    for stage, *figures in _results(log, "stage"):
        power[int(stage)] = [float(figure) for figure in figures]
    internal, switching, leakage = power.T
    if not (internal.sum() > 0 and switching.sum() > 0):
        raise library.unusable("OpenSTA finds no dynamic power in it, for which it needs a voltage and capacitances")
    if not (path := [int(number) for number in re.findall(r"\bc(\d+)/\w+ \(", log)]):
        raise library.unusable("OpenSTA finds no timed path through its cells")

    stages = np.concatenate([group.stages for group in netlist.instances])
    nets = np.concatenate([group.pins[:, len(group.cell.inputs)] for group in netlist.instances])

    def name(cell: int) -> str:
        return netlist.net_name(int(nets[cell]))

    return Analysis(
        TRIAL_PERIOD_NS - float(_results(log, "slack")[0][0]),
        netlist.stages[stages[path[-1]]],
        name(path[0]),
        name(path[-1]),
        internal / probe.internal_scale + switching,
        leakage,
        re.sub(r"\bc(\d+)\b", lambda found: name(int(found[1])), log),
    )
