from dataclasses import asdict, replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gbcd_hls.explore.pareto import pareto_front
from gbcd_hls.explore.word_lengths import LIMITS, Allocator, measure_ladders
from gbcd_hls.gbcd.config import WordLengths

ONE_DECIBEL_AT = {"h": 5, "gram": 9.5, "y_mf": 14}
PRICES = {"h": 300, "gram": 40, "y_mf": 10}
KEPT = [word for word in LIMITS if word not in PRICES]
START = WordLengths(y=9)


def loss(bits):
    return sum(4.0 ** (knee - getattr(bits, word)) for word, knee in ONE_DECIBEL_AT.items())


def luts(bits):
    return sum(price * getattr(bits, word) for word, price in PRICES.items())


def test_the_ladders_skip_hopeless_lengths_and_leave_kept_words_alone():
    tried = []
    ladders = measure_ladders(START, KEPT, lambda choices: [tried.append(x) or loss(x) for x in choices], 0.005, 0.25)
    assert set(ladders) == set(PRICES)
    assert ladders["gram"][12] == pytest.approx(4**-2.5, rel=0.01)
    assert not set(range(7, 14)) & set(ladders["y_mf"])
    assert all(asdict(bits)[word] == asdict(START)[word] for bits in tried for word in KEPT)


@pytest.mark.parametrize("allowed", [0.02, 0.1, 0.25])
def test_the_allocation_is_that_of_an_exhaustive_search(allowed):
    ladders = measure_ladders(START, KEPT, lambda choices: list(map(loss, choices)), 0.001, 0.25)
    every = (replace(START, h=h, gram=g, y_mf=y) for h, g, y in product(range(4, 15), range(6, 18), range(6, 21)))
    best = min((bits for bits in every if loss(bits) <= allowed), key=luts)
    found = Allocator(START, ladders, luts).within(allowed)
    assert luts(found) == luts(best)
    assert loss(found) <= allowed


def test_no_word_lengths_give_a_gain():
    assert Allocator(START, {"h": {8: 0.1, 9: 0.02}}, luts).within(-0.01) is None


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3)))
def test_the_front_is_what_nothing_beats(points):
    def is_beaten(point):
        return any(other != point and all(map(int.__le__, other, point)) for other in points)

    assert pareto_front(points, tuple) == sorted({point for point in points if not is_beaten(point)})
