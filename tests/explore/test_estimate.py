from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from gbcd_hls.errors import InputError
from gbcd_hls.explore.confirmation import confirm
from gbcd_hls.explore.estimate import Estimator, information_deficits, operating_snr
from gbcd_hls.explore.trials import Bench, Trial
from gbcd_hls.gbcd.config import Design, WordLengths
from gbcd_hls.link.channels import open_channel
from gbcd_hls.link.transmission import Link, Transmission
from gbcd_hls.link.workers import Workers

DESIGN = Design(16, 4, K=3)
BENCH = Bench(open_channel("rayleigh", 16, 4), Link(16, "3/4"), "nlos", None, Workers())


def quiet(done, total):
    assert 0 < done <= total


@pytest.mark.parametrize("scale", [0.4, 1, 2.5])
def test_the_deficit_is_the_least_over_the_scale_of_the_llrs(scale):
    transmission = Transmission(BENCH.link, BENCH.channel.drop(0, 1), 0)
    mean = np.array([2.0, 4, 6, 9])[:, None]
    agreement = mean + np.sqrt(2 * mean) * np.random.default_rng(1).normal(size=transmission.bits.shape)
    found = information_deficits(transmission, scale * np.where(transmission.bits, agreement, -agreement))
    for user, deficit in enumerate(found):
        best = minimize_scalar(lambda s, x=agreement[:, :, user]: np.logaddexp(0, -s * x).mean(), bounds=(0.1, 10))
        assert deficit == pytest.approx(best.fun / np.log(2), rel=1e-3)


@pytest.mark.parametrize(("llr", "deficit"), [(0, 1), (4095, 0)])
def test_llrs_that_say_nothing_or_everything(llr, deficit):
    transmission = Transmission(BENCH.link, BENCH.channel.drop(0, 1), 0)
    assert information_deficits(transmission, np.where(transmission.bits, llr, -llr)) == pytest.approx([deficit] * 4)


@pytest.mark.slow
def test_the_estimate_agrees_with_decoding_fresh_drops():
    snr_db = operating_snr(BENCH, DESIGN, 0.3, 30, quiet)
    coarse = replace(DESIGN, word_lengths=WordLengths(y=5))
    estimator = Estimator(BENCH, DESIGN, snr_db, 0.3, 20, quiet)
    assert estimator.losses([DESIGN], "float", quiet) == pytest.approx([0])
    default, estimated = estimator.losses([DESIGN, coarse], "numpy", quiet)
    (measured,) = confirm(BENCH, Trial(DESIGN, "float", snr_db), [coarse], "numpy", 0.6, 60, quiet)
    assert 0.2 < measured.reference_errors / measured.blocks < 0.4
    assert abs(default) < 0.02 < measured.low_db < estimated < measured.high_db < 1


def test_an_error_floor_above_the_target_is_an_error():
    crowded = replace(BENCH, channel=open_channel("rayleigh", 2, 2), link=Link(256, "5/6"))
    with pytest.raises(InputError, match=r"still 100\.0% at 48 dB"):
        operating_snr(crowded, Design(2, 2, K=1, L=1), 0.01, 2, quiet)
