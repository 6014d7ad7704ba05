"""Generator of the GBCD soft-output massive MIMO detector. The names here are the whole public Python interface."""

from gbcd_hls.detector.detector import Detector
from gbcd_hls.errors import (
    ConvergenceWarning,
    GbcdError,
    InputError,
    KernelError,
    ModelWarning,
    RangeWarning,
    ToolError,
)
from gbcd_hls.gbcd.config import Design, ScheduleChoices, WordLengths
from gbcd_hls.gbcd.parameters import ParameterSet, ParameterTable, load_table

__all__ = [
    "ConvergenceWarning",
    "Design",
    "Detector",
    "GbcdError",
    "InputError",
    "KernelError",
    "ModelWarning",
    "ParameterSet",
    "ParameterTable",
    "RangeWarning",
    "ScheduleChoices",
    "ToolError",
    "WordLengths",
    "load_table",
]
