"""The shipped tables, bit-true, on drops that they were not trained on."""

import numpy as np
import pytest

from gbcd_hls import Detector
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import MAX_SNR_DB
from gbcd_hls.gbcd.qam import modulate
from gbcd_hls.limits import CONDITIONS, QAM_ORDERS, bits_per_symbol
from gbcd_hls.link.channels import open_channel
from gbcd_hls.link.detectors import Gbcd
from gbcd_hls.link.sampling import complex_normal
from gbcd_hls.link.simulation import Simulation
from gbcd_hls.link.transmission import Link

SINR, PAIRED, SQUARE = Design(), Design(order="paired"), Design(B=16, K=6)
DESIGNS = {"sinr": SINR, "paired": PAIRED, "square": SQUARE}


@pytest.mark.parametrize("condition", CONDITIONS)
@pytest.mark.parametrize(
    ("name", "qam"), [*((order, qam) for order in ("sinr", "paired") for qam in QAM_ORDERS), ("square", 4)]
)
def test_no_set_makes_notably_more_bit_errors_than_box(name, qam, condition):
    design, rng = DESIGNS[name], np.random.default_rng(0)
    channel = open_channel(f"umi-{condition}", design.B, design.U)
    H = np.array([channel.drop(index, 1)[0] for index in range(48)])
    bits = rng.integers(0, 2, (len(H), 16, design.U, bits_per_symbol(qam)))
    signal, noise = modulate(bits) @ H.mT, complex_normal(rng, (len(H), 16, design.B))
    detectors = [Detector.from_design(design, qam=qam, denoiser=kind, condition=condition) for kind in ("pme", "box")]
    for snr_db in range(MAX_SNR_DB + 1):
        N0 = design.U / 10 ** (snr_db / 10)
        y = signal + N0**0.5 * noise
        pme, box = (np.sum((detector.detect(H, y, N0, snr_db) > 0) != bits) for detector in detectors)
        assert pme <= box + 3 * np.sqrt(box + 1), f"{snr_db} dB"


@pytest.mark.parametrize(
    ("name", "condition", "link", "snr_db", "share"),
    [
        ("sinr", "nlos", Link(256, "5/6"), 20, 0.65),
        ("sinr", "nlos", Link(16, "5/6"), 8, 0.65),
        ("sinr", "los", Link(256, "3/4"), 17, 1),
        ("paired", "nlos", Link(256, "5/6"), 20, 0.75),
        ("paired", "los", Link(64, "3/4"), 12, 1),
        ("square", "nlos", Link(4, "1/2"), 10, 0.5),
        ("square", "los", Link(4, "1/2"), 9, 0.8),
    ],
)
@pytest.mark.filterwarnings("ignore:.*powers differ")  # a subband of 16 antennas can fade deeply
def test_the_pme_loses_fewer_codewords_than_box(name, condition, link, snr_db, share):
    design = DESIGNS[name]
    detectors = {kind: Gbcd(design, kind, condition=condition) for kind in ("pme", "box")}
    pme, box = Simulation(open_channel(f"umi-{condition}", design.B, design.U), link, detectors, [snr_db], 100).run()
    assert pme.errors < share * box.errors


@pytest.mark.slow
@pytest.mark.parametrize(
    ("B", "U", "K", "order", "qam", "snr_db"),
    [
        (64, 8, 3, "sinr", 64, 13),
        (40, 10, 3, "sinr", 16, 11),
        (80, 20, 3, "sinr", 64, 17),
        (24, 6, 3, "sinr", 16, 11.5),
        (64, 32, 3, "sinr", 4, 8),
        (40, 10, 3, "paired", 16, 11),
        (56, 7, 2, "sinr", 16, 8),
        (45, 15, 4, "sinr", 16, 12.5),
        (20, 10, 6, "sinr", 16, 15),
        (14, 14, 8, "sinr", 4, 15),
    ],
)
@pytest.mark.filterwarnings("ignore::gbcd_hls.ConvergenceWarning")
def test_at_sizes_that_nothing_was_trained_for_auto_beats_box(B, U, K, order, qam, snr_db):
    def errors(condition):
        design = Design(B, U, K, order=order)
        detectors = {kind: Gbcd(design, kind, "float", condition) for kind in ("auto", "box")}
        channel = open_channel(f"umi-{condition}", B, U)
        return [point.errors for point in Simulation(channel, Link(qam, "3/4"), detectors, [snr_db], 1000 // U).run()]

    auto, box = errors("nlos")
    assert auto <= 0.85 * box and box > 30
    auto, box = errors("los")
    assert auto <= box + 3
