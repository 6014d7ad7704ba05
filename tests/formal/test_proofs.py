"""Proofs with SymbiYosys. Only PASS counts, since a fault that takes long to reach gives UNKNOWN and not FAIL."""

import importlib.util
import subprocess
from pathlib import Path

import pytest

from gbcd_hls import Design
from gbcd_hls.backends.packets import PacketFormat
from gbcd_hls.backends.rtl import verilog_files
from gbcd_hls.gbcd.description import describe
from gbcd_hls.schedule import plan
from gbcd_hls.tools import eda

SCHEDULE = plan(describe(Design(B=8, U=2)))
# The rules on the buses follow from the last few cycles. The others need an invariant, which PDR finds.
ENGINES = {"bus_rules": "smtbmc yices", "buffer_rules": "abc pdr", "credit_rules": "abc pdr"}
SCRIPT = """[options]
mode prove
depth 4
aigsmt none

[engines]
{engine}

[script]
read_verilog -defer {verilog}
read_verilog -formal -sv -DINPUT_BITS={input_bits} {rules}.sv
prep -flatten -top {rules}
cutpoint t:$mul
memory_map -formal {mapped}
opt_clean

[files]
{files}
"""


def prove(folder, rules, fault=None):
    """sby's verdict and its log. `fault` is a file, some text in it, and what to put in its place."""
    sources = verilog_files(SCHEDULE)
    if rules != "bus_rules":
        sources = {name: sources[name] for name in ("gbcd_output_buffer.v", "gbcd_credits.v")}
    if fault:
        name, right, wrong = fault
        assert sources[name].count(right) == 1
        sources[name] = sources[name].replace(right, wrong)
    verilog = " ".join(name for name in sources if name.endswith(".v"))
    sources[f"{rules}.sv"] = Path(__file__).with_name(f"{rules}.sv").read_text()
    settings = {"engine": ENGINES[rules], "input_bits": PacketFormat(SCHEDULE).input_bits, "mapped": "c:*buffer.words"}
    sources["proof.sby"] = SCRIPT.format(rules=rules, verilog=verilog, files="\n".join(sources), **settings)
    for name, text in sources.items():
        (folder / name).write_text(text, encoding="utf-8")
    abc = Path(importlib.util.find_spec("pyosys").origin).with_name("yosys-abc")
    tools = ["--yosys", "yowasp-yosys", "--smtbmc", "yowasp-yosys-smtbmc", "--witness", "yowasp-yosys-witness"]
    command = ["yowasp-sby", *tools, "--abc", abc, "proof.sby"]
    done = subprocess.run(command, cwd=folder, env=eda.tool_environment(), capture_output=True, text=True)
    return (folder / "proof/status").read_text().split()[0], done.stdout + done.stderr


@pytest.mark.parametrize(
    "rules",
    [
        pytest.param("bus_rules", marks=pytest.mark.slow),
        pytest.param("buffer_rules", marks=pytest.mark.slow),
        "credit_rules",
    ],
)
def test_the_rules_are_proved(tmp_path, rules):
    verdict, log = prove(tmp_path, rules)
    assert verdict == "PASS", log


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rules", "fault", "expected"),
    [
        ("bus_rules", ("gbcd_output_buffer.v", "!out_valid || out_ready", "1'b1"), "UNKNOWN"),
        ("bus_rules", ("gbcd_registers.v", "answering && !s_axil_bready", "1'b0"), "UNKNOWN"),
        ("buffer_rules", ("gbcd_output_buffer.v", ".give(fetch)", ".give(in_valid)"), "FAIL"),
        ("buffer_rules", ("gbcd_output_buffer.v", "if (fetch) tail", "if (waiting) tail"), "FAIL"),
        ("credit_rules", ("gbcd_credits.v", "count != 1", "count != 0"), "FAIL"),
    ],
    ids=["stall ignored", "answer dropped", "place freed early", "word skipped", "one credit too many"],
)
def test_a_planted_fault_fails_the_proof(tmp_path, rules, fault, expected):
    verdict, log = prove(tmp_path, rules, fault)
    assert verdict == expected, log
