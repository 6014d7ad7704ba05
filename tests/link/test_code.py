import itertools

import numpy as np
import pytest

from gbcd_hls.errors import InputError
from gbcd_hls.link import code
from gbcd_hls.resources import TEMPLATES
from gbcd_hls.tools.native import load_library

RATES = list(code.PUNCTURING)


def test_encoder_matches_sionna(reference_data):
    with np.load(reference_data / "captures" / "conv_133_171.npz") as capture:
        assert np.array_equal(code.encode(capture["info"].T, "1/2"), capture["coded"].T)


def test_impulse_response_is_the_polynomials():
    coded = code.encode(np.ones((1, 1), np.uint8), "1/2")[:, 0]
    assert [int("".join(map(str, coded[output::2])), 2) for output in (0, 1)] == [0o133, 0o171]


@pytest.mark.parametrize(("rate", "dropped"), [("2/3", "B1"), ("3/4", "B1 A2"), ("5/6", "B1 A2 B3 A4")])
def test_puncturing_is_that_of_ieee_802_11(rate, dropped):
    info = np.random.default_rng(0).integers(0, 2, (54, 3), np.uint8)
    period = int(rate[0])
    kept = [f"{output}{step % period}" not in dropped for step in range(60) for output in "AB"]
    assert np.array_equal(code.encode(info, rate), code.encode(info, "1/2")[kept])


def most_likely(llr, length, rate):
    messages = np.array(list(itertools.product((0, 1), repeat=length)), np.uint8).T
    return messages[:, np.argmax(code.encode(messages, rate).T @ llr, axis=0)]


@pytest.mark.parametrize("codewords", [1, 16, 37])
@pytest.mark.parametrize(("rate", "length"), [("1/2", 11), ("2/3", 10), ("3/4", 9), ("5/6", 9)])
def test_decoder_finds_the_most_likely_codeword(rate, length, codewords):
    coded_length = len(code.encode(np.zeros((length, 1), np.uint8), rate))
    llr = np.random.default_rng(codewords).normal(size=(coded_length, codewords))
    assert np.array_equal(code.decode(llr, rate), most_likely(llr, length, rate))


def test_decoder_is_the_same_on_the_narrowest_vectors(monkeypatch):
    llr = np.random.default_rng(0).normal(size=(600, 21))
    expected = code.decode(llr, "3/4")
    source = {"viterbi.cpp": (TEMPLATES / "link" / "viterbi.cpp").read_text()}
    monkeypatch.setattr(code, "_library", lambda: load_library("viterbi", source, code._CDEF))
    assert np.array_equal(code.decode(llr, "3/4"), expected)


@pytest.mark.parametrize("scale", [1e-20, 1, 1e30, np.inf])
@pytest.mark.parametrize("rate", RATES)
def test_scattered_errors_are_corrected_at_any_scale(rate, scale):
    info = np.random.default_rng(1).integers(0, 2, (code.info_length(9600, rate), 5), np.uint8)
    llr = (2.0 * code.encode(info, rate) - 1) * scale
    llr[::211] *= -1
    assert np.array_equal(code.decode(llr, rate), info)


def test_rates_are_read_as_people_write_them():
    assert [code.check_rate(text) for text in ("5/6", "0.83", 0.75, "2 / 4", ".667")] == [
        "5/6",
        "5/6",
        "3/4",
        "1/2",
        "2/3",
    ]
    for text in ("7/8", "1/0", "0.8", "fast", "nan"):
        with pytest.raises(InputError, match="rate must be one of 1/2, 2/3, 3/4, 5/6"):
            code.check_rate(text)
