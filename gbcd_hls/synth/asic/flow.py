"""Yosys and OpenSTA as one edalize flow."""

from collections.abc import Mapping
from pathlib import Path

from gbcd_hls.backends.rtl import TOP
from gbcd_hls.synth.asic import analysis, mapping
from gbcd_hls.synth.asic.library import Library
from gbcd_hls.synth.asic.netlist import Netlist
from gbcd_hls.synth.asic.simulator import Activity
from gbcd_hls.tools import eda
from gbcd_hls.tools.cache import needing_room

_OPENSTA = ("sta", "-no_init", "-no_splash", "-exit")


class Flow:
    """In a work folder. A library that OpenSTA cannot read is refused here, and not after the mapping."""

    def __init__(self, verilog: Mapping[str, str], library: Library, folder: Path, native: bool = False) -> None:
        self._library, self._folder, self._native = library, folder, native
        sources = mapping.yosys_sources(verilog, library) | analysis.scripts()
        options = {"tool": "yosys", "arch": "none", "output_format": "blif", "yosys_template": eda.YOSYS_SCRIPT}
        hooks = {"pre_build": [*_OPENSTA, analysis.PROBE], "post_build": [*_OPENSTA, analysis.ANALYSIS]}
        eda.configure_flow("generic", "design", TOP, sources, folder, options, hooks)
        self.opensta = analysis.read_probe(self._make("pre_build"), library)

    def map(self) -> Netlist:
        self._make(mapping.BLIF)
        return Netlist(self.read(mapping.BLIF), self._library)

    def analyse(self, netlist: Netlist, activity: Activity) -> analysis.Analysis:
        with needing_room(self._folder):
            analysis.write_inputs(self._folder, netlist, activity)
        return analysis.read_results(self._make("post_build"), self.opensta, netlist, self._library)

    def read(self, name: str) -> str:
        return (self._folder / name).read_text(encoding="utf-8")

    def _make(self, target: str) -> str:
        return eda.make(self._folder, target, native=self._native)
