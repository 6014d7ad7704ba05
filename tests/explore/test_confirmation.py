import math

import numpy as np
import pytest

from gbcd_hls.explore.confirmation import Confirmation, choose, loss_interval
from gbcd_hls.gbcd.config import Design


def simulated_errors(seed, loss_db, step_db=0.3):
    """A BLER that falls by e² a decibel, with eight users whose fates in a drop are tied."""
    rng = np.random.default_rng(seed)
    needed = rng.exponential(0.5, (600, 1)) + rng.normal(0, 0.1, (600, 8))
    more = needed + loss_db + rng.normal(0, 0.02, needed.shape)
    return np.array([(x > snr).sum(axis=1) for x, snr in ((needed, 1), (more, 1), (more, 1 + step_db))], float)


def test_the_interval_covers_a_known_loss_and_is_narrow():
    losses, lows, highs = np.transpose([loss_interval(simulated_errors(seed, 0.08), 0.3) for seed in range(20)])
    assert losses.mean() == pytest.approx(0.08, abs=0.01)
    assert np.sum((lows <= 0.08) & (highs >= 0.08)) >= 17
    assert np.mean(highs - lows) < 0.06


def test_a_design_on_an_error_floor_has_no_finite_loss():
    assert loss_interval(np.array([[1.0] * 50, [2] * 50, [2] * 50]), 0.3) == (math.inf,) * 3


def confirmation(high_db, reference_errors=100):
    return Confirmation(Design(), high_db - 0.03, high_db - 0.06, high_db, 100, reference_errors, 10_000)


@pytest.mark.parametrize(
    ("highs", "chosen"), [((0.01, 0.05, 0.1), 2), ((0.01, 0.05, 0.11), 1), ((0.01, 0.12, 0.09), 0), ((0.2, 0.05), None)]
)
def test_the_choice_stops_at_the_first_interval_that_passes_the_limit(highs, chosen):
    confirmations = list(map(confirmation, highs))
    assert choose(confirmations, 0.1) is (None if chosen is None else confirmations[chosen])


def test_a_handful_of_errors_confirms_nothing():
    assert choose([confirmation(0.0, reference_errors=5)], 0.1) is None
