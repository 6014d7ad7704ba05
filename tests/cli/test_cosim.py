import json
import re

import pytest

from gbcd_hls.backends.simd.engine import SimdEngine
from gbcd_hls.verify import comparison

SMALL = ["--B", 6, "--U", 3, "--K", 2, "--multipliers", 40]


def test_all_back_ends_agree_and_the_cycles_are_measured(cli, tmp_path):
    result = json.loads(cli("cosim", *SMALL, "--backends", "numpy,hls,simd,rtl", "--vectors", 333, "--json").stdout)
    assert (result["vectors"], result["mismatches"], result["first"]) == (333, 0, None)
    assert (result["cycles_per_vector"], result["cycles_per_channel"], result["multipliers"]) == (9, 18, 40)
    generated = cli("generate", *SMALL, "--out", tmp_path)
    printed = re.search(r"By a model, the HLS C\+\+ takes (\d+) cycles a vector and (\d+)", generated.stdout)
    assert result["hls_cycles_per_vector"] == int(printed[1]) == 9
    assert result["hls_cycles_per_channel"] == pytest.approx(int(printed[2]), abs=2)
    assert "model" in result["hls_cycles_source"]


def test_a_capture(cli, reference_data):
    result = cli("cosim", reference_data / "captures/nlos_32x4_16qam.v7.mat", "--backends", "simd")
    assert "numpy, simd: 144 vectors in 6 blocks, 0 mismatches" in result.stdout


@pytest.mark.parametrize("traced", [True, False], ids=["at first", "late in a long run"])
def test_one_flipped_bit_is_named(cli, monkeypatch, traced):
    run = SimdEngine.run

    def faulty(engine, blocks):
        streams = run(engine, blocks)
        if blocks.y.shape[:2] == (12, 12):
            streams["y_mf"][5, 7, 2, 1] ^= 1
            streams["llr"][5, 7, 0, 0] ^= 1
        return streams

    monkeypatch.setattr(SimdEngine, "run", faulty)
    monkeypatch.setattr(SimdEngine, "llr_codes", lambda engine, blocks: faulty(engine, blocks)["llr"])
    monkeypatch.setattr(comparison, "_TRACED_VECTORS", 1000 * traced)
    result = cli("cosim", *SMALL, "--backends", "numpy,simd", "--vectors", 600, "--json", status=1)
    report = json.loads(result.stdout)
    codes = report["first"]["values"]
    assert (report["mismatches"], codes["numpy"] ^ codes["simd"]) == (2, 1)
    place = "stage matched_filter, block 5, vector 7, entry 2"
    assert f"{place}: y_mf.im is {codes['numpy']} on numpy and {codes['simd']} on simd" in result.stderr


@pytest.mark.slow
def test_a_waveform(cli, tmp_path):
    path, arguments = tmp_path / "wave form é.vcd", ["cosim", "--B", 2, "--U", 1, "--K", 1, "--backends", "rtl"]
    cli(*arguments, "--waveform", path)
    waveform = path.read_text()
    assert "y_mf_valid" in waveform
    assert waveform.count("\n#") > 200
    cli(*arguments, "--waveform", path)
    path.write_text("mine")
    cli(*arguments, "--waveform", path, status=1)
    assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--backends", "float,numpy"], "not bit-true"),
        (["--backends", "numpy"], "nothing to compare"),
        (["--backends", "numpy,vhdl"], "vhdl"),
        (["--vectors", 0], "--vectors must be at least 1"),
        (["--qam", 32], "32"),
        (["--waveform", "a.vcd"], "add rtl"),
        (["--L", 3], "L must be 1 or 2"),
    ],
)
def test_bad_arguments(cli, arguments, message):
    assert message in cli("cosim", *arguments, status=1).stderr
