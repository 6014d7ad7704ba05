import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from sionna.phy.mimo import StreamManagement

from gbcd_hls.sionna import GbcdOFDMDetector

pytestmark = pytest.mark.filterwarnings("error::gbcd_hls.ModelWarning")

EXAMPLE = str(Path(__file__).parents[2] / "examples" / "sionna_pusch.py")


def test_the_example_plots_a_receiver_no_worse_than_sionnas(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", [EXAMPLE, str(tmp_path / "plot.png"), "--slots", "8", "--snr", "13", "19"])
    errors = runpy.run_path(EXAMPLE, run_name="__main__")["counted"]
    ours, theirs = (
        [errors["perfect channel knowledge", name, snr_db] for snr_db in (13, 19)]
        for name in ('GBCD, init="lmmse"', "Sionna's LMMSE")
    )
    assert ours[0] < theirs[0] and ours[1] <= theirs[1] < 8
    with Image.open(tmp_path / "plot.png") as plot:
        assert plot.format == "PNG"


def test_a_captured_slot_gives_llrs_in_sionnas_order_and_fewer_errors(reference_data):
    file = np.load(reference_data / "captures" / "sionna_pusch_64x8.npz")
    grid = runpy.run_path(EXAMPLE)["make_transmitter"]().resource_grid
    np.testing.assert_array_equal(grid.pilot_pattern.mask, file["pilot_mask"])
    detector = GbcdOFDMDetector(grid, StreamManagement(np.ones((1, 8)), 1), 6, init="lmmse")
    llr = detector(*(file[name] for name in ("y", "h_hat", "err_var", "no"))).numpy()
    assert llr.shape == file["bits"].shape
    assert np.mean((llr > 0) != file["bits"]) < np.mean((file["llr_lmmse_maxlog"] > 0) != file["bits"])
