"""The placement of DSPs and block RAMs, on netlists whose best placement is known."""

import itertools
import json
import random
import subprocess
from dataclasses import replace

import pytest

from gbcd_hls.board.boards import load_board
from gbcd_hls.board.families import Site
from gbcd_hls.errors import ToolError
from gbcd_hls.synth.floorplan import pin_blocks, place_blocks
from gbcd_hls.tools import eda


def netlist(types, links):
    """Each link is a bus of 16 bits between two blocks, through a register. All cells share a clock."""
    cells = {name: {"type": kind, "connections": {"CLK": [2], "CE": ["1"]}} for name, kind in types.items()}
    nets = itertools.count(3)
    for (source, sink), bit in itertools.product(links, range(16)):
        port, before, after = f"{source}_{sink}_{bit}", next(nets), next(nets)
        cells[source]["connections"][port], cells[sink]["connections"][port] = [before], [after]
        cells[port] = {"type": "FF", "connections": {"CLK": [2], "D": [before], "Q": [after]}}
    return dict(random.Random(1).sample(list(cells.items()), len(cells)))


def distance(a, b):
    return abs(a.x - b.x) + abs(a.y - b.y)


def test_a_chain_of_dsps_that_fills_a_row_is_laid_out_in_order_with_its_rams_beside_it():
    dsps, rams = [f"dsp{n}" for n in range(20)], [f"ram{n}" for n in range(20)]
    links = [*itertools.pairwise(dsps), *zip(rams, dsps, strict=True)]
    cells = netlist(dict.fromkeys(dsps, "DSP") | dict.fromkeys(rams, "RAM"), links)
    sites = [Site(kind, 5 * n, y, "") for kind, y in (("DSP", 0), ("RAM", 5), ("RAM", 40)) for n in range(20)]
    placed = place_blocks(cells, sites, seed=1)
    assert {name: site.cell_type for name, site in placed.items()} == {x: cells[x]["type"] for x in dsps + rams}
    assert len(set(placed.values())) == 40
    assert {distance(placed[a], placed[b]) for a, b in links} == {5}
    assert place_blocks(cells, sites, seed=1) == placed


def test_blocks_that_do_not_fit_are_left_to_nextpnr():
    sites = [Site("DSP", 0, 0, ""), Site("RAM", 0, 1, ""), Site("RAM", 0, 2, "")]
    assert place_blocks(netlist({"a": "DSP", "b": "DSP"}, [("a", "b")]), sites, seed=1) == {}
    assert place_blocks(netlist({"a": "LUT"}, []), sites, seed=1) == {}
    assert place_blocks(netlist({"a": "DSP"}, []), sites, seed=1) == {"a": sites[0]}


def test_a_damaged_netlist_is_reported(tmp_path):
    (tmp_path / "top.json").write_text('{"modules": ')
    with pytest.raises(ToolError, match="no netlist of top"):
        pin_blocks(tmp_path / "top.json", "top", [], seed=1)


@pytest.mark.slow
@pytest.mark.parametrize("size", [12, 25, 45, 85])
def test_the_sites_of_an_ecp5_are_exactly_those_that_nextpnr_knows(tmp_path, size):
    board = replace(load_board("ulx3s-85f"), part=f"LFE5U-{size}F-6BG381C")
    cells = {
        f"block{n}": {"type": kind, "attributes": {"BEL": f"X{x}/Y{y}/{name}"}, "connections": {}}
        for n, (kind, x, y, name) in enumerate(board.backend.block_sites(board.part_fields))
    }
    (tmp_path / "full.json").write_text(json.dumps({"modules": {"top": {"cells": cells}}}))
    options = [f"--{size}k", "--package", "CABGA381", "--json", "full.json", "--no-route", "--report", "report.json"]
    subprocess.run([*eda.tool_command("nextpnr-ecp5"), *options], cwd=tmp_path, env=eda.tool_environment(), check=True)
    use = json.loads((tmp_path / "report.json").read_text())["utilization"]
    assert all(use[kind]["used"] == use[kind]["available"] for kind in ("MULT18X18D", "DP16KD"))
