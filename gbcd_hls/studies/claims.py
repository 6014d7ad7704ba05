"""The paper's claims beside what the simulations gave. Every verdict is computed, by the rule next to it."""

import math
from dataclasses import replace
from typing import NamedTuple

from gbcd_hls import schedule
from gbcd_hls.gbcd.description import describe
from gbcd_hls.link.results import Curves, curves
from gbcd_hls.link.statistics import snr_at
from gbcd_hls.studies import costs
from gbcd_hls.studies import experiments as ex

ROUNDING_DB = 0.05  # the paper gives its gains to a tenth of a dB
ALIKE_DB = 0.2  # what counts as "on par" or "the same"
NOTABLE = 2.0  # the factor in BLER that counts as "notable" or "significant"


class Claim(NamedTuple):
    paper: str
    ours: str
    reproduced: bool | None  # None: there is nothing to judge


class Lead(NamedTuple):
    """How much less SNR one detector needs than another. NaN if it never reaches the target."""

    db: float
    text: str


def lead(panel: Curves, first: str, second: str, target: float = 0.01) -> Lead:
    ours, theirs = snr_at(panel[first], target), snr_at(panel[second], target)
    if ours is not None and theirs is not None:
        return Lead(theirs - ours, f"{theirs - ours:+.2f} dB at {target:.0%}".replace("-", "−"))
    last = panel[second][-1]
    if ours is not None and last.bler > target:
        return Lead(last.snr_db - ours, f"over {last.snr_db - ours:.1f} dB at {target:.0%}")
    return Lead(math.nan, f"{first if ours is None else second} does not cross {target:.0%}")


def claims(results: ex.Results) -> dict[str, list[Claim]]:
    panels = {name: curves(points) for name, points in results.items()}
    return {
        "bler": _error_rates(panels),
        "ablation": _ablation(panels["nlos"], panels["los"]),
        "estimates": [_estimated(panels, "nlos", "Non-LoS", 0.01), _estimated(panels, "los", "LoS", 0.02)],
        "multiplications": _multiplications(),
        "throughput": [_throughput()],
    }


def _error_rates(panels: dict[str, Curves]) -> list[Claim]:
    nlos, los = panels["nlos"], panels["los"]
    parity = [lead(los, ex.PME, ex.LMMSE, target) for target in (0.1, 0.02, 0.01)]
    return [
        _gain("128×16, non-LoS: GBCD-PME leads LMMSE by 0.2 dB at 1%", nlos, ex.PME, ex.LMMSE, 0.2),
        Claim(
            "128×16, non-LoS: OCD has a high error floor, far above GBCD's",
            _floors(nlos, ex.OCD, ex.BOX, ex.PME),
            _is_notable(nlos, ex.BOX, ex.OCD) and _is_notable(nlos, ex.PME, ex.OCD),
        ),
        Claim(
            "128×16, LoS: GBCD-PME is on par with LMMSE from 10% to 1%",
            "; ".join(entry.text for entry in parity),
            all(entry.db >= -ALIKE_DB for entry in parity),
        ),
        Claim(
            "128×16, LoS: LMMSE is better below 1%",
            _floors(los, ex.LMMSE, ex.PME),
            los[ex.LMMSE][-1].bler < los[ex.PME][-1].bler,
        ),
        _gain("16×16, non-LoS: GBCD-PME leads LMMSE by 4 dB at 1%", panels["nlos16"], ex.PME, ex.LMMSE, 4),
        _gain("16×16, LoS: GBCD-PME leads LMMSE by over 10 dB at 1%", panels["los16"], ex.PME, ex.LMMSE, 10, also=0.02),
        _fixed_point("Non-LoS", nlos, (0.01,)),
        _fixed_point("LoS", los, (0.01, 0.02)),
        Claim(
            "Recursive CG has a high floor with K = 2, and still loses to LMMSE with K = 6",
            f"Not run. Non-LoS, {_floors(nlos, ex.CG_2, ex.CG_6, ex.LMMSE)}",
            None,
        ),
        Claim("Not in the paper: the paired order", f"LoS, {_floors(los, ex.PAIRED_PME, ex.PME, ex.LMMSE)}", None),
    ]


