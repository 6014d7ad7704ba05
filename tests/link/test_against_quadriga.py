"""The link against an independent simulation, and the built-in channels against QuaDRiGa's."""

import numpy as np
import pytest

from gbcd_hls.gbcd.config import Design
from gbcd_hls.link.channels import open_channel
from gbcd_hls.link.detectors import Gbcd, Lmmse, Ocd
from gbcd_hls.link.simulation import Simulation
from gbcd_hls.link.statistics import snr_at
from gbcd_hls.link.transmission import Link

DROPS = 100


@pytest.mark.slow
@pytest.mark.parametrize(
    ("condition", "design", "link", "snr_db", "percent"),
    [
        ("nlos", Design(), Link(256, "5/6"), 20, (8.25, 19.94, 10.39)),
        ("los", Design(), Link(256, "3/4"), 17, (19.73, 21.81, 20.61)),
        ("nlos", Design(16, 16, K=6), Link(4, "1/2"), 10, (37.41, 21.38, 21.44)),
    ],
)
def test_error_rates_agree_with_the_reference(quadriga, condition, design, link, snr_db, percent):
    detectors = {"lmmse": Lmmse(), "ocd": Ocd(design.K), "box": Gbcd(design)}
    points = Simulation(quadriga(condition, design.B), link, detectors, [snr_db], DROPS).run()
    for point, expected in zip(points, percent, strict=True):
        low, high = point.interval
        assert abs(point.bler - expected / 100) < 0.75 * (high - low), point  # three standard errors


@pytest.mark.slow
@pytest.mark.parametrize(
    ("condition", "rate", "denoiser", "snr_db"),
    [
        ("nlos", "5/6", "box", 21),
        ("nlos", "5/6", "pme", 20.5),
        ("los", "3/4", "box", 18.5),
        ("los", "3/4", "pme", 18.5),
    ],
)
def test_a_tenth_of_a_db_makes_up_for_fixed_point(quadriga, condition, rate, denoiser, snr_db):
    def errors(backend, snr_db):
        detector = Gbcd(Design(), denoiser, backend, condition)
        return Simulation(channel, Link(256, rate), {backend: detector}, [snr_db], DROPS).run()[0].errors

    channel = quadriga(condition)
    assert 10 < errors("simd", snr_db + 0.1) <= errors("float", snr_db)


@pytest.mark.slow
@pytest.mark.parametrize(("condition", "rate", "snrs_db"), [("nlos", "5/6", [19, 20.5]), ("los", "3/4", [17, 18.5])])
def test_built_in_channels_are_like_quadriga_s(quadriga, condition, rate, snrs_db):
    def condition_numbers_db(channel):
        H = np.array([channel.drop(index, 1) for index in range(DROPS)])
        return np.percentile(20 * np.log10(np.linalg.cond(H)), [5, 25, 50, 75])

    def threshold(channel):
        return snr_at(Simulation(channel, Link(256, rate), {"lmmse": Lmmse()}, snrs_db, DROPS // 2).run(), 0.1)

    ours, theirs = open_channel(f"umi-{condition}"), quadriga(condition)
    np.testing.assert_allclose(condition_numbers_db(ours), condition_numbers_db(theirs), atol=0.7)
    assert threshold(ours) == pytest.approx(threshold(theirs), abs=0.5)
