"""`synth --liberty`, on Debian's qflow-tech-osu018."""

import itertools
import json
import re
import shutil
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

from gbcd_hls.backends.rtl import TOP
from gbcd_hls.errors import ToolError
from gbcd_hls.gbcd.description import describe
from gbcd_hls.gbcd.design_file import read_design
from gbcd_hls.generate import design_files
from gbcd_hls.resources import TEMPLATES
from gbcd_hls.schedule import plan
from gbcd_hls.synth.asic import estimate
from gbcd_hls.synth.asic.flow import Flow
from gbcd_hls.synth.asic.library import MAJORITY, XOR3, read_library
from gbcd_hls.synth.asic.simulator import Activity, GateCore
from gbcd_hls.tools import eda
from tests.backends.rtl.icarus import few_sets, run_bench

OSU018 = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
TINY = Path(__file__).parents[2] / "examples/tiny.yaml"

# A core in miniature, which maps in a second: each beat's two bytes are multiplied, and pass through an SRAM.
MINIATURE = f"""
module {TOP} (
    input clk, rst, s_axis_tvalid, s_axis_tlast, m_axis_tready, s_axil_bready, s_axil_rready, input [3:0] s_axil_wstrb,
    input [15:0] s_axis_tdata, output s_axis_tready, m_axis_tvalid, m_axis_tlast, output [15:0] m_axis_tdata
);
  wire [15:0] p;
  assign s_axis_tready = 1;
  gbcd_multiplier #(8, 8) u_product (.clk(clk), .a(s_axis_tdata[7:0]), .b(s_axis_tdata[15:8]), .p(p));
  gbcd_store u_store (clk, rst, s_axis_tvalid, s_axis_tlast, p, m_axis_tvalid, m_axis_tlast, m_axis_tdata);
endmodule
module gbcd_store (input clk, rst, in_valid, in_last, input [15:0] in, output valid, last, output [15:0] out);
  reg [3:0] valids, lasts, head, tail;
  always @(posedge clk)
    {{valids, lasts, head, tail}} <= rst ? 0 : {{valids[2:0], in_valid, lasts[2:0], in_last, head + 1'b1, head}};
  assign {{valid, last}} = {{valids[3], lasts[3]}};
  gbcd_sram #(16, 4) u_sram (clk, 1'b1, head, in, 1'b1, tail, out);
endmodule
"""
# Yosys cannot read such a cell.
TWO_FLIP_FLOPS = """
type (pair) { base_type : array; data_type : bit; bit_width : 2; bit_from : 1; bit_to : 0; downto : true; }
cell (TWO_FLIP_FLOPS) {
  area : 170;
  ff_bank (IQ, IQN, 2) { next_state : "D"; clocked_on : "C"; }
  pin (C) { direction : input; }
  bus (D) { bus_type : pair; direction : input; }
  bus (Q) { bus_type : pair; direction : output; function : "IQ"; }
}
"""


@pytest.fixture(scope="module")
def library(optional_tool, optional_file):
    optional_tool("sta")
    return read_library(optional_file(OSU018))


def without(text, *cells):
    return re.sub(rf"(?ms)^cell \(({'|'.join(cells)})\) .*?^}}\n", "", text)


def miniature(library, folder):
    modules = {
        Path(x).name: (TEMPLATES / "rtl/library" / x).read_text() for x in ("gbcd_multiplier.v", "asic/gbcd_sram.v")
    }
    flow = Flow({"core.v": MINIATURE, **modules}, library, folder)
    return flow, flow.map()


def multiply(netlist):
    factors = np.random.default_rng(0).integers(-128, 128, (300, 2), np.int8)
    core = GateCore(netlist, patience=10)
    core.watch(range(200))
    assert core.exchange([factors.tobytes()]) == [factors.astype(int).prod(axis=1).astype("<i2").tobytes()]
    return core.activity


@pytest.fixture(scope="module")
def mapped(library, tmp_path_factory):
    return miniature(library, tmp_path_factory.mktemp("a folder"))


def cell_counts(netlist):
    return {group.cell.name: len(group.pins) for group in netlist.instances}


def test_the_cells_functions_and_areas(library):
    assert (library.name, library.volts, library.gate_area) == ("osu018_stdcells", 1.8, 24)
    assert library.cells["FAX1"].outputs == {"YC": MAJORITY, "YS": XOR3}
    flip_flop = library.cells["DFFPOSX1"]
    assert (flip_flop.inputs, flip_flop.outputs, flip_flop.clock) == (("D",), {"Q": 0b10}, "CLK")
    assert not {"LATCH", "TBUFX1"} & set(library.cells)


