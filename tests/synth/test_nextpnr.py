import json

import pytest

from gbcd_hls.errors import ToolError
from gbcd_hls.synth.nextpnr import Routing, Use, misses_hold, parse_use, read_routed


def test_the_table_of_sites_is_read():
    assert parse_use("Info: \t        TRELLIS_COMB:   91234/  83640   109%") == Use("TRELLIS_COMB", 91234, 83640)
    assert parse_use("Info:     Total LUT4s:      1463/83640     1%") is None


def test_the_routers_progress_is_told_in_fifths():
    lefts = enumerate((4500, 3900, 4100, 3800, 700))
    rows = (f"Info:    {n}000 |    24398     144471 |  143   844 | {left:9}|   3.71   314.56|" for n, left in lefts)
    routing = Routing()
    assert list(filter(None, map(routing.follow, ["Info: Routing 5000 arcs.", *rows]))) == [
        "Placed. Routing 5,000 connections",
        "Routed 20%: 3,900 connections are left",
        "Routed 80%: 700 connections are left",
    ]


def test_only_negative_slack_is_a_hold_violation():
    assert misses_hold("Info:    routing  0.59 -0.06 Net a\nInfo:       hold  0.00 -0.06 Source b.I0\n")
    assert not misses_hold("Info:    routing  0.88  1.08 Net a\nInfo:       hold -0.12  0.96 Source b.ADB11\n")


def test_timing_counts_only_against_the_real_clock(tmp_path):
    path = [{"to": {"cell": "first"}}, {"to": {"cell": "last"}}]
    report = {
        "fmax": {"clk": {"achieved": 91.5, "constraint": 12.0}},
        "utilization": {},
        "critical_paths": [{"from": "posedge clk", "to": "posedge clk", "path": path}],
    }
    file = tmp_path / "timing.json"
    file.write_text(json.dumps(report))
    assert read_routed(file, 12).critical_path == "from first to last"
    with pytest.raises(ToolError, match=r"timed 12\.00 MHz, but the PLL was set to 80\.00"):
        read_routed(file, 80)
    file.write_text(json.dumps(report | {"fmax": {}}))
    with pytest.raises(ToolError, match="exactly one clock"):
        read_routed(file, 12)
