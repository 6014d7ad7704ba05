import re

import numpy as np
import pytest

from gbcd_hls import ConvergenceWarning, Design, Detector
from gbcd_hls.detector import convergence
from gbcd_hls.gbcd.qam import modulate
from gbcd_hls.link.channels import open_channel

pytestmark = pytest.mark.filterwarnings("error")


def reception(source, snr_db, B=128, qam=256, drops=12):
    channel, rng = open_channel(source, B, 16), np.random.default_rng(0)
    H, N0 = np.array([channel.drop(drop, 1)[0] for drop in range(drops)]), 16 / 10 ** (snr_db / 10)
    symbols = modulate(rng.integers(0, 2, (drops, 2, 16, qam.bit_length() - 1)))
    return H, symbols @ H.mT + (N0 / 2) ** 0.5 * rng.normal(size=(drops, 2, B, 2)).view(complex)[..., 0], N0


@pytest.mark.parametrize("backend", ["float", "numpy"])
def test_the_warning_names_the_share_and_remedies_that_work(backend):
    received = reception("panel", 15, qam=16)
    with pytest.warns(ConvergenceWarning, match=r'K = 3 .* [5-9]\d% of the users .* init="lmmse"') as caught:
        Detector(qam=16, backend=backend).detect(*received)
    assert caught[0].filename == __file__
    enough = int(re.search(r"raise K to (\d+)", str(caught[0].message))[1])
    Detector(qam=16, backend="float", K=enough).detect(*received)
    Detector(qam=16, backend="float", init="lmmse").detect(*received)


@pytest.mark.parametrize("scale", [1e-150, 1e150])
def test_the_scale_and_silent_users_do_not_matter(scale):
    H, y, N0 = reception("panel", 25)
    H = H.astype(complex) * scale * (np.arange(16) < 12)
    with pytest.warns(ConvergenceWarning):
        Detector(backend="float").detect(H, 0 * y, N0 * scale**2)


@pytest.mark.parametrize(("name", "qam", "snr_db"), [("umi", 64, 17), ("uma", 256, 21), ("uma", 64, 17)])
def test_it_is_given_on_3gpp_panels(reference_data, name, qam, snr_db):
    received = reception(reference_data / "channels" / f"tr38901_{name}_128x16.npz", snr_db, qam=qam)
    with pytest.warns(ConvergenceWarning):
        Detector(qam=qam, backend="float").detect(*received)


@pytest.mark.parametrize("model", ["umi-los", "umi-nlos"])
@pytest.mark.parametrize(("B", "K", "qam", "snrs_db"), [(128, 3, 256, (17, 21, 25, 40)), (16, 6, 4, (6, 12, 20, 30))])
def test_it_is_not_given_on_the_papers_links(model, B, K, qam, snrs_db):
    for snr_db in snrs_db:
        Detector(B=B, K=K, qam=qam, backend="float").detect(*reception(model, snr_db, B, qam))


def test_a_stream_of_calls_is_judged_ever_more_seldom(monkeypatch):
    judged = []
    monkeypatch.setattr(convergence, "shortfall", lambda _design, _qam, H, _N0: judged.append(len(H)))
    detector, received = Detector(backend="float", K=1), reception("umi-nlos", 20, drops=20)
    for _ in range(17):
        detector.detect(*received)
    assert judged == [8] * 4  # the calls 1, 2, 5 and 17


@pytest.mark.parametrize("N0", [0.0, 1.0])
def test_channels_that_no_k_could_separate_are_not_blamed_on_k(N0):
    for H in (np.zeros((12, 8, 4), complex), np.ones((12, 8, 4), complex)):
        assert convergence.shortfall(Design(8, 4), 16, H, np.full(12, N0)) is None


@pytest.mark.parametrize("seed", range(4))
def test_identical_users_are_not_blamed_on_k_even_without_noise(seed):
    H = np.random.default_rng(seed).normal(size=(8, 64, 4)) + 0j
    H[..., 2] = H[..., 1]  # in different blocks
    assert convergence._Iteration(Design(64, 4, order="none"), 16, H, np.zeros(8)).unsettled(8) == 0
