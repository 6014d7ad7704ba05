"""The generated folder as its user meets it: the test bench, other compilers and headers, and the project files."""

import importlib.util
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from gbcd_hls import Design, ScheduleChoices, WordLengths
from gbcd_hls.backends.hls import bench_files, hls_files
from gbcd_hls.backends.numpy.engine import GoldenEngine
from gbcd_hls.gbcd.description import describe
from gbcd_hls.limits import bits_per_symbol
from gbcd_hls.schedule import plan
from gbcd_hls.verify import stimuli

PAPER = Design()
# Between them the three have every pattern of stage, identity, rounding and block size.
ODD = Design(
    B=13,
    U=5,
    K=4,
    order="paired",
    word_lengths=WordLengths(h=7, y=9, gram=9, y_mf=11, z=7, llr=9, residual=10, inverse=11, reciprocal=4),
    rounding="convergent",
    multipliers=64,
    schedule=ScheduleChoices(array_identity="winograd", bcd_identity="gauss"),
)
SINGLE = Design(B=9, U=3, K=2, L=1, order="none", rounding="floor", word_lengths=WordLengths(h=16, y=10, z=16))
PASSED = re.compile(r"^PASS: 0 of [1-9]\d* LLRs differ$", re.MULTILINE)
STRICT = "CXXFLAGS=-O0 -Werror"


@pytest.fixture(scope="module")
def amd_headers():
    """Found without importing hls4ml, which is slow."""
    return Path(importlib.util.find_spec("hls4ml").origin).parent / "templates" / "vivado" / "ap_types"


def write(folder, design, vectors=3):
    schedule, blocks = plan(describe(design)), stimuli.corner_blocks(design, vectors)
    for name, text in (
        hls_files(schedule) | bench_files(schedule, blocks, GoldenEngine(describe(design)).run(blocks))
    ).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def run(folder, *command, **environment):
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, env=os.environ | environment)


def assert_passes(done):
    assert done.returncode == 0, done.stdout + done.stderr[:4000]
    assert PASSED.search(done.stdout)
    assert "WARNING" not in done.stdout  # how AMD's streams report misuse
    assert not done.stderr


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("Entwurf ü"), PAPER)
    # Optimised, since some of GCC's warnings need that.
    assert_passes(run(folder, "make", "CXXFLAGS=-O2 -Werror"))
    return folder


def run_edited(built, folder, name, edit):
    for file in ("stimuli.txt", "expected.txt"):
        text = (built / "bench" / file).read_text()
        (folder / file).write_text(edit(text) if file == name else text)
    return run(folder, built / "build" / "bench")


def flip_last(text):
    head, _, last = text.rpartition(" ")
    return f"{head} {int(last) ^ 1}\n"


def test_one_flipped_bit_fails_the_bench(built, tmp_path):
    assert_passes(run_edited(built, tmp_path, "expected.txt", str))
    done = run_edited(built, tmp_path, "expected.txt", flip_last)
    assert done.returncode == 1
    assert "block 9, vector 2, user 15, bit 7" in done.stdout
    assert "FAIL: 1 of 3840 LLRs differ" in done.stdout


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("expected.txt", lambda text: text[:-20], "expected.txt ends too early"),
        ("expected.txt", lambda text: text + "0\n", "expected.txt holds more codes"),
        ("stimuli.txt", lambda text: text.replace("-2048", "x", 1), "not an integer"),
        ("stimuli.txt", lambda text: text.replace("codes 1", "codes 2"), "not in the format"),
    ],
)
def test_a_damaged_vector_file_fails_the_bench(built, tmp_path, name, edit, message):
    done = run_edited(built, tmp_path, name, edit)
    assert done.returncode == 1
    assert message in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(("compiler", "design"), [("g++", PAPER), ("clang++", ODD)], ids=["g++", "clang"])
def test_amds_headers_give_the_same_bits(tmp_path, optional_tool, amd_headers, compiler, design):
    folder = write(tmp_path, design)
    for stand_in in (folder / "native").iterdir():
        stand_in.unlink()
    assert_passes(run(folder, "make", f"CXX={optional_tool(compiler)}", STRICT, f"HLS_INCLUDE={amd_headers}"))


@pytest.mark.parametrize(("compiler", "design"), [("clang++", PAPER), ("g++", ODD), ("clang++", SINGLE)])
def test_warnings_and_sanitizers_find_nothing(tmp_path, optional_tool, compiler, design):
    flags = f"{STRICT} -fsanitize=address,undefined -fno-sanitize-recover=all"
    assert_passes(run(write(tmp_path, design), "make", f"CXX={optional_tool(compiler)}", flags))


