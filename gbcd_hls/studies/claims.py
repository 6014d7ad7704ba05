"""The paper's claims beside what the simulations gave. Every verdict is computed, by the rule next to it."""

import math
from dataclasses import replace
from typing import NamedTuple

from gbcd_hls import schedule
from gbcd_hls.gbcd.description import describe
from gbcd_hls.link.results import Curves, curves
from gbcd_hls.studies import costs
from gbcd_hls.studies import experiments as ex
from gbcd_hls.studies.wording import change, compared, floors, lead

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
        _gain("Non-LoS: GBCD-PME leads LMMSE by 0.2 dB at 1%", nlos, ex.PME, ex.LMMSE, 0.2),
        Claim(
            "Non-LoS: OCD has a high error floor, far above GBCD's",
            floors(nlos, ex.OCD, ex.BOX, ex.PME),
            _is_notable(nlos, ex.BOX, ex.OCD) and _is_notable(nlos, ex.PME, ex.OCD),
        ),
        Claim(
            "LoS: GBCD-PME is on par with LMMSE from 10% to 1%",
            compared(los, ex.PME, ex.LMMSE, *parity, named=False),
            all(lead(los, ex.PME, ex.LMMSE, target) >= -ALIKE_DB for target in parity),
        ),
        Claim(
            "LoS: LMMSE is better below 1%",
            floors(los, ex.LMMSE, ex.PME),
            los[ex.LMMSE][-1].bler < los[ex.PME][-1].bler,
        ),
        _gain("16×16, non-LoS: GBCD-PME leads LMMSE by 4 dB at 1%", panels["nlos16"], ex.PME, ex.LMMSE, 4),
        _gain("16×16, LoS: GBCD-PME leads LMMSE by over 10 dB at 1%", panels["los16"], ex.PME, ex.LMMSE, 10, also=0.02),
        _fixed_point("Non-LoS", nlos, (0.01,)),
        _fixed_point("LoS", los, (0.01, 0.02)),
        Claim(
            "Non-LoS: recursive CG has a high floor with K = 2, and still loses to LMMSE with K = 6",
            f"We ran only preconditioned CG. {floors(nlos, ex.PCG_2, ex.PCG_6, ex.LMMSE)}",
            None,
        ),
    ]


def _ablation(nlos: Curves, los: Curves) -> list[Claim]:
    def step(paper: str, panel: Curves, label: str, helps: bool) -> Claim:
        return Claim(paper, change(panel, ex.OCD, label), _is_notable(panel, label, ex.OCD) == helps)

    def grid(paper: str, panel: Curves, target: float, helps: bool) -> Claim:
        db = lead(panel, ex.GRID_PME, ex.BOX, target)
        text = compared(panel, ex.GRID_PME, ex.BOX, target, named=False)
        return Claim(paper, text, db > ROUNDING_DB if helps else db <= ROUNDING_DB)

    exact = (nlos, 0.01), (los, 0.02)
    ramps = [compared(panel, ex.GRID_PME, ex.EXACT_PME, target, named=False) for panel, target in exact]
    return [
        step("Non-LoS: blocks alone do not help notably", nlos, ex.BLOCKS_ONLY, helps=False),
        step("LoS: blocks alone do not help notably", los, ex.BLOCKS_ONLY, helps=False),
        step("Non-LoS: sorting alone helps significantly", nlos, ex.SORTING_ONLY, helps=True),
        step("LoS: sorting alone does not help", los, ex.SORTING_ONLY, helps=False),
        _gain("Non-LoS: GBCD-BOX leads OCD by over 1.7 dB at 1%", nlos, ex.BOX, ex.OCD, 1.7),
        step("LoS: blocks with sorting help significantly", los, ex.BOX, helps=True),
        grid("Non-LoS: the grid-searched PME improves on BOX", nlos, 0.01, helps=True),
        grid("LoS: the grid-searched PME does not improve on BOX", los, 0.02, helps=False),
        _gain("Non-LoS: the trained PME leads BOX by 0.5 dB at 1%", nlos, ex.PME, ex.BOX, 0.5),
        _gain("LoS: the trained PME leads BOX by 0.5 dB at 1%", los, ex.PME, ex.BOX, 0.5, also=0.02),
        Claim(
            "The piecewise-linear PME can stand in for the exact one",
            f"Non-LoS: {ramps[0]} LoS: {ramps[1]}",
            all(lead(panel, ex.EXACT_PME, ex.GRID_PME, target) <= ALIKE_DB for panel, target in exact),
        ),
    ]


def _estimated(panels: dict[str, Curves], name: str, title: str, target: float) -> Claim:
    perfect, estimated = panels[name], panels[ex.ESTIMATED[name]]
    rivals = (ex.LMMSE, ex.BOX)
    changes = [abs(lead(estimated, ex.PME, x, target) - lead(perfect, ex.PME, x, target)) for x in rivals]
    if any(map(math.isnan, changes)):
        text = f"Not every curve crosses {target:.0%}."
    else:
        text = f"Its gaps to LMMSE and BOX at {target:.0%} change by at most {max(changes):.2f} dB."
    paper = f"{title}: GBCD-PME keeps its standing with estimated channels"
    return Claim(paper, text, all(db <= ALIKE_DB for db in changes))


def _multiplications() -> list[Claim]:
    gbcd, single = (costs.gbcd_multiplications(replace(ex.MASSIVE, L=L)) for L in (2, 1))
    ocd, lmmse = costs.ocd_multiplications(ex.MASSIVE), costs.lmmse_multiplications(ex.MASSIVE)
    lengths = range(1, 1000)
    threefold = next(T for T in lengths if ocd.block(T) > 3 * gbcd.block(T))
    overtaken = next(T for T in lengths if lmmse.block(T) < gbcd.block(T))
    extra = gbcd.per_vector / single.per_vector - 1
    return [
        Claim(
            "OCD needs over 3× GBCD's multiplications for T > 10",
            f"It needs {ocd.block(11) / gbcd.block(11):.1f}× at T = 11, and over 3× from T = {threefold} on.",
            threefold <= 11,
        ),
        Claim(
            "L = 2 costs hardly more than L = 1",
            f"It needs {extra:.1%} more for each vector.",
            extra < 0.05,
        ),
        Claim(
            "LMMSE needs more preprocessing, but costs less as T grows",
            f"Preprocessing takes {lmmse.per_channel:,} against GBCD's {gbcd.per_channel:,}. "
            f"A block takes fewer from T = {overtaken} on.",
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
    text = compared(panel, first, second, *([also] if also else []), 0.01, named=False)
    return Claim(paper, text, lead(panel, first, second) >= db - ROUNDING_DB)


def _fixed_point(title: str, panel: Curves, targets: tuple[float, ...]) -> Claim:
    """Judged at the first target that the curves cross."""
    losses = [lead(panel, ex.FLOAT_PME, ex.PME, target) for target in targets]
    judged = next((loss for loss in losses if not math.isnan(loss)), math.nan)
    both = {"floating point": panel[ex.FLOAT_PME], "fixed point": panel[ex.PME]}
    text = compared(both, "fixed point", "floating point", *targets, named=False)
    return Claim(f"{title}: fixed point trails floating point by under 0.1 dB at 1%", text, judged < 0.1)


def _is_notable(panel: Curves, better: str, worse: str) -> bool:
    return NOTABLE * panel[better][-1].bler < panel[worse][-1].bler