def _ablation(nlos: Curves, los: Curves) -> list[Claim]:
    def step(paper: str, panel: Curves, label: str, helps: bool) -> Claim:
        return Claim(paper, _floors(panel, ex.OCD, label), _is_notable(panel, label, ex.OCD) == helps)

    grid_nlos, grid_los = lead(nlos, ex.GRID_PME, ex.BOX), lead(los, ex.GRID_PME, ex.BOX, 0.02)
    exact = lead(nlos, ex.EXACT_PME, ex.GRID_PME), lead(los, ex.EXACT_PME, ex.GRID_PME, 0.02)
    return [
        step("Non-LoS: blocks alone do not help notably", nlos, ex.BLOCKS_ONLY, helps=False),
        step("LoS: blocks alone do not help notably", los, ex.BLOCKS_ONLY, helps=False),
        step("Non-LoS: sorting alone helps significantly", nlos, ex.SORTING_ONLY, helps=True),
        step("LoS: sorting alone does not help", los, ex.SORTING_ONLY, helps=False),
        _gain("Non-LoS: blocks with sorting gain over 1.7 dB on OCD at 1%", nlos, ex.BOX, ex.OCD, 1.7),
        step("LoS: blocks with sorting help significantly", los, ex.BOX, helps=True),
        Claim("Non-LoS: the grid-searched PME improves on BOX", grid_nlos.text, grid_nlos.db > ROUNDING_DB),
        Claim("LoS: the grid-searched PME does not improve on BOX", grid_los.text, grid_los.db <= ROUNDING_DB),
        _gain("Non-LoS: the trained PME leads BOX by 0.5 dB at 1%", nlos, ex.PME, ex.BOX, 0.5),
        _gain("LoS: the trained PME leads BOX by 0.5 dB at 1%", los, ex.PME, ex.BOX, 0.5, also=0.02),
        Claim(
            "The piecewise-linear PME can stand in for the exact one",
            f"The exact one's lead, both grid-searched: non-LoS {exact[0].text}; LoS {exact[1].text}",
            all(entry.db <= ALIKE_DB for entry in exact),
        ),
    ]


def _estimated(panels: dict[str, Curves], name: str, title: str, target: float) -> Claim:
    leads = {
        rival: [lead(panels[key], ex.PME, rival, target) for key in (name, ex.ESTIMATED[name])]
        for rival in (ex.LMMSE, ex.BOX)
    }
    return Claim(
        f"{title}: GBCD-PME keeps its standing with estimated channels",
        ". ".join(f"On {rival}: {ls.text}, from {perfect.text}" for rival, (perfect, ls) in leads.items()),
        all(abs(ls.db - perfect.db) <= ALIKE_DB for perfect, ls in leads.values()),
    )


def _multiplications() -> list[Claim]:
    gbcd, single = (costs.gbcd_multiplications(replace(ex.MASSIVE, L=L)) for L in (2, 1))
    ocd, lmmse = costs.ocd_multiplications(ex.MASSIVE), costs.lmmse_multiplications(ex.MASSIVE)
    lengths = range(1, 1000)
    threefold = next(T for T in lengths if ocd.block(T) > 3 * gbcd.block(T))
    overtaken = next(T for T in lengths if lmmse.block(T) < gbcd.block(T))
    extra = gbcd.per_vector / single.per_vector - 1
    return [
        Claim(
            "GBCD needs under a third of OCD's multiplications for T > 10",
            f"OCD needs {ocd.block(11) / gbcd.block(11):.1f}× as many at T = 11, and over 3× from T = {threefold}",
            threefold <= 11,
        ),
        Claim("L = 2 costs no noticeable amount more than L = 1", f"{extra:.1%} more a vector", extra < 0.05),
        Claim(
            "Implicit LMMSE costs more a channel, but less as T grows",
            f"{lmmse.per_channel:,} against {gbcd.per_channel:,} a channel; less in all from T = {overtaken}",
            lmmse.per_channel > gbcd.per_channel and lmmse.per_vector < gbcd.per_vector,
        ),
    ]


def _throughput() -> Claim:
    plan, paper = schedule.plan(describe(ex.MASSIVE)), costs.PAPER_CYCLES
    return Claim(
        "A block of T vectors takes 16 T + 144 cycles",
        f"{plan.cycles_per_vector} T + {plan.cycles_per_channel}, from T = {plan.full_rate_vectors}",
        plan.cycles_per_vector <= paper.per_vector and plan.cycles_per_channel <= paper.per_channel,
    )


def _gain(paper: str, panel: Curves, first: str, second: str, db: float, also: float | None = None) -> Claim:
    found = lead(panel, first, second)
    text = found.text if also is None else f"{found.text}; {lead(panel, first, second, also).text}"
    return Claim(paper, text, found.db >= db - ROUNDING_DB)


def _fixed_point(title: str, panel: Curves, targets: tuple[float, ...]) -> Claim:
    """Judged at the first target that the curves cross."""
    losses = [lead(panel, ex.FLOAT_PME, ex.PME, target) for target in targets]
    judged = next((loss.db for loss in losses if not math.isnan(loss.db)), math.nan)
    # Where a curve is flat a few codewords move its crossing far, so the reader gets the counts too.
    last = {label: ", ".join(str(point.errors) for point in panel[label][-4:]) for label in (ex.PME, ex.FLOAT_PME)}
    text = (
        f"Floating point's lead: {'; '.join(loss.text for loss in losses)}. "
        f"Errors at the last four SNRs: {last[ex.PME]} fixed; {last[ex.FLOAT_PME]} floating"
    )
    return Claim(f"128×16, {title.replace('Non', 'non')}: fixed point costs under 0.1 dB at 1%", text, judged < 0.1)


def _floors(panel: Curves, *labels: str) -> str:
    rates = "; ".join(f"{label} {panel[label][-1].bler:.2%}" for label in labels)
    return f"at {panel[labels[0]][-1].snr_db:g} dB: {rates}"


def _is_notable(panel: Curves, better: str, worse: str) -> bool:
    return NOTABLE * panel[better][-1].bler < panel[worse][-1].bler