def test_a_mapped_multiplier_is_right_with_and_without_a_full_adder(library, mapped, tmp_path):
    (tmp_path / "plain.lib").write_text(without(library.text, "FAX1"))
    _, plain = miniature(read_library(tmp_path / "plain.lib"), tmp_path)
    areas = []
    for netlist in (mapped[1], plain):
        multiply(netlist)
        areas.append(sum(library.cells[name].area * count for name, count in cell_counts(netlist).items()))
    assert cell_counts(mapped[1])["FAX1"] > 10 and areas[0] < areas[1]
    assert [(plain.stages[x.stage], x.bits) for x in plain.srams] == [("store", 256)]


def test_a_library_in_other_units_whose_adder_and_flip_flop_invert(library, mapped, tmp_path):
    text = without(library.text, "DFFNEGX1", "DFFSR").replace('"1ns"', '"1ps"').replace("(1,pf)", "(1,ff)")
    text = (
        text.replace('function : "DS0000"', 'function : "P0002"', 1).rstrip().removesuffix("}") + TWO_FLIP_FLOPS + "}"
    )
    text = re.sub(r'function : "(\(\(\(A B\)\+\(B C.*|\(\(A\^B\)\^C\))"', r'function : "!\1"', text)
    (tmp_path / "other.lib").write_text(text)
    other = read_library(tmp_path / "other.lib")
    assert other.cells["DFFPOSX1"].outputs == {"Q": 0b01} and other.cells["FAX1"].outputs["YS"] == XOR3 ^ 0xFF
    flow, netlist = miniature(other, tmp_path)
    assert cell_counts(netlist)["FAX1"] > 10 and 0.001 < flow.analyse(netlist, multiply(netlist)).period_ns < 0.005


def test_the_booth_rows_are_proved_to_be_the_product():
    """For both signs, odd and even widths, either order, a single bit, and a result that is cut or widened."""
    cases = itertools.product(("", "signed"), [(4, 5, 9), (5, 2, 5), (1, 3, 4), (3, 3, 8)])
    products = "".join(
        f"module m{n}(input {sign} [{a}:1] a, input {sign} [{b}:1] b, output [{y}:1] y); assign y = a * b; endmodule\n"
        for n, (sign, (a, b, y)) in enumerate(cases)
    )
    proofs = "".join(
        f"copy m{n} b{n}\ntechmap -map booth.techmap b{n}\nselect -assert-none b{n}/t:$mul\n"
        f"miter -equiv -flatten -make_assert m{n} b{n} both{n}\nsat -verify -prove-asserts both{n}\n"
        for n in range(8)
    )
    sources = {"m.v": products, "booth.techmap": (TEMPLATES / "asic/booth.techmap").read_text(encoding="utf-8")}
    top = f"module top; {' '.join(f'm{n} u{n}();' for n in range(8))} endmodule"
    log = eda.run_yosys(f"hierarchy -top top\nproc\nwreduce\n{proofs}", sources | {"top.v": top})["yosys.log"]
    assert log.count("no model found: SUCCESS") == 8


def test_activity_is_counted(mapped):
    netlist = mapped[1]
    activity, address = multiply(netlist), netlist.srams[0].ports["write_address"]
    assert activity.cycles == 200 and activity.ones[address[0]] == 100
    assert list(activity.toggles[address[:3]]) == [200, 100, 50]


def test_power_follows_the_activity_and_the_librarys_figures(library, mapped):
    flow, netlist = mapped
    busy = multiply(netlist)
    idle = Activity(0 * busy.toggles, busy.ones, busy.cycles)
    half = Activity(busy.toggles, 2 * busy.ones, 2 * busy.cycles)
    found = [flow.analyse(netlist, activity) for activity in (idle, half, busy)]
    idle_pj, half_pj, busy_pj = (1e12 * x.joules_per_cycle.sum() for x in found)
    # In the library, a flip-flop's clock pin takes 0.007 pJ to rise and 0.110 to fall, at a slew of 0.06 ns.
    assert idle_pj / cell_counts(netlist)["DFFPOSX1"] == pytest.approx(0.117, rel=0.07)
    assert busy_pj > 3 * idle_pj and busy_pj - idle_pj == pytest.approx(2 * (half_pj - idle_pj), rel=0.01)
    assert (found[0].path_stage, found[0].path_end[:11]) == ("product", "u_product.p") and 1 < found[0].period_ns < 5


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: "module not_liberty; endmodule", "no `library` group"),
        (lambda text: text[: len(text) // 2], "Yosys cannot read it"),
        (lambda text: without(text, "DFFPOSX1", "DFFNEGX1", "DFFSR"), "no D flip-flop"),
        (lambda text: re.sub(r"area : \d+;", "", text), "no inverter, no two-input NAND gate"),
        (lambda text: text.replace("internal_power", "other"), "no power tables"),
    ],
)
def test_an_unusable_library_is_refused_at_once(cli, library, tmp_path, damage, message):
    (tmp_path / "my cells.lib").write_text(damage(library.text))
    error = cli("synth", "--liberty", tmp_path / "my cells.lib", "--out", tmp_path / "out", status=1).stderr
    assert "my cells.lib is not a usable standard-cell library" in error and message in error
    assert not (tmp_path / "out").exists()


