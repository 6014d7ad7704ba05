"""The paper's claims beside what the simulations gave. Every verdict is computed, by the rule next to it."""

import math
from dataclasses import replace
from typing import NamedTuple

from gbcd_hls import schedule
from gbcd_hls.gbcd.description import describe
from gbcd_hls.link.results import Curves, curves
from gbcd_hls.studies import costs
from gbcd_hls.studies import experiments as ex
from gbcd_hls.studies.wording import compared, floors, lead

ROUNDING_DB = 0.05  # the paper gives its gains to a tenth of a dB
ALIKE_DB = 0.2  # what counts as "on par" or "the same"
NOTABLE = 2.0  # the factor in BLER that counts as "notable" or "significant"


class Claim(NamedTuple):
    paper: str
    ours: str
    reproduced: bool | None  # None: there is nothing to judge


def claims(results: ex.Results) -> dict[str, list[Claim]]:
    panels = {name: curves(points) for name, points in results.items()}
    return {
        "bler": _error_rates(panels),
        "ablation": _ablation(panels["nlos"], panels["los"]),
        "estimates": [_estimated(panels, "nlos", "Non-LoS", 0.01), _estimated(panels, "los", "LoS", 0.02)],
        "multiplications": _multiplications(),
        "throughput": [_throughput()],
    }


def on_a_panel(results: ex.Results) -> str:
    panel = curves(results["panel"])
    leads = (compared(panel, ex.STARTED_PME, ex.LMMSE), compared(panel, ex.EP, ex.STARTED_PME))
    return " ".join([floors(panel, ex.PME, ex.LAMA, ex.LMMSE), *leads])


def _error_rates(panels: dict[str, Curves]) -> list[Claim]:
    nlos, los = panels["nlos"], panels["los"]
    parity = (0.1, 0.02, 0.01)
    return [
        _gain("128×16, non-LoS: GBCD-PME leads LMMSE by 0.2 dB at 1%", nlos, ex.PME, ex.LMMSE, 0.2),
        Claim(
            "128×16, non-LoS: OCD has a high error floor, far above GBCD's",
            floors(nlos, ex.OCD, ex.BOX, ex.PME),
            _is_notable(nlos, ex.BOX, ex.OCD) and _is_notable(nlos, ex.PME, ex.OCD),
        ),
        Claim(
            "128×16, LoS: GBCD-PME is on par with LMMSE from 10% to 1%",
            compared(los, ex.PME, ex.LMMSE, *parity),
            all(lead(los, ex.PME, ex.LMMSE, target) >= -ALIKE_DB for target in parity),
        ),
        Claim(
            "128×16, LoS: LMMSE is better below 1%",
            floors(los, ex.LMMSE, ex.PME),
            los[ex.LMMSE][-1].bler < los[ex.PME][-1].bler,
        ),
        _gain("16×16, non-LoS: GBCD-PME leads LMMSE by 4 dB at 1%", panels["nlos16"], ex.PME, ex.LMMSE, 4),
        _gain("16×16, LoS: GBCD-PME leads LMMSE by over 10 dB at 1%", panels["los16"], ex.PME, ex.LMMSE, 10, also=0.02),
        _fixed_point("non-LoS", nlos, (0.01,)),
        _fixed_point("LoS", los, (0.01, 0.02)),
        Claim(
            "Non-LoS: recursive CG has a high floor with K = 2, and still loses to LMMSE with K = 6",
            f"We could not run recursive CG. {floors(nlos, ex.PCG_2, ex.PCG_6, ex.LMMSE)}",
            None,
        ),
        Claim("Not in the paper: our additions, at 128×16 with LoS", floors(los, ex.PAIRED_PME, ex.STARTED_PME), None),
    ]


