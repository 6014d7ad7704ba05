"""The `numpy` back end: an interpreter of the description on integer arrays, and the golden model of the others."""

from gbcd_hls.backends.numpy.kernels import Probe, evaluate
from gbcd_hls.backends.numpy.patterns import run

__all__ = ["Probe", "evaluate", "run"]
