"""`synth --board`. One design goes all the way; the ways to fail are tried on scripts in the place of the tools."""

import json
import os

import numpy as np
import pytest

from gbcd_hls import Detector
from gbcd_hls.board import serial_link
from gbcd_hls.board.boards import load_board
from gbcd_hls.board.loader import find_bitstream
from gbcd_hls.board.self_test import run_self_test
from gbcd_hls.board.serial_core import SerialCore
from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.config import Design, ScheduleChoices, WordLengths
from gbcd_hls.gbcd.description import describe
from gbcd_hls.gbcd.design_file import design_yaml, read_design
from gbcd_hls.gbcd.parameters import ParameterSet
from gbcd_hls.schedule import plan
from gbcd_hls.synth.bitstream import fit_schedule
from gbcd_hls.synth.shell import TOP
from gbcd_hls.tools import eda
from tests.board.ecp5_netlist import VERILATOR_OPTIONS, netlist_sources
from tests.board.simulated_board import SimulatedBoard, build_simulator, capture, fastest_baud

SHORT = WordLengths(h=6, y=6, gram=8, y_mf=9, z=6, llr=8, residual=9, inverse=8, reciprocal=4)
TINY = Design(B=2, U=2, K=1, word_lengths=SHORT, multipliers=32, schedule=ScheduleChoices(cycles_per_vector=12))
FLAGS = "--B", 4, "--U", 2, "--K", 1


@pytest.mark.slow
def test_a_tiny_design_reaches_a_bitstream_and_its_netlist_equals_the_golden_model(cli, tmp_path, monkeypatch):
    """One test, so that the netlist simulated is the very one that was placed, and Yosys runs only once."""
    make, netlists = eda.make, []

    def make_and_keep_the_netlist(folder, target="all", **options):
        make(folder, target, **options)
        netlists.extend([(folder / target).read_text()] if target.endswith(".json") else [])

    config, out = tmp_path / "design.yaml", tmp_path / "für die Platine"
    config.write_text(design_yaml(TINY))
    baud = fastest_baud(load_board("ulx3s-85f").pll(20.3))
    with monkeypatch.context() as patch:
        patch.setattr(eda, "make", make_and_keep_the_netlist)
        cli("synth", "--board", "ulx3s-85f", "--config", config, "--clock", 20.3, "--baud", baud, "--out", out)
    check_output(out)
    monkeypatch.setattr(serial_link, "_FIRST_WAIT", 60)  # a netlist runs at a few kilohertz
    monkeypatch.setattr(serial_link, "_LONGEST_WAIT", 60)
    check_netlist(*netlists)


def check_output(out):
    report, schedule = json.loads((out / "report.json").read_text()), plan(describe(TINY))
    assert (report["B"], report["U"], report["K"], report["board"]) == (2, 2, 1, "ulx3s-85f")
    assert 20.1 < report["clock_mhz"] < 20.3 < report["fmax_mhz"]  # the PLL cannot make 20.3 MHz
    assert report["throughput_mbps"] == pytest.approx(16 * report["clock_mhz"] / schedule.cycles_per_vector)
    assert report["dsps"] == schedule.multipliers
    assert min(report["luts"], report["flip_flops"]) > 1000 and report["brams"] > 0
    bitstream = find_bitstream(out, None).path.read_bytes()
    assert b"LFE5U-85F-6CABGA381" in bitstream[:100] and b"\xff\xff\xbd\xb3" in bitstream[:200]  # the preamble
    log, pins = (out / "logs" / "nextpnr.log").read_text(), len(load_board("ulx3s-85f").pins)
    assert "Critical path report for clock" in log
    assert f"Placed {report['dsps'] + report['brams'] + pins + 1} cells based on constraints" in log  # and the PLL
    assert read_design(out / "design.yaml").design == schedule.recorded_design


def check_netlist(netlist):
    sources = netlist_sources(netlist)
    assert all(cell in sources["netlist.v"] for cell in ("MULT18X18D", "DP16KD", "TRELLIS_DPR16X4", "CCU2C"))
    inputs = capture(TINY, blocks=2, vectors=3)
    with SimulatedBoard(build_simulator(sources, VERILATOR_OPTIONS, "-O0")) as board:
        assert board.verdict == "passed"
        with SerialCore(board.port) as core:
            run_self_test(core, 1)
            for settings in ({"denoiser": "box"}, {"parameters": ParameterSet((2.5,), (0.95,), 1.5)}):
                llr = Detector.from_design(TINY, qam=16, core=core, **settings).detect(**inputs)
                golden = Detector.from_design(TINY, qam=16, backend="numpy", **settings).detect(**inputs)
                assert len(np.unique(golden)) > 10
                np.testing.assert_array_equal(llr, golden)


def test_the_schedule_is_fitted_to_the_board_only_if_it_must_be():
    board = load_board("ulx3s-85f")
    assert fit_schedule(describe(Design(B=2, U=2, K=1)), board).design.multipliers is None
    assert 100 < fit_schedule(describe(Design()), board).multipliers <= 156
    with pytest.raises(InputError, match=r"needs \d+ multipliers, and ulx3s-85f has 156\. Use --multipliers 156"):
        fit_schedule(describe(Design(multipliers=500)), board)