def _ablation(nlos: Curves, los: Curves) -> list[Claim]:
    def step(paper: str, panel: Curves, label: str, helps: bool) -> Claim:
        return Claim(paper, floors(panel, ex.OCD, label), _is_notable(panel, label, ex.OCD) == helps)

    grid_nlos, grid_los = (nlos, ex.GRID_PME, ex.BOX, 0.01), (los, ex.GRID_PME, ex.BOX, 0.02)
    exact = (nlos, ex.EXACT_PME, ex.GRID_PME, 0.01), (los, ex.EXACT_PME, ex.GRID_PME, 0.02)
    return [
        step("Non-LoS: blocks alone do not help notably", nlos, ex.BLOCKS_ONLY, helps=False),
        step("LoS: blocks alone do not help notably", los, ex.BLOCKS_ONLY, helps=False),
        step("Non-LoS: sorting alone helps significantly", nlos, ex.SORTING_ONLY, helps=True),
        step("LoS: sorting alone does not help", los, ex.SORTING_ONLY, helps=False),
        _gain("Non-LoS: blocks with sorting gain over 1.7 dB on OCD at 1%", nlos, ex.BOX, ex.OCD, 1.7),
        step("LoS: blocks with sorting help significantly", los, ex.BOX, helps=True),
        Claim("Non-LoS: the grid-searched PME improves on BOX", compared(*grid_nlos), lead(*grid_nlos) > ROUNDING_DB),
        Claim(
            "LoS: the grid-searched PME does not improve on BOX", compared(*grid_los), lead(*grid_los) <= ROUNDING_DB
        ),
        _gain("Non-LoS: the trained PME leads BOX by 0.5 dB at 1%", nlos, ex.PME, ex.BOX, 0.5),
        _gain("LoS: the trained PME leads BOX by 0.5 dB at 1%", los, ex.PME, ex.BOX, 0.5, also=0.02),
        Claim(
            "The piecewise-linear PME can stand in for the exact one",
            f"Non-LoS: {compared(*exact[0])} LoS: {compared(*exact[1])}",
            all(lead(*entry) <= ALIKE_DB for entry in exact),
        ),
    ]


def _estimated(panels: dict[str, Curves], name: str, title: str, target: float) -> Claim:
    perfect, estimated = panels[name], panels[ex.ESTIMATED[name]]
    rivals = (ex.LMMSE, ex.BOX)
    changes = [abs(lead(estimated, ex.PME, x, target) - lead(perfect, ex.PME, x, target)) for x in rivals]
    text = " ".join(compared(estimated, ex.PME, rival, target) for rival in rivals)
    if not any(map(math.isnan, changes)):
        text += f" With perfect knowledge these gaps differ by at most {max(changes):.2f} dB."
    paper = f"{title}: GBCD-PME keeps its standing with estimated channels"
    return Claim(paper, text, all(change <= ALIKE_DB for change in changes))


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
            f"OCD needs {ocd.block(11) / gbcd.block(11):.1f}× as many at T = 11, and over 3× from T = {threefold} on.",
            threefold <= 11,
        ),
        Claim(
            "L = 2 costs no noticeable amount more than L = 1",
            f"L = 2 needs {extra:.1%} more for each vector.",
            extra < 0.05,
        ),
        Claim(
            "Implicit LMMSE costs more a channel, but less as T grows",
            f"For a channel, LMMSE needs {lmmse.per_channel:,} and GBCD {gbcd.per_channel:,}. "
            f"For a whole block, LMMSE needs fewer from T = {overtaken} on.",
            lmmse.per_channel > gbcd.per_channel and lmmse.per_vector < gbcd.per_vector,
        ),
    ]


def _throughput() -> Claim:
    plan, paper = schedule.plan(describe(ex.MASSIVE)), costs.PAPER_CYCLES
    ours = costs.Cost(plan.cycles_per_channel, plan.cycles_per_vector)
    slower = [T for T in range(1, plan.full_rate_vectors) if plan.block_cycles(T) > ours.block(T)]
    return Claim(
        "A block of T vectors takes 16 T + 144 cycles",
        f"It takes {ours.per_vector} T + {ours.per_channel} cycles, from T = {max(slower, default=0) + 1} on.",
        ours.per_vector <= paper.per_vector and ours.per_channel <= paper.per_channel,
    )


def _gain(paper: str, panel: Curves, first: str, second: str, db: float, also: float | None = None) -> Claim:
    text = compared(panel, first, second, *([also] if also else []), 0.01)
    return Claim(paper, text, lead(panel, first, second) >= db - ROUNDING_DB)


def _fixed_point(title: str, panel: Curves, targets: tuple[float, ...]) -> Claim:
    """Judged at the first target that the curves cross."""
    losses = [lead(panel, ex.FLOAT_PME, ex.PME, target) for target in targets]
    judged = next((loss for loss in losses if not math.isnan(loss)), math.nan)
    # Where a curve is flat a few codewords move its crossing far, so the reader gets the counts too.
    fixed, floating = (sum(point.errors for point in panel[label][-4:]) for label in (ex.PME, ex.FLOAT_PME))
    counts = f"Over the four highest SNRs, floating point loses {floating} codewords and fixed point {fixed}."
    both = {"floating point": panel[ex.FLOAT_PME], "fixed point": panel[ex.PME]}
    text = f"{compared(both, 'fixed point', 'floating point', *targets)} {counts}"
    return Claim(f"128×16, {title}: fixed point costs under 0.1 dB at 1%", text, judged < 0.1)


def _is_notable(panel: Curves, better: str, worse: str) -> bool:
    return NOTABLE * panel[better][-1].bler < panel[worse][-1].bler
