import json
import re
from dataclasses import replace

import pytest

from gbcd_hls.link.results import curves
from gbcd_hls.link.statistics import Point
from gbcd_hls.studies import claims, costs, page
from gbcd_hls.studies import experiments as ex
from gbcd_hls.studies.figures import _STYLES


def falling(label, at_one_percent):
    """A curve that falls tenfold with each dB."""
    return [
        Point(label, snr, 10**5, 10**6, round(10**6 * min(0.01 * 10 ** (at_one_percent - snr), 1)))
        for snr in range(17, 24)
    ]


def verdict(pme_at, paper):
    points = [point for label in _STYLES for point in falling(label, pme_at if label == ex.PME else 21)]
    found = claims.claims(dict.fromkeys([*ex.PANELS, *ex.ESTIMATED.values()], points))
    (claim,) = [claim for group in found.values() for claim in group if paper in claim.paper]
    return claim.reproduced, claim.ours


def test_verdicts_follow_the_curves():
    assert verdict(20.7, "LMMSE by 0.2 dB") == (True, "+0.30 dB at 1%")
    assert verdict(20.9, "LMMSE by 0.2 dB") == (False, "+0.10 dB at 1%")
    assert verdict(30, "LMMSE by 0.2 dB") == (False, "GBCD-PME does not cross 1%")
    assert verdict(21.05, "non-LoS: fixed point")[0] is True
    assert verdict(21.15, "non-LoS: fixed point")[0] is False
    assert verdict(30, "non-LoS: fixed point")[0] is False


def test_a_lead_over_an_error_floor_is_a_bound():
    assert claims.lead(curves(falling("a", 20) + falling("b", 30)), "a", "b").text == "over 3.0 dB at 1%"


def test_the_paper_s_counts():
    assert costs.gbcd_multiplications(ex.MASSIVE) == (66_128, 11_648)
    assert costs.lmmse_multiplications(ex.MASSIVE).per_channel == 68_256
    T = 10**6
    assert costs.throughput_gbps(ex.MASSIVE, T, costs.PAPER_CYCLES.block(T)) == pytest.approx(7.1, abs=0.01)


def test_the_command_writes_a_page_whose_links_all_lead_somewhere(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(ex, "PANELS", {name: replace(panel, snrs_db=(20,)) for name, panel in ex.PANELS.items()})
    (tmp_path / "mine.md").write_text("mine")
    cli("studies", "--out", tmp_path, "--drops", 1, "--workers", 1)
    written = {str(path.relative_to(tmp_path)) for path in tmp_path.rglob("[!.]*.*")}
    assert written == {*page.FILES, "mine.md"}
    assert {*re.findall(r"\]\((.+?)\)", (tmp_path / page.PAGE).read_text()), page.PAGE} == set(page.FILES)
    rows = json.loads((tmp_path / "studies" / "counts.json").read_text())["points"]
    assert {row["detector"] for row in rows} == set(_STYLES)
