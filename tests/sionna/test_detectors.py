import copy
import doctest
import pickle
import re
import tracemalloc

import numpy as np
import pytest
import torch
from numpy.testing import assert_array_equal
from sionna.phy import config, mimo, ofdm
from sionna.phy.mapping import BinarySource, Mapper

from gbcd_hls import Design, Detector, InputError, ModelWarning, WordLengths
from gbcd_hls.sionna import GbcdDetector, GbcdOFDMDetector
from gbcd_hls.sionna import ofdm as ofdm_module
from gbcd_hls.sionna.sharing import equal_columns
from tests.signals import interfered, transmission

pytestmark = pytest.mark.filterwarnings("error::gbcd_hls.ModelWarning")

B, NO = 16, 2**-7  # sums of such variances are exact, in whatever order


def tensors(*arrays):
    return [torch.from_numpy(np.asarray(array, np.complex64)) for array in arrays]


def test_detector_takes_any_tensor():
    H, y = tensors(*list(transmission().values())[:2])
    detector = Detector(B, 4, 16, backend="numpy")
    llr = detector.detect(H.numpy(), y.numpy(), NO)
    for form in (lambda x: x.conj().resolve_conj().conj(), lambda x: x.clone().requires_grad_(), lambda x: x.cdouble()):
        assert_array_equal(detector.detect(form(H), form(y), torch.tensor([[NO]], dtype=torch.bfloat16)), llr)


@pytest.mark.parametrize("backend", ["float", "numpy", "simd"])
def test_the_mimo_detector_is_bit_true_however_its_tensors_broadcast(backend):
    H, y, S, bits = interfered().values()
    h, y, s = tensors(H[:, None], y, S[:, None])
    expected = Detector(B, 4, 16, K=2, init="lmmse", backend=backend).detect(h[:, 0], y, covariance=s[:, 0])
    detector = GbcdDetector(4, K=2, init="lmmse", backend=backend)
    for spread in (lambda x: x, lambda x: x.expand(3, 6, -1, -1), lambda x: x.repeat(1, 6, 1, 1)):
        assert_array_equal(detector(y, spread(h), spread(s)).numpy(), expected.astype(np.float32), strict=True)
    assert_array_equal(detector(y[1], h[1, 0], s[1, 0]), expected[1].astype(np.float32))
    assert_array_equal(GbcdDetector(4, hard_out=True, backend=backend)(y, h, s), bits)


def test_the_mimo_detector_answers_as_sionnas_does():
    H, y, N0, _ = transmission(T=1).values()
    arguments = tensors(y[:, 0], H, N0 * np.eye(B))
    ours = GbcdDetector(4, K=8, precision="double")(*arguments)
    theirs = mimo.LinearDetector("lmmse", "bit", "maxlog", "qam", 4, precision="double")(*arguments)
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype) and torch.equal(ours > 0, theirs > 0)


def test_the_docstrings_example():
    (example,) = [x for x in doctest.DocTestFinder().find(GbcdDetector, globs=globals()) if x.examples]
    assert doctest.DocTestRunner().run(example) == (0, 3)


def test_kernels_and_word_lengths_reach_the_detector_and_its_copies(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from gbcd_hls.dataflow import kernel\n\n\n@kernel\n"
        "def denoise_part(x, segments, formats):\n    return (x * 0.5).to(formats.z)\n"
    )
    settings = {"kernels": tmp_path / "mine.py", "word_lengths": WordLengths(h=9)}
    H, y, N0, _ = transmission(T=1).values()
    y, h, s = tensors(y[:, 0], H, N0 * np.eye(B))
    expected = Detector.from_design(Design(B, 4, **settings), qam=16, backend="numpy").detect(h, y, covariance=s)
    detector = GbcdDetector(4, backend="numpy", **settings)
    assert_array_equal(detector(y, h, s), expected)
    for twin in (copy.deepcopy(detector), pickle.loads(pickle.dumps(detector))):
        assert_array_equal(twin(y, h, s), expected)


@pytest.mark.parametrize(
    ("depth", "settings", "message"),
    [(3, {}, "2, 4, 6 or 8"), (4, {"int": "lmmse"}, "Did you mean 'init'"), (4, {"backend": "gpu"}, "must be one of")],
)
def test_bad_settings_are_refused_at_once(depth, settings, message):
    with pytest.raises(InputError, match=message):
        GbcdDetector(depth, **settings)


