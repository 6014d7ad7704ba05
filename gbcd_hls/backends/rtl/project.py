"""The files of a detector in Verilog."""

import re
from collections.abc import Sequence
from pathlib import Path

from gbcd_hls.backends.rtl.rendering import TOP, render
from gbcd_hls.backends.rtl.top_level import TopLevel
from gbcd_hls.dataflow.patterns import Sweep
from gbcd_hls.gbcd.parameters import ParameterTable
from gbcd_hls.resources import TEMPLATES
from gbcd_hls.schedule import Schedule

__all__ = ["TOP", "probe_file", "project_files", "verilog_files"]


def verilog_files(schedule: Schedule, table: ParameterTable | None = None) -> dict[str, str]:
    """A module a file, and the memories' contents, by their names in one flat folder."""
    return _sources(TopLevel(schedule, table))


def _sources(core: TopLevel) -> dict[str, str]:
    files = {
        f"{TOP}.v": render("detector.v.j2", core=core),
        **{f"gbcd_{x}.v": render(f"{x}.v.j2", core=core) for x in ("framer", "registers", "parameter_table")},
        "gbcd_pe_array.v": render("pe_array.v.j2", core=core, stages=core.array_stages),
    }
    if sweep := core.graph.at_most_one(Sweep):
        files[f"{core.module_name(sweep)}_module.v"] = render("bcd_module.v.j2", core=core, stage=sweep)
    for stage in core.lone_stages:
        files[f"{core.module_name(stage)}.v"] = render(core.template(stage), core=core, stage=stage)
    for product in core.products:
        files[f"{product.name}.v"] = render("inner_product.v.j2", product=product)
    for module in (module for kernel in core.kernel_modules for module in kernel.with_parts):
        files[f"{module.name}.v"] = render("kernel_part.v.j2" if module.is_part else "kernel.v.j2", module=module)
        files |= module.tables.memory_files
    return dict(sorted((files | _library("".join(files.values())) | core.table.memory_files()).items()))


def _library(verilog: str) -> dict[str, str]:
    """The fixed modules that this Verilog needs."""
    unneeded = {path.stem: path.read_text(encoding="utf-8") for path in (TEMPLATES / "rtl/library").glob("*.v")}
    files: dict[str, str] = {}
    while needed := set(re.findall(r"^\s*(gbcd_\w+) ", verilog, re.MULTILINE)) & set(unneeded):
        files |= {f"{name}.v": unneeded.pop(name) for name in needed}
        verilog = "".join(files.values())
    return files


def project_files(
    schedule: Schedule, table: ParameterTable | None, inputs: Sequence[bytes], outputs: Sequence[bytes]
) -> dict[str, str]:
    """The core, a test bench that sends `inputs` and expects `outputs`, and a FuseSoC description of both."""
    core = TopLevel(schedule, table)
    sources = _sources(core)
    bench = core.interface.bench_vectors(inputs, outputs)
    beats = {Path(name).stem: text.count("\n") for name, text in bench.items()}
    bench["bench/gbcd_bench.v"] = render("bench.v.j2", core=core, beats=beats)
    return sources | bench | {"gbcd.core": render("fusesoc.core.j2", core=core, sources=sources, bench=bench)}


def probe_file(schedule: Schedule) -> str:
    """A top level for simulation, `gbcd_probe`, that can log every stream between the stages."""
    return render("probe.v.j2", core=TopLevel(schedule, None))
