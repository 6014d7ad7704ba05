"""The width of the input port, which design.yaml records."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from gbcd_hls import Design, InputError, ScheduleChoices
from gbcd_hls.gbcd.description import describe
from gbcd_hls.schedule import plan
from gbcd_hls.verify import stimuli
from tests.agreement import assert_back_ends_agree


@pytest.fixture
def generate(cli, tmp_path, monkeypatch):
    """Returns the bits of s_axis_tdata, and the warnings."""
    monkeypatch.chdir(tmp_path)

    def run(*flags, out):
        warned = cli("generate", *flags, "--out", out).stderr
        verilog = Path(out, "rtl/gbcd_detector.v").read_text()
        return int(re.search(r"\[(\d+):0\] s_axis_tdata", verilog)[1]) + 1, warned

    return run


@pytest.mark.slow
def test_a_recorded_width_outlasts_an_edited_budget_but_not_a_flag(generate):
    assert generate("--B", 32, "--U", 8, out="first")[0] == 256
    config = Path("first/design.yaml")
    assert "beat_entries: 8" in config.read_text()
    bits, warned = generate("--config", config, "--multipliers", 48, out="flag")
    assert (bits, "holds 2 entries, not the 8" in warned) == (64, True)
    config.write_text(config.read_text().replace("multipliers: null", "multipliers: 64"))
    assert generate("--config", config, out="edited")[0] == 256
    # That width is not the one that the budget gets by itself, so it counts as the user's wish.
    assert generate("--config", config, "--K", 2, out="wished")[0] == 256


@pytest.mark.parametrize("multipliers", [None, 200])
@pytest.mark.parametrize("entries", [2, 4, 16, 32])
def test_any_width_can_be_asked_for(entries, multipliers):
    schedule = plan(describe(Design(20, 6, multipliers=multipliers, schedule=ScheduleChoices(beat_entries=entries))))
    assert schedule.array.beat_entries == entries
    assert schedule.array.beats <= schedule.cycles_per_vector


@pytest.mark.slow
@pytest.mark.parametrize("entries", [2, 32])
def test_a_width_changes_no_bit(entries):
    design = Design(20, 6, 1, schedule=ScheduleChoices(beat_entries=entries))
    assert_back_ends_agree(describe(design), stimuli.corner_blocks(design, 3))


def test_a_width_that_cannot_be_is_refused():
    with pytest.raises(InputError, match="power of two"):
        ScheduleChoices(beat_entries=6)
    wide = Design(64, 6, schedule=ScheduleChoices(beat_entries=64))
    with pytest.raises(InputError, match="20 antennas fill 32 at most"):
        plan(describe(replace(wide, B=20)))
    with pytest.raises(InputError, match="beat_entries kept at 64, need at least"):
        plan(describe(replace(wide, multipliers=40)))
