import pytest

from gbcd_hls import Design, WordLengths
from gbcd_hls.gbcd.description import describe
from gbcd_hls.schedule import core_luts, plan
from gbcd_hls.synth.synthesis import count_resources

SHORT = WordLengths(h=8, y=9, gram=11, y_mf=14, z=7, llr=6, residual=14, inverse=13, reciprocal=3)


def modelled(design):
    return core_luts(plan(describe(design)))


def test_longer_words_and_the_lmmse_start_cost_luts():
    changes = ({"word_lengths": SHORT}, {}, {"init": "lmmse"})
    short, usual, started = (modelled(Design(32, 4, multipliers=60, **change)) for change in changes)
    assert short < usual < started


@pytest.mark.slow
@pytest.mark.parametrize(
    "design",
    [Design(64, 8, 4, 1, "none", SHORT, multipliers=54), Design(32, 4, 2, multipliers=60, init="lmmse")],
    ids=["short words", "LMMSE start"],
)
def test_the_model_is_near_what_yosys_counts(design):
    assert modelled(design) == pytest.approx(count_resources(plan(describe(design))).luts, rel=0.1)