def test_spare_luts_speed_up_the_papers_size_and_leave_its_ports():
    board, budgeted = load_board("ulx3s-85f"), plan(describe(Design(multipliers=156)))
    fitted = fit_schedule(describe(Design()), board)
    assert (fitted.cycles_per_vector, budgeted.cycles_per_vector) == (48, 64)
    assert 16 * 8 * board.pll(None).mhz / fitted.cycles_per_vector >= 300
    assert fitted.array.beat_entries == budgeted.array.beat_entries


@pytest.fixture
def tools(tmp_path, monkeypatch):
    """`tools(script)` installs native tools that do nothing, with this as nextpnr, and returns synth's arguments."""
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("GBCD_CACHE_DIR", str(tmp_path / "the cache"))

    def install(nextpnr, size=FLAGS, clock=("--clock", 80)):
        name = f"gbcd_b{size[1]}_u{size[3]}"
        netlist = json.dumps({"modules": {TOP: {"cells": {}}}})
        scripts = {"yosys": f"echo '{netlist}' > {name}.json", "nextpnr-ecp5": nextpnr, "ecppack": "true"}
        for tool, script in scripts.items():
            (tmp_path / tool).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / tool).chmod(0o755)
        return "synth", "--board", "ulx3s-85f", *size, *clock, "--native", "--out", tmp_path / "out"

    yield install
    assert not (tmp_path / "out").exists()


def routes(fmax, log=""):
    path = {"from": "posedge clk", "to": "posedge clk", "path": [{"to": {"cell": "core.gram"}}]}
    report = {"fmax": {"clk": {"achieved": fmax, "constraint": 80}}, "utilization": {}, "critical_paths": [path]}
    return f"echo '{json.dumps(report)}' > timing.json; echo '{log}' > next.log; echo routed > gbcd_b4_u2.config"


@pytest.mark.parametrize(
    ("nextpnr", "message"),
    [
        (routes(79.9), "the clock is 80.00 MHz, and the design reaches 79.90 MHz. Use --clock 75.00"),
        (routes(90, "Info:       hold  0.00 -0.06 Source"), "a hold time is violated"),
        (routes(90), "packer ended without writing gbcd_b4_u2.bit"),
        ("echo 'ERROR: Unable to place cell x'; exit 1", "The part may be too full. Try --multipliers 32"),
    ],
    ids=["setup", "hold", "no bitstream", "no placement"],
)
def test_a_failed_run_says_why_and_keeps_only_its_logs(cli, tools, tmp_path, nextpnr, message):
    error = cli(*tools(nextpnr), "--multipliers", 40, status=1).stderr
    (log,) = (tmp_path / "the cache" / "synth").glob("*/flow.log")
    assert message in error and str(log.parent) in error.split("Error:")[1]


def test_the_default_clock_slows_down_to_what_closes(cli, tools):
    report = """'{"fmax": {"clk": {"achieved": 90, "constraint": %s}}, "utilization": {}, "critical_paths": %s}'"""
    paths = """'[{"from": "posedge clk", "to": "posedge clk", "path": [{"to": {"cell": "core.gram"}}]}]'"""
    clock = """$(echo "$@" | sed 's/.*--freq \\([0-9.]*\\).*/\\1/')"""
    script = f"{routes(90)}; printf {report} {clock} {paths} > timing.json"
    error = cli(*tools(script, clock=()), status=1).stderr
    assert "It reaches 90.00 MHz, so trying again at 85.42 MHz" in error and "Packing the bitstream" in error


def test_a_design_that_is_too_large_shrinks_unless_its_budget_is_given(cli, tools):
    command = tools("echo 'Info:   TRELLIS_COMB: 167280/ 83640 200%'; exit 1", size=("--B", 32, "--U", 8))
    error = cli(*command, "--multipliers", 150, status=1).stderr
    assert "needs 167,280 LUTs, and ulx3s-85f has 83,640. Try --multipliers" in error and "trying again" not in error
    error = cli(*command, status=1).stderr
    assert "trying again with at most 32 multipliers" in error and "Use fewer antennas" in error


def test_a_crowded_design_shrinks_if_it_may_and_is_tried_otherwise(cli, tools, tmp_path):
    command = tools("echo 'Info:   TRELLIS_FF: 76000/ 83640 90%'; exit 1", size=("--B", 8, "--U", 2))
    error = cli(*command, status=1).stderr
    assert "trying again with at most" in error and "may take very long" in error.split("trying again")[-1]
    assert len(list((tmp_path / "the cache" / "synth").iterdir())) == 1  # only the last try's logs stay
    error = cli(*command, "--multipliers", 60, status=1).stderr
    assert "may take very long, or fail: the design needs 76,000 flip-flops" in error and "trying again" not in error


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--family", "xc7"], "either --board"),
        (["--baud", 15_000_000], "Choose another --baud"),
        (["--seed", -1], "the seed must be"),
        (["--nextpnr-options", "a; b"], "may hold only"),
        (["--part", "xc7a35t"], "goes with --family xc7"),
    ],
)
def test_bad_flags_are_refused_before_any_tool_runs(cli, tools, tmp_path, flags, message):
    assert message in cli(*tools("true"), *flags, status=1).stderr
    assert not (tmp_path / "the cache" / "synth").exists()


def test_a_file_of_the_users_is_not_overwritten(cli, tools, tmp_path):
    (tmp_path / "report.json").write_text("mine")
    assert "would be overwritten" in cli(*tools("true"), "--out", tmp_path, status=1).stderr
    assert (tmp_path / "report.json").read_text() == "mine" and not (tmp_path / "the cache" / "synth").exists()
