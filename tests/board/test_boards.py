from dataclasses import replace

import pytest

from gbcd_hls.board.boards import board_names, load_board
from gbcd_hls.errors import InputError

OWN_BOARD = """
Part: lfe5um-45f-8bg381c
clock-mhz: "60"
multipliers: 72
oscillator: p3
oscillator_mhz: 100
uart_rx: C11
uart_tx: A11
"""


def test_the_shipped_boards_can_make_their_own_clocks_exactly():
    assert board_names() == ["ecpix5-85f", "ecpix5-85f-r03", "tangnano20k", "ulx3s-85f", "ulx3s-85f-v316"]
    for board in map(load_board, board_names()):
        assert board.pll().mhz == pytest.approx(board.clock_mhz, rel=1e-12)


def test_a_later_revision_differs_only_where_its_makers_say():
    ecpix5, ulx3s = load_board("ecpix5-85f"), load_board("ulx3s-85f")
    assert load_board("ecpix5-85f-r03") == replace(ecpix5, name="ecpix5-85f-r03", loader="ecpix5_r03")
    assert load_board("ulx3s-85f-v316") == replace(ulx3s, name="ulx3s-85f-v316", hold_high=("F1",))


def test_one_file_adds_a_board(tmp_path):
    path = tmp_path / "my $(board).yaml"
    path.write_text(OWN_BOARD, encoding="utf-16")
    board = load_board(path)
    assert (board.name, board.family.name, board.pll().mhz) == ("my___board_", "ecp5", 60)
    assert board.pins == {"oscillator": "P3", "uart_rx": "C11", "uart_tx": "A11"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("uart_rx", "uart_rxx", "Did you mean 'uart_rx'"),
        ("uart_rx: C11", "", "missing key uart_rx"),
        ("C11", "A11", "A11 is used twice"),
        ("C11", "'C11\"; x'", "uart_rx must be a pin"),
        ("lfe5um-45f-8bg381c", "xc7a35t", "ordering code"),
        ("multipliers: 72", "multipliers: 8", "at least 32"),
        ("oscillator_mhz: 100", "oscillator_mhz: 1e8", "from 10 to 400"),
        ("multipliers: 72", "multipliers: 72\nloader: -f", "loader must be"),
        ("multipliers: 72", "version: 2\nnew_key: 1", "Upgrade"),
    ],
)
def test_a_bad_board_file_is_explained(tmp_path, old, new, message):
    path = tmp_path / "board.yaml"
    path.write_text(OWN_BOARD.replace(old, new))
    with pytest.raises(InputError, match=message):
        load_board(path)


def test_an_unknown_board_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'ulx3s-85f'"):
        load_board("ulx3s")


@pytest.mark.parametrize(("name", "widest_gap"), [("ulx3s-85f", 0.02), ("ecpix5-85f", 0.02), ("tangnano20k", 0.12)])
def test_the_pll_comes_close_and_never_runs_faster_than_asked(name, widest_gap):
    board = load_board(name)
    for mhz in range(30, 150, 11):
        pll = board.pll(mhz)
        assert mhz * (1 - widest_gap) <= pll.mhz <= mhz + 0.005
        assert board.pll(round(pll.mhz, 2)) == pll  # a frequency that we print selects itself


@pytest.mark.parametrize("mhz", [0, -5, 1e6, float("nan")])
def test_an_impossible_clock_is_refused(mhz):
    with pytest.raises(InputError, match="from 10 to 400 MHz"):
        load_board("ulx3s-85f").pll(mhz)
