"""The kernel language: exact arithmetic on fixed-point values, traced from plain Python. See docs/kernels.md.

The names here are public. The modules behind them, which hold stages and streams too, know nothing of MIMO.
"""

from gbcd_hls.dataflow.calls import kernel
from gbcd_hls.dataflow.floating import Float, reciprocal
from gbcd_hls.dataflow.formats import Format, Overflow, Rounding
from gbcd_hls.dataflow.piecewise import Segments, piecewise_linear
from gbcd_hls.dataflow.values import Column, Complex, Fixed, constant, maximum, minimum, select

__all__ = [
    "Column",
    "Complex",
    "Fixed",
    "Float",
    "Format",
    "Overflow",
    "Rounding",
    "Segments",
    "constant",
    "kernel",
    "maximum",
    "minimum",
    "piecewise_linear",
    "reciprocal",
    "select",
]