def test_a_library_that_only_opensta_refuses(cli, library, tmp_path):
    (tmp_path / "cells.lib").write_text(re.sub(r".*threshold_pct.*", "", library.text))
    assert "OpenSTA cannot read it" in cli("synth", "--liberty", tmp_path / "cells.lib", status=1).stderr


def test_missing_files_tools_and_flags_that_do_not_apply(cli, library, tmp_path, monkeypatch):
    assert "cannot read" in cli("synth", "--liberty", tmp_path / "none.lib", status=1).stderr
    assert "give either" in cli("synth", "--liberty", OSU018, "--family", "ecp5", status=1).stderr
    assert "Leave out --clock" in cli("synth", "--liberty", OSU018, "--clock", 100, status=1).stderr
    assert "0 or more" in cli("synth", "--liberty", OSU018, "--ram-bit", "nan", status=1).stderr
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "apt install opensta" in cli("synth", "--liberty", OSU018, status=1).stderr


@pytest.mark.slow
def test_a_whole_core_and_its_netlist_from_an_unknown_state(cli, library, optional_tool, tmp_path, monkeypatch):
    optional_tool("iverilog")
    design, out, bench = read_design(TINY, K=2).design, tmp_path / "estimate", tmp_path / "bench"
    (table := tmp_path / "table.yaml").write_text(few_sets(design).to_yaml())
    flags = ("--config", TINY, "--K", 2, "--parameters", table)
    monkeypatch.setattr(estimate, "measure_activity", measure := Mock(wraps=estimate.measure_activity))
    printed = cli("synth", "--liberty", OSU018, *flags, "--ram-bit", 0.5, "--out", out).stdout

    report = json.loads((out / "report.json").read_text())
    for key in ("area_mm2", "gate_equivalents", "ram_bits", "power_mw"):
        assert sum(stage[key] for stage in report["stages"].values()) == pytest.approx(report[key]) != 0
    assert report["ram_area_mm2"] == pytest.approx(report["ram_bits"] * 12e-6)
    assert report["critical_path"]["stage"] in report["stages"] and f"{report['fmax_mhz']:.1f} MHz" in printed
    assert 150 < report["fmax_mhz"] < 600  # an unbuffered net would take it far below

    netlist = (out / "netlist.v").read_text()
    script = f"read_liberty -lib cells.lib\nhierarchy -top {TOP}\nflatten\ntee -o area.txt stat -liberty cells.lib"
    counted = eda.run_yosys(script, {"netlist.v": netlist, "cells.lib": library.text}, ["area.txt"])["area.txt"]
    assert float(re.search(r"Chip area for .*: (\S+)", counted)[1]) == pytest.approx(1e6 * report["area_mm2"])

    cli("report", "--config", out / "design.yaml", "--synth", out, "--drops", 1, "--out", tmp_path / "sheet.html")
    assert f"{report['power_mw']:.2f} mW" in (tmp_path / "sheet.html").read_text(encoding="utf-8")

    # The estimate's own check of the netlist can fail.
    mapped, *others = measure.call_args.args
    adders = next(group for group in mapped.instances if group.cell.name == "FAX1")
    adders.pins[:, 0] = adders.pins[:, 1]
    with pytest.raises(ToolError, match="golden model"):
        estimate.measure_activity(mapped, *others)

    # The library's own models have four states, and every flip-flop and SRAM starts as X.
    bench.mkdir()
    for name, text in design_files(plan(describe(design)), few_sets(design), asic=True).items():
        if name.startswith("rtl/") and name.endswith((".hex", "gbcd_bench.v", "gbcd_sram.v")):
            (bench / Path(name).name).write_text(text, encoding="utf-8")
    (bench / "netlist.v").write_text(netlist)
    shutil.copy(OSU018.with_suffix(".v"), bench)
    beats = len((bench / "expected.hex").read_text().split())
    assert (bench / "load_sets.hex").exists() and f"PASS: {beats} output beats" in run_bench(bench)
