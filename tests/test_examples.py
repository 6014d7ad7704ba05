"""The scripts in examples/, run as a user runs them."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from gbcd_hls.gbcd import reference
from gbcd_hls.gbcd.qam import modulate
from gbcd_hls.io.captures import read_capture

EXAMPLES = Path(__file__).parents[1] / "examples"


def run_script(path, *arguments):
    """Returns the script's variables."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", [str(path), *map(str, arguments)])
        return runpy.run_path(str(path), run_name="__main__")


@pytest.mark.filterwarnings("error")  # a file in the wrong layout is read with a warning
@pytest.mark.parametrize("name", ["capture.npz", "capture.mat"])
def test_a_capture_follows_the_model_at_its_snr(tmp_path, name):
    run_script(EXAMPLES / "make_capture.py", tmp_path / name)
    capture = read_capture(tmp_path / name)
    signal = modulate(capture.bits) @ capture.H.mT
    noise_power = np.mean(np.abs(capture.y - signal) ** 2)
    assert noise_power == pytest.approx(np.mean(capture.N0), rel=0.02)
    assert 10 * np.log10(np.mean(np.abs(signal) ** 2) / noise_power) == pytest.approx(24, abs=0.1)


def test_making_a_capture_overwrites_nothing(tmp_path, capsys):
    (mine := tmp_path / "capture.mat").write_text("measured")
    with pytest.raises(SystemExit):
        run_script(EXAMPLES / "make_capture.py", mine)
    assert "must not exist" in capsys.readouterr().err
    assert mine.read_text() == "measured"


def test_the_plotted_denoisers_are_the_detectors(tmp_path):
    script = run_script(EXAMPLES / "plot_denoisers.py", tmp_path / "plot.png")
    with Image.open(tmp_path / "plot.png") as drawn, Image.open(EXAMPLES.parent / "docs/images/denoisers.png") as shown:
        assert drawn.size == shown.size
    x = np.linspace(-10, 10, 401)
    np.testing.assert_array_equal(script["box"](x), reference.box_denoiser(64)(x, 0))
    for name in ("piecewise_linear_pme", "exact_pme"):
        np.testing.assert_allclose(script[name](x, 2.5, 0.9), getattr(reference, name)(x, 2.5, 0.9, 64), atol=1e-12)
