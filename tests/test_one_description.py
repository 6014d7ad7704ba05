"""Arithmetic is written once: a kernel changes in Python, no template does, and all back ends follow."""

import re
from pathlib import Path

import numpy as np

from gbcd_hls import Design
from gbcd_hls.backends.numpy.engine import GoldenEngine
from gbcd_hls.backends.rtl import TOP, verilog_files
from gbcd_hls.detector.engines import FIXED_POINT_BACKENDS, open_engine
from gbcd_hls.gbcd.description import describe
from gbcd_hls.gbcd.kernels import bcd
from gbcd_hls.schedule import plan
from gbcd_hls.tools import eda
from gbcd_hls.verify import stimuli
from tests.designs import alter_kernels

DESIGN = Design(B=6, U=3, K=2, multipliers=40)


def check_that_all_change_alike(alter):
    blocks = stimuli.corner_blocks(DESIGN, 20)
    before = GoldenEngine(describe(DESIGN)).run(blocks)
    alter()
    traces = {backend: open_engine(backend, DESIGN).run(blocks) for backend in FIXED_POINT_BACKENDS}
    after = traces.pop("numpy")
    assert np.array_equal(after["y_mf"], before["y_mf"])
    assert not np.array_equal(after["llr"], before["llr"])
    for backend, trace in traces.items():
        assert {"alpha", "v", "llr"} <= set(trace)
        for stream, codes in trace.items():
            np.testing.assert_array_equal(codes, after[stream], err_msg=f"{stream} on {backend}")
    assert eda.lint_verilog(verilog_files(plan(describe(DESIGN))), TOP) == ""


def test_altered_kernels_change_all_back_ends_alike(monkeypatch):
    check_that_all_change_alike(lambda: alter_kernels(monkeypatch))


def test_the_walk_through_adds_a_denoiser(monkeypatch):
    page = (Path(__file__).parents[1] / "docs/new-denoiser.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)

    def paste_into_the_module():
        names = dict(vars(bcd))
        exec(compile(code, "new-denoiser.md", "exec"), names)
        monkeypatch.setattr(bcd, "denoise_part", names["denoise_part"])

    check_that_all_change_alike(paste_into_the_module)
    verilog = verilog_files(plan(describe(Design(B=32, U=4))))["gbcd_kernel_denoise.v"]
    (shown,) = re.findall(r"```verilog\n(.*?)```", page, re.DOTALL)
    assert shown.strip() in verilog
