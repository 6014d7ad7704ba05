"""Driving a generated core over your own DMA or PCIe. See docs/hardware.md."""

from pathlib import Path

from gbcd_hls.backends.rtl.driver import Core
from gbcd_hls.dataflow.replacements import KernelSource
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.description import describe
from gbcd_hls.gbcd.design_file import read_design
from gbcd_hls.schedule import plan

__all__ = ["Core", "load_design", "simulated_core"]


def load_design(path: str | Path, kernels: KernelSource | None = None) -> Design:
    """The design in a `design.yaml`. If that replaces kernels, `kernels` must give them, as to `Design`.

    A parameter table that the file names is no part of a `Design`. Pass it to `Detector.from_design`.
    """
    return read_design(path, kernels=Design(kernels=kernels).kernels).design


def simulated_core(design: Design) -> Core:
    """The design's Verilog in Verilator, on which to try a driver without hardware. It needs the extra `fpga`."""
    from gbcd_hls.backends.rtl.simulator import SimulatedCore

    return SimulatedCore(plan(describe(design)))
