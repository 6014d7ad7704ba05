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
        *slow(Design(B=11, U=7, K=2, order="paired", word_lengths=LONGEST, multipliers=60)),
        Design(B=4, U=2, K=1),
    ],
    ids=["default", "lean", "wide", "small"],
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


def flat_core(sources):
    """Fails if logic alone leads from an input port to an output port. Otherwise, returns the top level as JSON."""
    script = f"""hierarchy -check -top {TOP}\nproc\nflatten\nopt_clean
        select -assert-none i:* %co*:-$dff,$memwr_v2 o:* %i
        json -o ports.json x:*"""
    return json.loads(eda.run_yosys(script, sources, ["ports.json"])["ports.json"])["modules"][TOP]


@pytest.fixture(scope="module")
def small_core():
    return verilog_files(plan(describe(Design(B=4, U=2, K=1))))


def test_no_path_runs_from_an_input_to_an_output_and_vivado_is_told_of_every_port(small_core):
    core = flat_core(small_core)
    attributes = {port: core["netnames"][port]["attributes"] for port in core["ports"]}
    named = {port: found["X_INTERFACE_INFO"].removeprefix("xilinx.com:").split() for port, found in attributes.items()}
    assert named.pop("clk") == ["signal:clock:1.0", "clk", "CLK"]
    assert named.pop("rst") == ["signal:reset:1.0", "rst", "RST"]
    assert all(f"{bus}_{signal.lower()}" == port for port, (_, bus, signal) in named.items())
    kinds = {(bus, kind.split(":")[1]) for kind, bus, _ in named.values()}
    assert kinds == {("s_axis", "axis"), ("m_axis", "axis"), ("s_axil", "aximm")}
    assert attributes["clk"]["X_INTERFACE_PARAMETER"] == "ASSOCIATED_BUSIF s_axis:m_axis:s_axil, ASSOCIATED_RESET rst"
    assert attributes["rst"]["X_INTERFACE_PARAMETER"] == "POLARITY ACTIVE_HIGH"


@pytest.mark.slow
def test_yosys_would_find_a_path_through_the_core(small_core):
    hasty = small_core["gbcd_registers.v"].replace("{2{accepting}}", "{2{takes_write}}")
    with pytest.raises(eda.FlowError, match="selection is not empty"):
        flat_core(small_core | {"gbcd_registers.v": hasty})


def test_nothing_is_written_to_the_table_before_the_first_reset_takes_hold(small_core):
    """Whatever the registers hold at power-up. The table keeps its contents through a reset, so damage would stay."""
    quiet = " ".join(f"-prove {part}_write 0" for part in ("directory", "alpha", "segment"))
    script = f"prep -flatten -top gbcd_registers\nsat -seq 2 -set-at 1 rst 1 {quiet} -verify"
    assert "no model found: SUCCESS" in eda.run_yosys(script, small_core)["yosys.log"]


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
    [Design(B=7, U=5, K=2, order="paired", multipliers=32), *slow(Design(B=11, U=5, K=1))],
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

    expected = tmp_path / "rtl/bench/expected.hex"
    beats = expected.read_text().split()
    run = simulate()
    assert (run.returncode, f"PASS: {len(beats)} output beats" in run.stdout) == (0, True), run.stdout
    beats[17] = f"{int(beats[17], 16) ^ 1:065x}"
    expected.write_text("\n".join(beats))
    run = simulate()
    assert (run.returncode != 0, "FAIL: output beat 17" in run.stdout) == (True, True), run.stdout
