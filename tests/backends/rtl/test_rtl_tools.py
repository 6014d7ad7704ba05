"""What other tools make of the generated Verilog: Yosys, Icarus Verilog, FuseSoC and cocotb."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from gbcd_hls import Design, ScheduleChoices
from gbcd_hls.backends.rtl import TOP, verilog_files
from gbcd_hls.gbcd.description import describe
from gbcd_hls.generate import design_files
from gbcd_hls.schedule import plan
from gbcd_hls.schedule.pipeline import MULTIPLIER_BITS
from gbcd_hls.tools import eda
from tests.backends.rtl import axi_bench
from tests.backends.rtl.cocotb_runner import run_cocotb
from tests.designs import LONGEST, slow


def cells_in(sources):
    """`check -assert` fails on a combinational loop, which it finds across modules once they are flattened."""
    passes = f"hierarchy -check -top {TOP}\nproc\nflatten\nopt_expr\nopt_clean\ncheck -assert\n"
    written = eda.run_yosys(f"{passes}tee -q -o cells.json stat -json -width -top {TOP}", sources, ["cells.json"])
    return json.loads(written["cells.json"])["design"]["num_cells_by_type"]


@pytest.mark.parametrize(
    "design",
    [
        *slow(Design(), Design(schedule=ScheduleChoices(cycles_per_vector=16))),
        Design(B=11, U=7, K=2, order="paired", word_lengths=LONGEST, multipliers=60),
    ],
    ids=["default", "lean", "wide"],
)
def test_yosys_finds_the_schedules_multipliers_and_no_latch_or_loop(design):
    schedule = plan(describe(design))
    cells = cells_in(verilog_files(schedule))
    assert not [cell for cell in cells if "latch" in cell]
    products = {int(cell.removeprefix("$mul_")): count for cell, count in cells.items() if cell.startswith("$mul")}
    assert sum(products.values()) == schedule.multipliers
    assert max(products) <= 2 * MULTIPLIER_BITS


def test_yosys_would_find_a_loop():
    sources = {"loop.v": f"module {TOP}(input a, output b);\n  assign b = a ^ b;\nendmodule\n"}
    with pytest.raises(eda.FlowError, match="problem"):
        cells_in(sources)


def test_no_lint_warning_is_waived():
    assert not [name for name, text in verilog_files(plan(describe(Design()))).items() if "lint_off" in text]


@pytest.mark.slow
@pytest.mark.parametrize("name", axi_bench.DESIGNS)
def test_the_buses_with_cocotbext_axi(tmp_path, optional_tool, name):
    optional_tool("iverilog")
    design = axi_bench.DESIGNS[name]
    sources = verilog_files(plan(describe(design)), axi_bench.table_for(design))
    assert len(run_cocotb(axi_bench.__file__, sources, TOP, tmp_path, {"AXI_BENCH_DESIGN": name})) == 7


@pytest.mark.parametrize(
    "design",
    [Design(B=7, U=5, K=2, order="paired", multipliers=32), Design(B=11, U=5, K=1)],
    ids=["folded", "the paper's, with lanes and a row to spare"],
)
def test_the_generated_bench_passes_through_fusesoc_and_can_fail(tmp_path, optional_tool, design):
    """Icarus has four states, so this also shows that no unknown bit reaches the output."""
    optional_tool("iverilog")
    for name, text in design_files(plan(describe(design)), axi_bench.table_for(design)).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")

    def simulate():
        fusesoc = Path(sys.executable).with_name("fusesoc")
        command = [fusesoc, "--cores-root", ".", "run", "--clean", "--target", "sim", f"gbcd-hls:gbcd:{design.name}"]
        return subprocess.run(
            command, cwd=tmp_path / "rtl", text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )

    run = simulate()
    assert (run.returncode, "PASS: 60 output beats" in run.stdout) == (0, True), run.stdout
    expected = tmp_path / "rtl/bench/expected.hex"
    beats = expected.read_text().split()
    beats[17] = f"{int(beats[17], 16) ^ 1:065x}"
    expected.write_text("\n".join(beats))
    run = simulate()
    assert (run.returncode != 0, "FAIL: output beat 17" in run.stdout) == (True, True), run.stdout