def slot(association=((1, 1),), sharing=(1, 1), slots=3, own_pilots=False):
    """Two streams a transmitter, on 6 symbols × 16 of 20 subcarriers. `sharing` is how many of each share a channel."""
    config.seed = 1
    torch.manual_seed(1)
    streams = mimo.StreamManagement(np.array(association), 2)
    pilots = {"pilot_pattern": "kronecker", "pilot_ofdm_symbol_indices": [2]}
    if own_pilots:
        mask = np.zeros((streams.num_tx * 2, 6, 16), bool)
        mask[range(len(mask)), range(len(mask)), ::2] = True
        pattern = ofdm.PilotPattern(mask.reshape(-1, 2, 6, 16), np.ones((streams.num_tx, 2, 8), np.complex64))
        pilots = {"pilot_pattern": pattern}
    grid = ofdm.ResourceGrid(6, 20, 30e3, streams.num_tx, 2, num_guard_carriers=(1, 2), dc_null=True, **pilots)
    bits = BinarySource()([slots, streams.num_tx, 2, grid.num_data_symbols * 4])
    x = ofdm.ResourceGridMapper(grid)(Mapper("qam", 4)(bits))
    h = torch.randn(slots, streams.num_rx, B, streams.num_tx, 2, 6 // sharing[0], 16 // sharing[1], dtype=x.dtype)
    h = h.repeat_interleave(sharing[0], -2).repeat_interleave(sharing[1], -1)
    y = NO**0.5 * torch.randn(slots, streams.num_rx, B, 6, 20, dtype=x.dtype)
    used = grid.effective_subcarrier_ind
    y[..., used] += (h * x[:, None, None, ..., used]).sum(dim=(3, 4))
    return grid, streams, y, h, bits


@pytest.mark.parametrize("tile", [1 << 21, 2000])
@pytest.mark.parametrize("options", [{}, {"sharing": (6, 1)}, {"sharing": (3, 4)}, {"own_pilots": True}], ids=str)
@pytest.mark.parametrize(
    ("error_shape", "no_shape"), [((), ()), ((3, 1, B, 2, 2, 6, 16), (3,)), ((2, 1, 16), (3, 1, B))], ids=str
)
def test_the_ofdm_detector_equals_sionnas_wrapping_of_the_mimo_one(monkeypatch, tile, options, error_shape, no_shape):
    monkeypatch.setattr(ofdm_module, "_TILE_ENTRIES", tile)
    grid, streams, y, h, bits = slot(**options)
    arguments = y, h, torch.randint(1, 3, error_shape) * 2**-10, torch.randint(1, 3, no_shape) * NO
    llr = GbcdOFDMDetector(grid, streams, 4)(*arguments)
    assert torch.equal(llr, ofdm.OFDMDetector(GbcdDetector(4), "bit", grid, streams)(*arguments))
    assert torch.equal(llr > 0, bits > 0)


@pytest.mark.parametrize("association", [((0, 1), (1, 0)), ((1, 1), (1, 1))], ids=str)
def test_streams_for_other_receivers_are_interference(association):
    grid, streams, y, h, bits = slot(association, (6, 2))
    detector = GbcdOFDMDetector(grid, streams, 4, precision="double", backend="float")
    wrapped = ofdm.OFDMDetector(GbcdDetector(4, precision="double", backend="float"), "bit", grid, streams, "double")
    torch.testing.assert_close(detector(y, h, 0.001, NO), wrapped(y, h, 0.001, NO))
    assert torch.equal(GbcdOFDMDetector(grid, streams, 4, hard_out=True)(y, h, 0, NO), bits)


@pytest.mark.parametrize(
    ("sharing", "blocks"),
    [((1, 1), [(240, 1)]), ((6, 1), [(48, 5)]), ((6, 16), [(3, 80)]), ((3, 4), [(12, 8), (12, 12)])],
)
def test_elements_that_share_a_channel_go_as_one_block_without_a_covariance(monkeypatch, sharing, blocks):
    def spy(self, H, y, *, antenna_noise):
        sent.append(y.shape[:2])
        return detect(self, H, y, antenna_noise=antenna_noise)

    sent, detect = [], Detector.detect
    monkeypatch.setattr(Detector, "detect", spy)
    grid, streams, y, h, _ = slot(sharing=sharing)
    GbcdOFDMDetector(grid, streams, 4)(y, h, 0.001, NO)
    assert sent == blocks


def test_columns_with_the_same_sum_are_not_taken_for_equal():
    table = np.array([[1.0, 2, 1, 5, 1], [2, 1, 2, 5, 2]])
    assert [x.tolist() for x in equal_columns([table], np.arange(4))] == [[[1], [3]], [[0, 2]]]


def test_memory_beyond_the_tensors_does_not_grow(monkeypatch):
    monkeypatch.setattr(ofdm_module, "_TILE_ENTRIES", 20_000)

    def extra_bytes(slots):
        grid, streams, y, h, _ = slot(slots=slots)
        detector = GbcdOFDMDetector(grid, streams, 4)
        detector(y[:1], h[:1], 0, NO)
        tracemalloc.start()
        try:
            return -detector(y, h, 0, NO).nbytes + tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert extra_bytes(100) < 1.2 * extra_bytes(10)


def test_bad_tensors_are_named_in_sionnas_axes(monkeypatch):
    monkeypatch.setattr(ofdm_module, "_TILE_ENTRIES", 8000)
    grid, streams, y, h, _ = slot()
    detector = GbcdOFDMDetector(grid, streams, 4)
    with pytest.warns(ModelWarning, match="6 dB below") as caught:
        detector(y / 2, h, 0, NO)
    assert [warning.category for warning in caught].count(ModelWarning) == 1
    spoiled = h.clone()
    spoiled[2, 0, 5, 1, 0, 4, 9] = torch.nan
    for arguments, message in [
        ((y, spoiled, 0, NO), "h_hat[2, 0, 5, 1, 0, 4, 9] is (nan"),
        ((y, h, 0, -1.0), "no is -1.0"),
        (
            (y[..., :16], h, 0, NO),
            "y is [3, 1, 16, 6, 16], but this grid and stream management take [batch, 1, B, 6, 20]",
        ),
        ((y, h[:, :, :, :1], 0, NO), "it must be [3, 1, 16, 2, 2, 6, 16]"),
    ]:
        with pytest.raises(InputError, match=re.escape(message)):
            detector(*arguments)
    with pytest.raises(InputError, match="must broadcast"):
        GbcdDetector(4)(torch.ones(3, B), torch.ones(2, B, 4), torch.eye(B))
