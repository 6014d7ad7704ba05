import pytest

from gbcd_hls.explore.schedules import Hardware, Scheduler, arithmetic
from gbcd_hls.gbcd.config import Design, ScheduleChoices
from gbcd_hls.gbcd.description import describe
from gbcd_hls.schedule import core_luts, plan


@pytest.mark.parametrize(("design", "budget", "cycles"), [(Design(64, 8), 156, 16), (Design(64, 8), 32, 128)])
def test_options_keep_the_budget_and_are_what_synth_would_plan(design, budget, cycles):
    scheduler = Scheduler(budget, cycles, ScheduleChoices(logic_depth=3))
    options = sorted(scheduler.options(design), key=lambda option: option.cycles_per_vector)
    assert options[0].cycles_per_vector <= cycles < options[-1].cycles_per_vector
    assert options[0].luts > options[-1].luts
    for option in options:
        assert option == Hardware.of(plan(describe(option.design)))
        assert option.multipliers <= budget
        assert (arithmetic(option.design), option.design.schedule.logic_depth) == (design, 3)


def test_spare_multipliers_are_not_spent_on_unwanted_speed():
    design, fastest = Design(64, 8), plan(describe(Design(64, 8, multipliers=600)))
    smallest = Scheduler(600, 16, ScheduleChoices()).smallest(design)
    assert fastest.cycles_per_vector < smallest.cycles_per_vector == 16
    assert smallest.luts < core_luts(fastest)
    assert Scheduler(48, 16, ScheduleChoices()).smallest(design) is None
