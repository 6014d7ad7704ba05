"""Arithmetic is written once: a kernel changes in Python, no template does, and all back ends follow."""

from dataclasses import replace

import numpy as np

from gbcd_hls import Design
from gbcd_hls.backends.numpy.engine import GoldenEngine
from gbcd_hls.gbcd.description import describe
from gbcd_hls.verify import stimuli
from tests.agreement import assert_back_ends_agree
from tests.designs import CONTRIVED_KERNELS

DESIGN = Design(B=6, U=3, K=2, multipliers=40)


def test_replaced_kernels_change_all_back_ends_alike():
    blocks = stimuli.corner_blocks(DESIGN, 20)
    before = GoldenEngine(describe(DESIGN)).run(blocks)
    after = assert_back_ends_agree(describe(replace(DESIGN, kernels=CONTRIVED_KERNELS)), blocks)
    assert np.array_equal(after["y_mf"], before["y_mf"])
    assert not np.array_equal(after["llr"], before["llr"])
