import runpy
from pathlib import Path

import pytest

from gbcd_hls.gbcd.description import describe
from gbcd_hls.schedule import core_luts, plan

DESIGNS = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "area.py"))["DESIGNS"]


# Yosys takes minutes over these, so the counts are those that benchmarks/area.py printed.
@pytest.mark.parametrize(
    ("name", "counted"), [("start", 25_928), ("chosen with --keep K,L,order", 18_894), ("chosen", 16_067)]
)
def test_the_model_is_near_what_yosys_counted(name, counted):
    assert core_luts(plan(describe(DESIGNS[name]))) == pytest.approx(counted, rel=0.1)
