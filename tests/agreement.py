"""The check that a description lowers alike on every back end."""

import numpy as np

from gbcd_hls.backends.numpy import Probe
from gbcd_hls.backends.numpy.engine import GoldenEngine
from gbcd_hls.backends.rtl import TOP, verilog_files
from gbcd_hls.backends.rtl.engine import RtlEngine
from gbcd_hls.detector.engines import open_engine
from gbcd_hls.schedule import plan
from gbcd_hls.tools import eda


def assert_back_ends_agree(description, blocks):
    """At every stream, and in the saturation counters. The Verilog must pass lint too. Returns the streams."""
    probe, schedule = Probe(), plan(description)
    expected = GoldenEngine(description).run(blocks, probe)
    assert eda.lint_verilog(verilog_files(schedule), TOP) == ""
    engines = {name: open_engine(name, description) for name in ("simd", "hls")}
    engines["rtl"] = RtlEngine(schedule, optimisation="-O0")
    for backend, engine in engines.items():
        found = engine.run(blocks)
        for stream in (stream.name for stage in description.stages for stream in stage.outputs):
            np.testing.assert_array_equal(found[stream], expected[stream], err_msg=f"{stream} on {backend}")
    assert +engines["rtl"].saturations() == +probe.saturated_calls
    return expected
