from dataclasses import replace

import pytest

from gbcd_hls import Design, InputError, ScheduleChoices, WordLengths
from gbcd_hls.gbcd.description import describe
from gbcd_hls.schedule import plan
from gbcd_hls.schedule.pipeline import MULTIPLIER_BITS, signed_width
from gbcd_hls.schedule.summary import stage_loads
from tests.designs import LONGEST, random_design


@pytest.mark.parametrize(("B", "U", "K"), [(1, 1, 1), (17, 17, 7), (128, 16, 3), (1024, 1, 16), (1024, 64, 16)])
@pytest.mark.parametrize("order", ["sinr", "paired"])
def test_the_least_budget_works_at_any_size(B, U, K, order):
    assert plan(describe(Design(B, U, K, order=order, multipliers=32))).multipliers <= 32


def test_the_least_budget_works_with_the_longest_words():
    assert plan(describe(Design(order="paired", word_lengths=LONGEST, multipliers=32))).multipliers <= 32


def test_a_larger_budget_is_never_slower():
    schedules = {
        budget: plan(describe(Design(B=40, U=6, multipliers=budget))) for budget in (32, 45, 64, 100, 156, 300, 5000)
    }
    assert all(schedule.multipliers <= budget for budget, schedule in schedules.items())
    cycles = [schedule.cycles_per_vector for schedule in schedules.values()]
    assert cycles == sorted(cycles, reverse=True)
    assert cycles[-1] == 6


def test_a_budget_gives_the_fastest_schedule_that_fits():
    cycles = plan(describe(Design(multipliers=156))).cycles_per_vector
    assert plan(describe(Design(schedule=ScheduleChoices(cycles_per_vector=cycles - 1)))).multipliers > 156


def test_the_paired_order_costs_no_cycles_a_vector():
    assert plan(describe(Design(order="paired"))).cycles_per_vector == plan(describe(Design())).cycles_per_vector


def test_the_pe_array_sums_the_interference_only_where_that_adds_no_multiplier():
    assert plan(describe(Design(word_lengths=WordLengths(gram=18)))).array.multipliers == 512
    for design in (Design(word_lengths=WordLengths(gram=19)), Design(order="none")):
        assert (plan(describe(design)).array.row_mode, plan(describe(design)).array.multipliers) == (None, 512)


# Users wire to `s_axis_tdata`, so no change to the search or to the area model may alter these.
BUDGETS = (None, 32, 48, 72, 100, 156, 400)
BEAT_ENTRIES = {
    (16, 16): [2, 2, 2, 2, 2, 2, 2],
    (64, 8): [8, 2, 2, 2, 8, 8, 16],
    (128, 16): [16, 2, 2, 2, 4, 4, 8],
    (256, 32): [16, 2, 2, 2, 2, 4, 8],
}


@pytest.mark.parametrize("size", BEAT_ENTRIES)
def test_the_input_port_keeps_its_width(size):
    assert [plan(describe(Design(*size, multipliers=budget))).array.beat_entries for budget in BUDGETS] == BEAT_ENTRIES[
        size
    ]


def test_each_identity_saves_multipliers():
    counts = [
        plan(describe(Design(schedule=ScheduleChoices(16, array_identity=identity)))).array.product.multipliers
        for identity in ("direct", "gauss", "winograd")
    ]
    assert counts == [4 * 128, 3 * 128, 2 * 128]


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (Design(schedule=ScheduleChoices(cycles_per_vector=15)), "takes at least 16"),
        (Design(multipliers=100, schedule=ScheduleChoices(cycles_per_vector=16)), "the budget is 100"),
    ],
)
def test_impossible_wishes_are_refused(design, message):
    with pytest.raises(InputError, match=message):
        plan(describe(design))


@pytest.mark.parametrize("seed", range(10))
def test_pipelines_are_causal_and_share_multipliers_without_conflict(seed):
    schedule = plan(describe(replace(random_design(seed), multipliers=48)))
    for pipeline in (*schedule.pipelines.values(), schedule.bcd.estimate, schedule.bcd.denoise):
        for node in pipeline.kernel.nodes:
            assert all(pipeline.ready[operand] <= pipeline.start[node] for operand in node.operands)
        for products in pipeline.multipliers:
            assert len({pipeline.start[node] % pipeline.interval for node in products}) == len(products)
            assert all(signed_width(x) <= MULTIPLIER_BITS for node in products for x in node.operands)
    loads = stage_loads(schedule)
    assert sum(load.multipliers for load in loads if not load.shared) == schedule.multipliers
    assert all(0 <= (load.utilisation or 0) <= 1 for load in loads)
