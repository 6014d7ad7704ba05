import runpy
import sys
from pathlib import Path

import numpy as np

from gbcd_hls.link.channels import open_channel

EXAMPLE = str(Path(__file__).parents[2] / "examples" / "draw_3gpp_drops.py")


def test_the_example_draws_a_panels_channels_as_bler_reads_them(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", [EXAMPLE, str(tmp_path / "H.npz"), "--drops", "3"])
    runpy.run_path(EXAMPLE, run_name="__main__")
    channel = open_channel(tmp_path / "H.npz", power_control=True)
    H = np.array([channel.drop(drop, 1) for drop in range(channel.drops)])
    assert H.shape == (3, 6, 128, 16) and 5 < np.median(np.linalg.cond(H)) < 15
