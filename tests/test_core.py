import copy

import numpy as np
import pytest

from gbcd_hls import Design, Detector, InputError, ToolError
from gbcd_hls.backends.rtl.bus import MAGIC, Bus, Register
from gbcd_hls.core import load_design
from gbcd_hls.gbcd.description import describe
from gbcd_hls.schedule import plan
from tests.signals import transmission
from tests.test_examples import EXAMPLES, run_script

DESIGN = Design(8, 2, K=1)


@pytest.mark.slow
def test_the_example_gets_the_models_llrs_through_its_own_driver(cli, tmp_path):
    cli("generate", "--B", 8, "--U", 2, "--K", 1, "--out", tmp_path / "core")
    np.savez(tmp_path / "capture.npz", **(arrays := transmission(T=20, B=8, U=2)))
    script = run_script(EXAMPLES / "own_dma.py", tmp_path / "core/design.yaml", tmp_path / "capture.npz", "--qam", 16)
    np.testing.assert_array_equal(script["llr"] > 0, arrays["bits"])
    np.testing.assert_array_equal(script["codes"][..., :4] / 32, script["llr"][0, :16])
    assert len(script["core"].transfers) == 6


def test_a_design_with_replaced_kernels_loads_only_with_them(tmp_path):
    (tmp_path / "design.yaml").write_text("B: 8\nU: 2\nkernels: [denoise_part]")
    (tmp_path / "mine.py").write_text(
        "from gbcd_hls.dataflow import kernel\n\n\n@kernel\n"
        "def denoise_part(x, segments, formats):\n    return x.to(formats.z)\n"
    )
    with pytest.raises(InputError, match="replaces the kernels denoise_part"):
        load_design(tmp_path / "design.yaml")
    assert load_design(tmp_path / "design.yaml", tmp_path / "mine.py").kernels.names == ["denoise_part"]


class FaultyCore:
    most_vectors = None

    def __init__(self, exchange):
        self.exchange = exchange

    def read_register(self, address):
        return {Register.MAGIC: MAGIC, Register.IDENTITY: Bus(plan(describe(DESIGN))).identity}.get(address, 32)


@pytest.mark.parametrize(
    ("answers", "message"), [([bytes(384)] * 2, "2 packets for 3"), ([bytes(100)] * 3, "100 bytes .* not 384")]
)
def test_a_driver_that_loses_data_is_an_error(answers, message):
    detector = Detector.from_design(DESIGN, qam=16, denoiser="box", core=FaultyCore(lambda packets: answers))
    with pytest.raises(ToolError, match=message):
        detector.detect(*list(transmission(B=8, U=2).values())[:3])
    with pytest.raises(InputError, match="drives a core cannot be pickled"):
        copy.deepcopy(detector)