def as_hardware_runs_it(top):
    """Give the FIFOs the depths of their pragmas, and start the calls of the DATAFLOW region side by side."""
    head, _, region = top.partition("#pragma HLS DATAFLOW\n")
    region, depths = re.subn(r"#pragma HLS STREAM variable=(\w+) depth=(\d+)", r"\1.depth = hls::capped(\2);", region)
    assert depths == region.count("hls::stream<")
    region = re.sub(
        r"^    (\w+(<[\w *]+>)?\([\w\s,]+\);)", r"hls::region().start([&] { \1 });", region, flags=re.MULTILINE
    )
    return head + region.removesuffix("}\n") + "hls::region().finish();\n}\n"


@pytest.mark.parametrize("design", [PAPER, ODD], ids=["paper", "odd"])
def test_the_fifo_depths_cannot_deadlock(tmp_path, design):
    folder = write(tmp_path, design, vectors=plan(describe(design)).slots + 9)  # more than the deepest FIFO holds
    top = folder / "src" / "gbcd.cpp"
    top.write_text(as_hardware_runs_it(top.read_text()))
    # No compiler reads the pragmas, so have this one check that their variables exist.
    for stage in (folder / "src" / "stages").iterdir():
        text = stage.read_text(encoding="utf-8")
        stage.write_text(re.sub(r"#pragma HLS \w+ variable=(\w+).*", r"(void)\1;", text), encoding="utf-8")
    (folder / "native" / "hls_stream.h").write_bytes((Path(__file__).parent / "bounded" / "hls_stream.h").read_bytes())
    assert_passes(run(folder, "make", STRICT))
    assert "DEADLOCK" in run(folder / "bench", "../build/bench", GBCD_TEST_DEPTH="2").stdout


def test_both_vitis_projects_name_the_same_real_files(built, optional_tool):
    stubs = "proc unknown {args} { puts $args }; source [lindex $argv 0]"
    (built / "stubs.tcl").write_text(stubs)
    done = run(built / "src", optional_tool("tclsh"), "../stubs.tcl", "../run_hls.tcl")
    commands = [line.split() for line in done.stdout.splitlines()]
    assert [words[0] for words in commands[-3:]] == ["csim_design", "csynth_design", "cosim_design"]
    config = (built / "hls_config.cfg").read_text()
    files = re.findall(r"^(?:syn|tb)\.file=(.*)", config, re.MULTILINE)
    assert files == [words[-1] for words in commands if words[0] == "add_files"]
    assert all((built / name).is_file() for name in files)
    top = re.search(r"syn\.top=(\w+)", config)[1]
    assert ["set_top", top] in commands
    assert f"void {top}(" in (built / files[0]).read_text()
    assert "native" not in config + done.stdout


@pytest.mark.parametrize("budget", [32, 156, None])
def test_the_budget_sets_the_unrolling(budget):
    schedule = plan(describe(Design(multipliers=budget)))
    files = hls_files(schedule)
    assert (
        f"LANES = {schedule.array.lanes}, SLICES = {schedule.array.product.slices};" in files["src/stages/pe_array.h"]
    )
    assert f"PIPELINE II={schedule.bcd.turn}\n#pragma HLS DEPENDENCE" in files["src/stages/bcd.h"]
    assert f"PIPELINE II={schedule.intervals['llr_unit']}\n" in files["src/stages/llr_unit.h"]
    assert files["src/gbcd.cpp"].count("bcd_module<") == schedule.bcd.modules


@pytest.mark.parametrize("design", [PAPER, ODD, SINGLE])
def test_the_source_fits_120_columns(design):
    lines = [line for text in hls_files(plan(describe(design))).values() for line in text.splitlines()]
    assert [line for line in lines if len(line) > 120 or line != line.rstrip()] == []


def test_the_generated_stimuli_are_a_working_link():
    """Noise alone, or saturated LLRs, would exercise little."""
    engine, blocks = GoldenEngine(describe(PAPER)), stimuli.portable_blocks(PAPER, 20)
    streams = engine.run(blocks)
    for mode, v, llr in zip(blocks.modes, streams["v"], streams["llr"], strict=True):
        grid = v * engine.formats.v.step * np.sqrt(mode.qam)
        assert 0.05 < np.std(grid % 2 - 1) < 0.45  # uniform would give 0.58
        assert 0 < np.median(abs(llr[..., : bits_per_symbol(mode.qam)])) < engine.formats.llr.highest / 10
