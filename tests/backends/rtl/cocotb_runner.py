"""Runs cocotb tests in Icarus Verilog. cocotb exits 0 whatever happened, so the verdict is read from results.xml."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

from cocotb_tools.runner import get_runner


def run_cocotb(module, sources, top, folder, environment=None):
    """Run the cocotb tests in the file `module`, and return their names. Fails unless some ran and all passed."""
    module, folder = Path(module).resolve(), Path(folder).resolve()
    results, log = folder / "results.xml", folder / "simulation.log"
    results.unlink(missing_ok=True)
    for name, text in sources.items():
        (folder / name).write_text(text, encoding="utf-8")
    runner, verilog = get_runner("icarus"), [folder / name for name in sources if name.endswith(".v")]
    runner.build(sources=verilog, hdl_toplevel=top, build_dir=folder, timescale=("1ns", "1ps"), always=True)
    with (
        mock.patch.object(sys, "path", [str(module.parent), *sys.path]),
        mock.patch.dict(os.environ, {"PYTHONWARNINGS": "ignore::DeprecationWarning", **(environment or {})}),
        suppress(SystemExit, RuntimeError),
    ):
        runner.test(module.stem, top, seed=1, results_xml=str(results), log_file=log)
    ending = log.read_text(encoding="utf-8")[-8000:]
    assert results.is_file(), f"the simulation did not finish:\n{ending}"
    cases = list(ElementTree.parse(results).iter("testcase"))
    assert cases, f"cocotb ran no test:\n{ending}"
    bad = [case.get("name") for case in cases if any(child.tag in ("failure", "error", "skipped") for child in case)]
    assert not bad, f"{bad} did not pass:\n{ending}"
    return [case.get("name") for case in cases]
