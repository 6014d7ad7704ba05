"""The generated test bench in Icarus Verilog, whose registers and memories start unknown."""

import subprocess

from gbcd_hls import ParameterSet, ParameterTable


def few_sets(design):
    """So that loading them is quick. The bench's first block asks for the PME with 256-QAM."""
    sets = {(qam, "nlos", 0): ParameterSet((1.5,) * design.K, (0.95,) * design.K, 1.25) for qam in (16, 256)}
    return ParameterTable(design.B, design.U, design.K, design.L, design.order, sets, init=design.init)


def run_bench(folder):
    """All the Verilog in a flat folder."""
    sources = sorted(path.name for path in folder.glob("*.v"))
    subprocess.run(["iverilog", "-s", "gbcd_bench", "-o", "bench.vvp", *sources], cwd=folder, check=True)
    return subprocess.run(["vvp", "-n", "bench.vvp"], cwd=folder, capture_output=True, text=True, timeout=600).stdout
